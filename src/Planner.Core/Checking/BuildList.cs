using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Checking;

/// <summary>Reads a plan's builds against a case, trusting nothing in them.</summary>
internal static class BuildList
{
    /// <summary>
    /// The schedule of the builds that can be made, and a failure for each that cannot or is misstated.
    /// </summary>
    public static (Schedule Schedule, List<Failure> Failures) Read(Grid grid, IEnumerable<Build> builds)
    {
        var schedule = new Schedule(grid);
        var periods = grid.Case.Periods.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        List<Failure> failures = [];
        foreach (var build in builds.OrderBy(build => periods.GetValueOrDefault(build.Period)))
        {
            var element = new ElementId(build.Kind, build.Element);
            if (Add(schedule, build, element, periods.GetValueOrDefault(build.Period, -1)) is { } why)
            {
                failures.Add(
                    new($"The build of {element} in period {build.Period} is wrong. {why}")
                    {
                        Period = build.Period,
                        Elements = new[] { element }.Freeze(),
                    }
                );
            }
        }

        return (schedule, failures);
    }

    /// <summary>Whether a stated figure is wrong. One that is not finite counts as not stated.</summary>
    public static bool Misstates(double stated, double actual, double size) =>
        double.IsFinite(stated) && Math.Abs(stated - actual) > 1e-6 * size;

    private static string? Add(Schedule schedule, Build build, ElementId element, int period)
    {
        var grid = schedule.Grid;
        if (grid.Case.Names.Find(element.Name, element.Kind) is null)
        {
            return grid.Case.Names.WhyNot(element.Name, element.Kind);
        }

        if (period < 0)
        {
            return $"The case has no such period.{Words.Suggestion(build.Period, grid.Case.Periods.Select(each => each.Name))}";
        }

        var own = grid.IndexOf(element) is >= 0 and var index ? grid.StairsOf[index] : [];
        if (Array.Find(own, each => each.First[0] <= period && period <= each.Last) is not { } stairs)
        {
            return "No step of it is on offer then.";
        }

        var before = schedule[stairs, period];
        if (build.Steps < 0 || build.Steps > stairs.Source.Steps.Count - before)
        {
            return $"It takes {Words.Count(build.Steps, "step")}, but {stairs.Source.Steps.Count - before} remain.";
        }

        var level = before + build.Steps;
        if (level > stairs.TopAt(period))
        {
            return $"Step {level} cannot stand before period {grid.Case.Periods[stairs.First[level]].Name}: its lead time.";
        }

        // A divisible step that was begun comes first, and the last may be built in part.
        var (had, capacity, cost, outlay, top) = (schedule.Share(stairs, before, period), 0.0, 0.0, 0.0, 1.0);
        for (var each = Math.Max(1, before); each <= level; each++)
        {
            var (step, left) = (stairs.Source.Steps[each - 1], each == before ? 1 - had : 1);
            var share =
                each == level && step.Divisible && double.IsFinite(build.Capacity)
                    ? Math.Clamp((build.Capacity - capacity) / step.Capacity, 0, left)
                    : left;
            (capacity, cost, outlay) = (
                capacity + (share * step.Capacity),
                cost + (share * stairs.Price(each, period)),
                outlay + (share * step.Cost)
            );
            top = 1 - (left - share);
        }

        if (top <= 0)
        {
            return "It begins a divisible step, but adds no MW of it.";
        }

        schedule.Raise(stairs, period, level);
        for (var later = period; later < grid.Periods; later++)
        {
            schedule.SetShare(stairs, later, top);
        }

        return Misstates(build.Capacity, capacity, capacity)
                ? $"It states {Words.Number(build.Capacity)} MW, but its steps add {Words.Number(capacity)}."
            : Misstates(build.Cost, cost, cost)
                ? $"It states a cost of {Words.Number(build.Cost)}, but its steps cost {Words.Number(cost)}."
            : Misstates(build.Outlay ?? double.NaN, outlay, outlay)
                ? $"It states an outlay of {Words.Number(build.Outlay!.Value)}, but its steps come to {Words.Number(outlay)}."
            : null;
    }
}
