using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.LongTerm;

/// <summary>
/// Eqs. 25–28 for one period and snapshot: a maximum flow, whose minimum cuts become rows of the master, and where the
/// grid has running costs a minimum-cost flow, whose prices do.
/// </summary>
internal sealed class Subproblem
{
    private readonly Grid grid;
    private readonly Condition condition;

    // Capacities known to serve the load. Cuts found between these and the master's are deeper than those at the
    // master's alone, which jumps from one extreme to another (Ben-Ameur and Neto's in-out method).
    private double[] safe;

    public Subproblem(Grid grid, Condition condition)
    {
        (this.grid, this.condition) = (grid, condition);
        safe =
        [
            .. grid.StairsOf.Select(own =>
                own.Sum(stairs => Watts.InMegawatts(stairs.Capacity[stairs.TopAt(condition.Period)]))
            ),
        ];
    }

    /// <summary>A first row for the running cost, so that the master is bounded.</summary>
    public MasterRow Floor(CancellationToken token) => PriceRow(Capacities(safe), token);

    /// <summary>
    /// The MW unserved with these MW built, by element, and the rows that the master's solution breaks.
    /// </summary>
    public (double Unserved, List<MasterRow> Rows) Examine(double[] built, double runningCost, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        var capacities = Capacities(built);
        var flow = grid.MaximumFlow(condition, capacities);
        var unserved = condition.FirmTotal - flow.Value;
        bool Breaks(MasterRow row) => row.Violation(built, runningCost) > 0;

        List<MasterRow> rows = [];
        if (unserved > 0)
        {
            rows.AddRange(CutRows(capacities, flow).Where(Breaks));
            for (var tries = 0; tries < 12 && rows.Count > 0; tries++)
            {
                var between = Between(built);
                if (CutRows(Capacities(between)).Where(Breaks).ToList() is { Count: > 0 } deeper)
                {
                    rows.AddRange(deeper);
                    break;
                }

                safe = between;
            }
        }

        if (condition.IsPriced && rows.Count == 0)
        {
            // What is still unserved is the master's rounding error; a little more capacity everywhere absorbs it.
            var padded = Array.ConvertAll(capacities, watts => Watts.Add(watts, unserved));
            rows.AddRange(new[] { PriceRow(padded, token) }.Where(Breaks));
            if (rows.Count > 0)
            {
                safe = Between(built);
                rows.AddRange(new[] { PriceRow(Capacities(safe), token) }.Where(Breaks));
            }
        }

        return (rows.Any(row => row.Cut is not null) ? Watts.InMegawatts(unserved) : 0, rows);
    }

    private double[] Between(double[] built) => [.. safe.Zip(built, (inner, outer) => (inner + outer) / 2)];

    private long[] Capacities(double[] built)
    {
        var capacities = new long[built.Length];
        for (var element = 0; element < built.Length; element++)
        {
            capacities[element] = Watts.Add(
                condition.Standing(element),
                Watts.Capacity(built[element] * condition.Share(element))
            );
        }

        return capacities;
    }

    private IEnumerable<MasterRow> CutRows(long[] capacities, MaximumFlow? flow = null) =>
        Cut.Of(grid, condition, flow ?? grid.MaximumFlow(condition, capacities), capacities, bothSides: true)
            .Select(cut => MasterRow.Of(grid, cut));

    private MasterRow PriceRow(long[] capacities, CancellationToken token) =>
        MasterRow.Of(grid, condition, CheapestFlow.Solve(grid, condition, capacities, [], token).Prices());
}
