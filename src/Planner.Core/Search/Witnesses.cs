using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// What failed when each staircase last did without its top step: the contingencies, and the other steps that could
/// have made up for it. It says where to look after a change, and proves nothing.
/// </summary>
internal sealed class Witnesses(Problem problem)
{
    private readonly Grid grid = problem.Grid;
    private readonly List<Contingency>?[] contingencies = new List<Contingency>?[problem.Grid.Stairs.Length];
    private readonly (int Stairs, double Share)[]?[] substitutes = new (int, double)[]?[problem.Grid.Stairs.Length];
    private readonly Condition[] heaviest =
    [
        .. problem.Grid.Conditions.GroupBy(each => each.Period).Select(period => period.MaxBy(each => each.FirmTotal)!),
    ];

    public void Learn(Stairs stairs, Contingency violation)
    {
        var own = contingencies[stairs.Index] ??= [];
        own.Remove(violation);
        own.Insert(0, violation);
        own.RemoveRange(
            Math.Min(own.Count, SearchParameters.Witnesses),
            Math.Max(0, own.Count - SearchParameters.Witnesses)
        );
    }

    /// <summary>Keeps the steps whose gains are the largest shares of a need.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(Stairs? stairs, double[] gains, double need)
    {
        if (stairs is null)
        {
            return;
        }

        List<(int Stairs, double Share)> found = [];
        for (var (index, floor) = (0, need / 10); index < gains.Length; index++)
        {
            if (gains[index] > floor && index != stairs.Index)
            {
                found.Add((index, gains[index] / need));
            }
        }

        if (found.Count > SearchParameters.Substitutes)
        {
            found.Sort((a, b) => (b.Share, a.Stairs).CompareTo((a.Share, b.Stairs)));
        }

        substitutes[stairs.Index] = [.. found.Take(SearchParameters.Substitutes)];
    }

    /// <summary>The share of a staircase's job that new steps should do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cover(Stairs stairs, List<TimedStep> bought)
    {
        var cover = 0.0;
        foreach (var (index, share) in substitutes[stairs.Index] ?? [])
        {
            foreach (var step in bought)
            {
                cover += step.Stairs.Index == index ? share : 0;
            }
        }

        return cover;
    }

    /// <summary>These steps have not made up for a staircase's, so its job is larger than was thought.</summary>
    public void Doubt(Stairs stairs, List<TimedStep> bought)
    {
        var scale = SearchParameters.Doubt * SearchParameters.Cover / Cover(stairs, bought);
        foreach (ref var each in scale < 1 ? substitutes[stairs.Index].AsSpan() : [])
        {
            each.Share *= scale;
        }
    }

    /// <summary>
    /// The contingencies to try if a step waits until a period: those known, and the outages next to it.
    /// </summary>
    public IEnumerable<Contingency> Of(TimedStep step, Schedule schedule, int until)
    {
        var (graph, element) = (grid.Conduits.Graph, step.Stairs.Element);
        var condition = heaviest[Math.Min(until > step.Stairs.Last ? grid.Periods : until, grid.Periods) - 1];
        var near =
            from node in problem.TestsApart(condition) ? [graph.Tail(element), graph.Head(element)] : Array.Empty<int>()
            where node != grid.Source
            from half in graph.Leaving(node).ToArray()
            let line = grid.Conduits.Elements[half >> 1]
            where grid.IsLine(line)
            from outage in problem.OutagesOf(schedule, condition, line)
            select new Contingency(condition, outage);
        return (contingencies[step.Stairs.Index] ?? []).Concat(near).Distinct();
    }

    /// <summary>The contingencies that the dearest of these steps are there for.</summary>
    public IReadOnlyList<Contingency> Behind(IEnumerable<TimedStep> steps) =>
        [
            .. steps
                .Where(step => contingencies[step.Stairs.Index] is not null)
                .GroupBy(step => contingencies[step.Stairs.Index]![0])
                .OrderByDescending(group => group.Sum(step => step.Cost))
                .Select(group => group.Key),
        ];
}
