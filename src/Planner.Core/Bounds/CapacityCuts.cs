using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Bounds;

/// <summary>
/// Benders' decomposition, for a few staircases and thousands of conditions. Where building changes no reactance, the
/// running cost is convex in the MW built, so each run of the conditions gives planes that lie below it. A small
/// program over those picks the next MW to try: first any, and then whole steps.
/// </summary>
internal sealed class CapacityCuts
{
    private const double Free = LinearProgram.Infinity;

    private readonly Problem problem;
    private readonly Grid grid;
    private readonly (Condition[] Conditions, DcProgram Program)[] groups;
    private readonly List<Plane> planes = [];
    private readonly double power;

    public CapacityCuts(Problem problem)
    {
        (this.problem, grid, power) = (problem, problem.Grid, Units.Of(problem.Grid).Power);

        // Conditions that are alike have their kinks in the same places, and so share planes well.
        double Ease(Condition each) => grid.Stairs.Sum(stairs => each.Share(stairs.Element)) / (1.0 + each.Total);
        groups =
        [
            .. grid
                .Conditions.GroupBy(each => each.Period)
                .SelectMany(period => period.OrderBy(Ease).Chunk(1 + (period.Count() / SearchParameters.CutGroups)))
                .Select(conditions => (conditions, new DcProgram(problem.Network))),
        ];
    }

    public static bool Supports(Problem problem) =>
        problem
            is
        {
            Outages: false,
            Grid: { IsChronological: false, IsPriced: true, Case: { Rules.Count: 0, Limits.Count: 0 } } grid
        }
        && grid.Conditions.Length >= SearchParameters.LongCaseConditions
        && grid.Stairs.Length * grid.Periods is > 0 and <= SearchParameters.LongCaseStaircases
        && grid.Case.Steps.All(step => step.Retires is null)
        && Array.TrueForAll(grid.Stairs, stairs => stairs.Source.Steps.Skip(1).All(step => step.Latest is null))
        && (problem.IsDC || grid.Case.Buses.Count <= SearchParameters.LargestLinkedGrid)
        && !(
            problem.IsDC
            && Array.Exists(
                grid.Stairs,
                stairs =>
                    grid.IsLine(stairs.Element)
                    && (
                        grid.LineAt(stairs.Element).Reactance is not (null or 0)
                        || stairs.Source.Steps.Any(step => step.Reactance is not (null or 0))
                    )
                    && (
                        stairs.Source.Steps.Any(step => step.IsCircuit)
                        || Array.Exists(grid.Conditions, each => each.LineAt(stairs.Element).Circuits == 0)
                    )
            )
        );

    /// <summary>Gives the incumbent its plans and bounds, until nothing new comes; true if it is proved.</summary>
    public bool Run(Incumbent incumbent, int threads, CancellationToken token)
    {
        var full = Megawatts(Schedule.Full(grid));
        if (Evaluate(ScheduleOf(full, isWhole: true), threads, token) is var size && double.IsInfinity(size))
        {
            return false;
        }

        var (centre, least, money) = (full, double.PositiveInfinity, Math.Max(Math.Abs(size), 1e-9) / 1e5);
        var (isRelaxed, hasWholeSteps) = (true, grid.Case.Steps.Any(step => !step.Divisible));
        List<Schedule> tried = [];
        for (var round = 0; round < SearchParameters.MostCutRounds && !incumbent.IsProved; round++)
        {
            if (Propose(isRelaxed, money, token) is not var (target, bound))
            {
                return false;
            }

            incumbent.Raise(Math.Min(bound, incumbent.Cost));
            if (isRelaxed && hasWholeSteps && least - bound <= SearchParameters.RelaxedGap * Math.Abs(bound))
            {
                isRelaxed = false;
                continue;
            }

            // Halfway from the best so far, since the planes say little of what is far from it.
            var share = isRelaxed && round % 3 != 0 && double.IsFinite(least) ? 0.5 : 1;
            double[] point = [.. target.Zip(centre, (far, near) => near + (share * (far - near)))];
            var schedule = ScheduleOf(point, isWhole: !isRelaxed);
            if (incumbent.IsProved || (share == 1 && tried.Exists(schedule.SameAs)))
            {
                if (!isRelaxed || !hasWholeSteps)
                {
                    break;
                }

                isRelaxed = false;
                continue;
            }

            tried.Add(schedule);
            var cost = schedule.Cost() + Evaluate(schedule, threads, token);
            (centre, least) = cost < least ? (point, cost) : (centre, least);
            money = double.IsFinite(least) ? Math.Max(Math.Abs(least), Math.Max(Math.Abs(size), 1e-9)) / 1e5 : money;
            _ = (!isRelaxed || !hasWholeSteps) && incumbent.Offer(schedule, cost);
        }

        return incumbent.IsProved;
    }

    private int Place(Stairs stairs, int period) => (period * grid.Stairs.Length) + stairs.Index;

    private double[] Megawatts(Schedule schedule) =>
        [
            .. from period in Enumerable.Range(0, grid.Periods)
            from stairs in grid.Stairs
            let level = schedule[stairs, period]
            select level == 0
                ? 0
                : Watts.InMegawatts(stairs.Capacity[level - 1])
                    + (schedule.Share(stairs, level, period) * Watts.InMegawatts(stairs.StepCapacity(level))),
        ];

    /// <summary>Unless whole steps are asked for, any step may be built in part.</summary>
    private Schedule ScheduleOf(double[] megawatts, bool isWhole)
    {
        double Wanted(Stairs stairs, int period) =>
            Enumerable.Range(0, period + 1).Max(each => megawatts[Place(stairs, each)]) * Watts.PerMegawatt;

        var schedule = Schedule.Of(
            grid,
            (stairs, period) =>
                Math.Min(stairs.TopAt(period), stairs.LevelFor((long)Math.Floor(Wanted(stairs, period) * (1 - 1e-12))))
        );
        foreach (
            var (stairs, period) in grid.Stairs.SelectMany(
                stairs => Enumerable.Range(0, grid.Periods),
                (stairs, period) => (stairs, period)
            )
        )
        {
            if (schedule[stairs, period] is > 0 and var level && (!isWhole || stairs.IsDivisible(level)))
            {
                schedule.SetShare(
                    stairs,
                    period,
                    Math.Min(1, (Wanted(stairs, period) - stairs.Capacity[level - 1]) / stairs.StepCapacity(level))
                );
            }
        }

        return schedule;
    }

    /// <summary>The running cost; infinite if a condition fails. Each group adds a plane.</summary>
    private double Evaluate(Schedule schedule, int threads, CancellationToken token)
    {
        var at = Megawatts(schedule);
        Plane Run(int group)
        {
            var (program, cost, slopes) = (groups[group].Program, 0.0, new double[at.Length]);
            Plane? worst = null;
            foreach (var condition in groups[group].Conditions)
            {
                var outcome = program.Solve(schedule, condition, null, null, token);
                var isWorst = outcome == Outcome.Infeasible && program.Simplex.Deficit.Amount > (worst?.Value ?? 0);
                worst = isWorst ? new(null, program.Simplex.Deficit.Amount, new double[at.Length], at) : worst;
                cost +=
                    outcome != Outcome.Unknown
                        ? Dense.Dot(
                            program.Simplex.Costs,
                            program.Simplex.Values.AsSpan(0, program.Simplex.Costs.Length)
                        )
                        : throw new SolverException();
                foreach (var stairs in isWorst || worst is null ? grid.Stairs : [])
                {
                    (worst?.Slopes ?? slopes)[Place(stairs, condition.Period)] +=
                        condition.Share(stairs.Element) * program.Slope(stairs.Element);
                }
            }

            return worst ?? new(group, cost, slopes, at);
        }

        var found = InParallel.Map([.. Enumerable.Range(0, groups.Length)], threads, Run);
        planes.AddRange(found);
        return found.Sum(plane => plane.Group is null ? double.PositiveInfinity : plane.Value);
    }

    /// <summary>
    /// The cheapest MW by the planes, and a bound on any plan; null if there are none. Each run of equal steps is one
    /// variable, and may be taken out of order, which only relaxes the program.
    /// </summary>
    private (double[] Megawatts, double Bound)? Propose(bool isRelaxed, double money, CancellationToken token)
    {
        using var program = isRelaxed ? LinearProgram.Continuous() : LinearProgram.Integer();
        int[] built =
        [
            .. Enumerable.Range(0, grid.Stairs.Length * grid.Periods).Select(_ => program.AddVariable(0, Free)),
        ];
        int[] sums = [.. built.Select(variable => program.AddRow(0, 0, (variable, -1)))];
        foreach (var stairs in grid.Stairs)
        {
            foreach (
                var run in Enumerable
                    .Range(1, stairs.Top)
                    .GroupBy(level => (stairs.Source.Steps[level - 1], stairs.First[level]))
            )
            {
                var (level, step, first) = (run.First(), run.Key.Item1, run.Key.Item2);
                var size = Watts.InMegawatts(stairs.StepCapacity(level)) / power;
                var unit = step.Divisible ? size : 1;
                List<int> bought = [];
                for (var period = first; period <= stairs.Last; period++)
                {
                    bought.Add(
                        program.AddVariable(
                            0,
                            run.Count() * unit,
                            Math.Min(stairs.Price(level, period) / unit / money, Units.Dearest),
                            whole: !step.Divisible
                        )
                    );
                    for (var later = period; later < grid.Periods; later++)
                    {
                        program.SetFactor(sums[Place(stairs, later)], bought[^1], size / unit);
                    }
                }

                program.AddRow(0, run.Count() * unit, bought.Select(variable => (variable, 1.0)));
                if (step.Latest is not null)
                {
                    program.AddRow(
                        run.Count() * unit,
                        Free,
                        bought.Take(grid.Case.PeriodIndex(step.Latest) + 1 - first).Select(variable => (variable, 1.0))
                    );
                }
            }
        }

        int[] running = [.. groups.Select(_ => program.AddVariable(-Free, Free, 1))];
        foreach (var (group, value, slopes, at) in planes)
        {
            var scale = group is null ? power : money;
            var terms = slopes
                .Select((slope, place) => (built[place], -slope * power / scale))
                .Where(term => term.Item2 != 0);
            program.AddRow(
                (value - Dense.Dot(slopes, at)) / scale,
                Free,
                group is { } own ? terms.Append((running[own], 1)) : terms
            );
        }

        var outcome = isRelaxed
            ? program.SolveAfresh(token)
            : program.Solve(new(SearchParameters.NeighbourhoodNodes * 10, double.PositiveInfinity, 0, false), token);
        token.ThrowIfCancellationRequested();
        return outcome is Outcome.Optimal or Outcome.Feasible
            ? (
                [.. built.Select(variable => Math.Max(0, program.ValueOf(variable) * power))],
                ((isRelaxed ? program.SafeValue() : program.Bound) - 1e-3) * money
            )
            : null;
    }

    /// <summary>A group's cost or, with no group, a condition's shortfall: its value and slopes at some MW.</summary>
    private sealed record Plane(int? Group, double Value, double[] Slopes, double[] At);
}
