using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>One copy of the grid in a program; with no voltage law under transport.</summary>
internal sealed record GridCopy(FlowRows Flows, VoltageLaw? Law);

/// <summary>Ties the copy of the grid after an outage to the intact one, as the security rule asks.</summary>
internal static class SecurityRows
{
    public static void Add(
        LinearProgram program,
        StepVariables steps,
        Problem problem,
        Contingency contingency,
        GridCopy? intact,
        GridCopy after
    )
    {
        var (grid, condition, outage) = (steps.Grid, contingency.Condition, contingency.Outage!);
        void Tie(IEnumerable<(int Variable, double Factor)> before, IEnumerable<(int Variable, double Factor)> later) =>
            program.AddRow(0, 0, before.Concat(later.Select(term => (term.Variable, -term.Factor))));

        if (after.Law is not null && outage.Premises.Count > 0)
        {
            Excuse(program, steps, condition, outage, after.Flows);
        }

        if (!problem.Couples(condition))
        {
            return;
        }

        foreach (var (before, later) in intact!.Flows.Shed.Zip(after.Flows.Shed).Where(each => each.First >= 0))
        {
            Tie([(before, 1)], [(later, 1)]);
        }

        if (problem.Security != Security.Preventive || outage.TakesPlant(grid))
        {
            return;
        }

        for (var plant = 0; plant < grid.Plants; plant++)
        {
            Tie(intact.Flows.Net(plant), after.Flows.Net(plant));
        }

        foreach (var (line, before) in intact.Law?.Links ?? [])
        {
            if (before.Count > 0 && after.Law!.Links.TryGetValue(line, out var later))
            {
                Tie(before, later);
            }

            if (condition.LineAt(line).Efficiency < 1)
            {
                Tie(intact.Flows.Net(line).Take(1), after.Flows.Net(line).Take(1));
            }

            if (
                intact.Law!.Shifts.TryGetValue(line, out var shift) && after.Law!.Shifts.TryGetValue(line, out var held)
            )
            {
                Tie([(shift, 1)], [(held, 1)]);
            }
        }
    }

    /// <summary>Where a plan departs from an outage's premises, the copy's buses need not balance.</summary>
    private static void Excuse(
        LinearProgram program,
        StepVariables steps,
        Condition condition,
        Outage outage,
        FlowRows flows
    )
    {
        var (grid, period) = (steps.Grid, condition.Period);
        var plants = Enumerable
            .Range(0, grid.Plants)
            .Sum(plant =>
                steps.Units.OfWatts(condition.Standing(plant))
                + grid.StairsOf[plant].Sum(stairs => steps.Units.OfWatts(stairs.Capacity[^1]))
            );
        var all = 3 * (plants + condition.Demands.Sum(watts => steps.Units.OfWatts(Math.Abs(watts))));
        var (departures, terms) = (0.0, new List<(int, double)>());
        foreach (var (stairs, level) in outage.Premises)
        {
            var (least, most) = (steps.Least[stairs, period], steps.Most[stairs, period]);
            departures += level == least ? 0 : 1;
            terms.AddRange(level > least && level <= most ? [(steps[stairs, level, period], all)] : []);
            var next = steps
                .Open(stairs, period)
                .Where(each => each > level && level >= least && !stairs.Uprates(each));
            terms.AddRange(next.Take(1).Select(each => (steps[stairs, each, period], -all)));
        }

        foreach (
            var (node, sign) in Enumerable.Range(0, grid.Source).SelectMany(node => new[] { (node, 1), (node, -1) })
        )
        {
            terms.Add((program.AddVariable(0, all), 1));
            program.SetFactor(flows.Balance(node), terms[^1].Item1, sign);
        }

        program.AddRow(-LinearProgram.Infinity, all * departures, terms);
    }
}
