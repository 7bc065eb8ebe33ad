using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Security where outages bear on the intact dispatch. Each outage is tried on that dispatch, and one that fails gives
/// a cut: from its distribution factors where nothing may move, and otherwise from the proof that no redispatch will
/// do.
/// </summary>
internal sealed class SecureDispatch
{
    private readonly DcNetwork layout;
    private readonly Grid grid;
    private readonly DcProgram intact;
    private readonly DcProgram after;
    private readonly DcAppraisal appraisal;
    private (Schedule Schedule, Condition Condition, OperatingPoint Point, bool CanScreen) now;

    /// <summary>The leniency must be above 1, or a cut that is just met could be found again.</summary>
    public SecureDispatch(DcNetwork layout, double leniency = 10)
    {
        (this.layout, grid) = (layout, layout.Grid);
        (intact, after) = (new(layout) { Leniency = leniency }, new(layout) { Leniency = leniency });
        appraisal = new(layout, after);
    }

    public long Work => intact.Simplex.Basis.Work + after.Simplex.Basis.Work;

    /// <summary>Whether cuts keep the prices that a proof needs.</summary>
    public bool KeepsPrices { get; init; }

    /// <summary>Solves the intact program, with cuts until no outage fails on the values taken from it.</summary>
    public (Outcome Outcome, double[] Values) Solve(
        DcProgram program,
        Schedule schedule,
        Condition condition,
        Func<double[]> values,
        CancellationToken token
    )
    {
        for (var round = 0; round < SearchParameters.MostDispatchRounds; round++)
        {
            if (program.Solve(schedule, condition, null, null, token) is not Outcome.Optimal and var failure)
            {
                return (failure, []);
            }

            var solution = values();
            var cuts = Cuts(program, schedule, condition, solution, token);
            if (cuts.Count == 0)
            {
                return (Outcome.Optimal, solution);
            }

            if (!program.Cuts.Add(cuts))
            {
                break;
            }
        }

        throw new SolverException();
    }

    /// <summary>The cuts that these values of a program's variables fail.</summary>
    public List<SecurityCut> Cuts(
        DcProgram program,
        Schedule schedule,
        Condition condition,
        double[] values,
        CancellationToken token
    )
    {
        Hold(schedule, condition, program.PointOf(values), token);
        return Separate(values, token);
    }

    /// <summary>Takes the intact dispatch that outages are to be tried on.</summary>
    public void Hold(Schedule schedule, Condition condition, OperatingPoint point, CancellationToken token)
    {
        var rerated = grid.EmergencyLines.Length > 0 ? Outage.Emergency : null;
        now = (
            schedule,
            condition,
            point,
            intact.SolveHeld(schedule, condition, rerated, point, true, token) == Outcome.Optimal
        );
    }

    /// <summary>How the held dispatch goes on after an outage; null if it cannot.</summary>
    public OperatingPoint? After(Outage outage, CancellationToken token) =>
        now.CanScreen && intact.Screen(now.Schedule, outage) is { } values ? intact.PointOf(values)
        : LinkCut(outage) is null && Redispatch(outage, token) ? after.PointOf(after.Simplex.Values)
        : null;

    /// <summary>
    /// Gives a dispatch the prices of the program that found it, parted between the intact grid and the outages.
    /// </summary>
    public OperatingPoint Priced(DcProgram program, OperatingPoint point, CancellationToken token)
    {
        double[] prices = [.. program.Simplex.Prices];
        foreach (var (cut, multiplier) in program.Cuts.Binding)
        {
            var own = new OperatingPoint(grid.Case);
            if (cut.Monitored is var (monitored, sign))
            {
                Redispatch(cut.Outage, token);
                var part = after.Simplex.PricesOf(monitored, -sign * multiplier);
                Dense.Add(prices, -1, part);
                after.Priced(own, part, variable => variable == monitored ? -sign * multiplier : 0);
            }
            else if (cut.Prices is { } ray)
            {
                Dense.Add(own.Prices, multiplier, ray.Prices);
                Dense.Add(own.BusRents, multiplier, ray.BusRents);
                Dense.Add(own.AnglePrices, multiplier, ray.AnglePrices);
            }

            point.OutagePrices.Add((cut.Outage, own));
        }

        return program.Priced(point, prices, program.Simplex.ReducedCost);
    }

    private bool IsPreventive(Outage outage) =>
        layout.Problem.Security == Security.Preventive && !outage.TakesPlant(grid);

    private bool Redispatch(Outage outage, CancellationToken token) =>
        after.SolveHeld(now.Schedule, now.Condition, outage, now.Point, IsPreventive(outage), token) == Outcome.Optimal;

    private List<SecurityCut> Separate(double[] values, CancellationToken token)
    {
        List<SecurityCut> cuts = [];

        // Of the outages that overload one branch only the worst gives a cut; it tends to mend the others too.
        Dictionary<int, (double Excess, Outage Outage, double Flow, double Limit)> worst = [];
        foreach (var outage in layout.Problem.OutagesOf(now.Schedule, now.Condition))
        {
            token.ThrowIfCancellationRequested();
            intact.Simplex.Basis.Work += 400;
            var (flows, overloads) = now.CanScreen ? intact.Distribute(now.Schedule, outage) : (null, []);
            if (
                flows is not null
                && IsPreventive(outage)
                && overloads.Exists(each => IsBranch(each.Variable))
                && Math.Abs(values[BranchOf(outage)]) > intact.Simplex.Tolerance
            )
            {
                foreach (var (variable, limit) in overloads.Where(each => IsBranch(each.Variable)))
                {
                    if (
                        Math.Abs(flows[variable] - limit) is var excess
                        && excess > worst.GetValueOrDefault(variable).Excess
                    )
                    {
                        worst[variable] = (excess, outage, flows[variable], limit);
                    }
                }
            }
            else if (flows is null || overloads.Count > 0 || !intact.Keeps(flows))
            {
                cuts.AddRange(
                    LinkCut(outage) is { } link ? [link]
                    : Redispatch(outage, token) ? []
                    : [RedispatchCut(outage, values)]
                );
            }
        }

        return
        [
            .. worst.Select(each => FlowCut(each.Key, each.Value.Outage, each.Value.Flow, each.Value.Limit)),
            .. cuts,
        ];
    }

    private bool IsBranch(int variable) =>
        variable >= layout.Network.FirstBranch
        && variable < layout.Network.FirstSideRow
        && layout.Elements[variable] >= 0;

    private int BranchOf(Outage outage) => layout.Network.FirstBranch + layout.Branches[outage.Line - grid.Plants];

    private IEnumerable<(int, double)> Gains(int element, double share) =>
        from stairs in grid.StairsOf[element]
        let level = now.Schedule[stairs, now.Condition.Period] + 1
        where level <= stairs.Top
        select (stairs.Index, share * Watts.InMegawatts(stairs.StepCapacity(level)));

    /// <summary>A branch's flow after the outage is its own and a fixed share of the lost one's.</summary>
    private SecurityCut FlowCut(int variable, Outage outage, double flow, double limit)
    {
        var (lost, before, sign) = (BranchOf(outage), intact.Simplex.Values, Math.Sign(flow - limit));
        var (share, element) = ((flow - before[variable]) / before[lost], layout.Elements[variable]);
        return new(
            outage,
            variable == lost ? [(lost, sign * (1 + share))] : [(variable, sign), (lost, sign * share)],
            sign * limit,
            [element],
            [.. Gains(element, 0.5), .. variable == lost ? [] : Gains(outage.Line, Math.Abs(share) / 2)]
        )
        {
            Monitored = (variable, sign),
        };
    }

    /// <summary>A link whose flow may not change must fit into what the outage leaves of it.</summary>
    private SecurityCut? LinkCut(Outage outage)
    {
        foreach (
            var element in layout.Problem.IsDC && IsPreventive(outage) ? outage.Losses().Select(loss => loss.Line) : []
        )
        {
            var (line, point) = (element - grid.Plants, now.Point);
            if (layout.Links[line] is >= 0 and var link && (point.IsDetailed || layout.Branches[line] < 0))
            {
                var left = intact.CircuitsOf(now.Schedule, element, outage).Link;
                var (forward, backward) = point.IsDetailed
                    ? (point.Forward[line], point.Backward[line])
                    : (point.Flows[line], -point.Flows[line]);
                foreach (
                    var (column, flow, most) in new[]
                    {
                        (link, forward, left),
                        (link + 1, backward, intact.Reversed(element, left)),
                    }
                )
                {
                    if (flow > most + intact.Simplex.Tolerance)
                    {
                        return new(outage, [(column, 1)], most, [element], [.. Gains(element, 1)]);
                    }
                }
            }
        }

        return null;
    }

    /// <summary>Benders' feasibility cut, from the redispatch that has just failed.</summary>
    private SecurityCut RedispatchCut(Outage outage, double[] values)
    {
        var (simplex, gains) = (after.Simplex, new double[grid.Stairs.Length]);
        var shifted = outage
            .Losses()
            .Select(loss => loss.Line - grid.Plants)
            .Where(line => line >= 0 && layout.Shifters[line].Column >= 0)
            .Distinct()
            .ToDictionary(
                line => layout.Shifters[line].Column,
                line => after.Susceptance(line) / intact.Susceptance(line)
            );
        (int Variable, double Factor)[] terms =
        [
            .. after
                .Held.Where(column => Math.Abs(simplex.ReducedCost(column)) > Basis.LeastPivot)
                .Select(column => (column, simplex.ReducedCost(column) * shifted.GetValueOrDefault(column, 1))),
        ];
        appraisal.Add(now.Schedule, now.Condition, gains, null);
        var floor = Dense.Largest(gains) / 20;
        simplex.Basis.Work += 20 * layout.Network.Variables;
        return new(
            outage,
            terms,
            terms.Sum(term => term.Factor * values[term.Variable]) - simplex.Deficit.Amount,
            [.. after.AtFault()],
            [.. gains.Index().Where(each => each.Item > floor)]
        )
        {
            Prices = KeepsPrices ? after.Priced(new(grid.Case), simplex.Prices, simplex.ReducedCost) : null,
        };
    }
}
