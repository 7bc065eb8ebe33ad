using Planner.Engine.LongTerm;
using Planner.Engine.Network;

namespace Planner;

/// <summary>α: the dual value of a node's balance, Eq. 11. It is 0 at the source and falls towards the loads.</summary>
/// <param name="Period">The period.</param>
/// <param name="Snapshot">The snapshot.</param>
/// <param name="Node">The node, named as in <see cref="ExtendedNetwork"/>.</param>
/// <param name="Value">Money for one MW.</param>
public sealed record NodePrice(string Period, string Snapshot, string Node, double Value);

/// <summary>τ: the dual value of a capacity, Eq. 12; the saving from one more MW standing in that period.</summary>
/// <param name="Period">The period.</param>
/// <param name="Snapshot">The snapshot.</param>
/// <param name="Kind">The arc's kind.</param>
/// <param name="Name">The plant, line, bus or load.</param>
/// <param name="Value">Money for one MW.</param>
public sealed record ArcPrice(string Period, string Snapshot, ArcKind Kind, string Name, double Value);

/// <summary>
/// σ: the dual value of a limit on building, Eq. 13. Each straight piece of a staircase's hull has one.
/// </summary>
/// <param name="Kind">The element's kind.</param>
/// <param name="Element">The element's name.</param>
/// <param name="Period">The first period in which the piece is on offer.</param>
/// <param name="Limit">v: the piece's MW.</param>
/// <param name="Value">Money for one MW.</param>
public sealed record LimitPrice(ElementKind Kind, string Element, string Period, double Limit, double Value);

/// <summary>The solution of the dual program, Eqs. 16–24.</summary>
public sealed record Duals
{
    internal Duals(Grid grid, Offer[] offers, DualSolution dual)
    {
        List<NodePrice> alpha = [];
        List<ArcPrice> tau = [];
        foreach (var condition in grid.Conditions)
        {
            var period = condition.PeriodName;
            var snapshot = condition.SnapshotName;
            var prices = dual.Prices[condition.Index];
            var sink = grid.LoadBuses.Select(bus => prices[bus]).DefaultIfEmpty().Max();
            ArcPrice Arc(int arc, double value) =>
                new(
                    period,
                    snapshot,
                    ExtendedNetwork.Label(grid, arc).Kind,
                    ExtendedNetwork.Label(grid, arc).Name,
                    value
                );

            alpha.AddRange(
                prices
                    .Append(sink)
                    .Select((price, node) => new NodePrice(period, snapshot, grid.NodeName(node), 0 - price))
            );
            tau.AddRange(dual.Tau[condition.Index].Select((value, element) => Arc(element, value)));
            tau.AddRange(
                grid.LoadBuses.Select(
                    (_, load) =>
                        Arc(grid.ArcElements.Length + load, sink - DualSolution.Paid(grid, condition, prices, load))
                )
            );
        }

        (Alpha, Tau, Value) = (alpha.Freeze(), tau.Freeze(), Words.Tidy(dual.Value));
        Sigma = offers
            .Zip(
                dual.Sigma,
                (offer, sigma) =>
                    new LimitPrice(
                        offer.Stairs.Source.Kind,
                        offer.Stairs.Source.Element,
                        grid.Case.Periods[offer.First].Name,
                        Watts.InMegawatts(offer.Capacity),
                        sigma
                    )
            )
            .Freeze();
    }

    /// <summary>α for every node, period and snapshot.</summary>
    public IReadOnlyList<NodePrice> Alpha { get; }

    /// <summary>τ for every element and load, period and snapshot.</summary>
    public IReadOnlyList<ArcPrice> Tau { get; }

    /// <summary>σ for every piece on offer.</summary>
    public IReadOnlyList<LimitPrice> Sigma { get; }

    /// <summary>Eqs. 16 and 23 together: Σ F (α(source) − α(sink)) − Σ C τ − Σ v σ. It equals Eq. 10.</summary>
    public double Value { get; }

    /// <summary>The value.</summary>
    public override string ToString() => $"Dual solution of value {Words.Number(Value)}";
}
