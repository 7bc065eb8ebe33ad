using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.LongTerm;

/// <summary>
/// A solution of the dual, Eqs. 16–24, completed from the price of a MW at each node: τ is the least that Eq. 17 allows
/// and σ the least that Eq. 18 does. It is feasible whatever the prices, so its value is always a true lower bound.
/// </summary>
internal sealed class DualSolution
{
    public DualSolution(Grid grid, Offer[] offers, double[][] prices)
    {
        Prices = prices;
        Tau = [.. grid.Conditions.Select(condition => TauOf(grid, condition, prices[condition.Index]))];
        Sigma = Array.ConvertAll(
            offers,
            offer =>
            {
                var (element, worth, sigma) = (offer.Stairs.Element, 0.0, 0.0);
                for (
                    var index = grid.Conditions.Length - 1;
                    index >= 0 && grid.Conditions[index].Period >= offer.First;
                    index--
                )
                {
                    var condition = grid.Conditions[index];
                    worth += condition.Share(element) * Tau[index][element];
                    sigma =
                        condition.Period > offer.Stairs.Last
                            ? 0
                            : Math.Max(sigma, worth - offer.Price(condition.Period));
                }

                return sigma;
            }
        );
        Value =
            grid.Conditions.Sum(condition => Eq21(grid, condition, prices[condition.Index], Tau[condition.Index]))
            - offers.Zip(Sigma, (offer, sigma) => Watts.InMegawatts(offer.Capacity) * sigma).Sum();
        Bound =
            Value
            - grid.Conditions.Sum(condition => Doubt(grid, condition, prices[condition.Index], Tau[condition.Index]));
    }

    /// <summary>−α, by condition and node.</summary>
    public double[][] Prices { get; }

    /// <summary>τ, by condition and element.</summary>
    public double[][] Tau { get; }

    /// <summary>σ, by offer.</summary>
    public double[] Sigma { get; }

    /// <summary>Eqs. 16 and 23 together.</summary>
    public double Value { get; }

    /// <summary>The value, less all that rounding errors could have added to it.</summary>
    public double Bound { get; }

    public static double[] TauOf(Grid grid, Condition condition, double[] prices)
    {
        var tau = new double[grid.Elements.Length];
        foreach (var (arc, element) in grid.ArcElements.Index())
        {
            var gain =
                prices[grid.Graph.Head(arc)]
                - prices[grid.Graph.Tail(arc)]
                - (condition.Weight * condition.RunningCost(element));
            var noise = 1e-12 * (Math.Abs(prices[grid.Graph.Head(arc)]) + Math.Abs(prices[grid.Graph.Tail(arc)]));
            tau[element] =
                gain <= noise || condition.Standing(element) == Watts.Unlimited
                    ? tau[element]
                    : Math.Max(tau[element], gain);
        }

        return tau;
    }

    /// <summary>What a load pays for a MW: its bus's price, or that of going without if that is less.</summary>
    public static double Paid(Grid grid, Condition condition, double[] prices, int load) =>
        Math.Min(
            prices[grid.LoadBuses[load]],
            condition.MayShed(load) ? condition.Weight * condition.ShedCosts[load] : double.MaxValue
        );

    /// <summary>One period's part of the dual's value: what the loads pay, less the rent of what stands.</summary>
    public static double Eq21(Grid grid, Condition condition, double[] prices, double[] tau) =>
        condition.Demands.Select((watts, load) => Watts.InMegawatts(watts) * Paid(grid, condition, prices, load)).Sum()
        - tau.Select((rent, element) => rent == 0 ? 0 : rent * Watts.InMegawatts(condition.Standing(element))).Sum();

    /// <summary>The gains that τ leaves out, at the whole load, and the last digits of sums that may cancel.</summary>
    private static double Doubt(Grid grid, Condition condition, double[] prices, double[] tau)
    {
        var (load, doubt) = (Watts.InMegawatts(condition.Total), 0.0);
        foreach (var (arc, element) in grid.ArcElements.Index())
        {
            var (head, tail) = (prices[grid.Graph.Head(arc)], prices[grid.Graph.Tail(arc)]);
            var gain = head - tail - (condition.Weight * condition.RunningCost(element));
            doubt += Math.Max(0, gain - tau[element]) * load;
        }

        return doubt + (1e-15 * load * Dense.Largest(prices));
    }
}
