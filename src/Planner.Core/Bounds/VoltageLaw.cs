using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// Kirchhoff's voltage law for one copy of the grid in the 0-1 program. A line that can grow has one angle variable for
/// each of its levels, which is 0 unless that level is the one built: the convex hull of the choice, and tighter than a
/// big-M row for each circuit. Only an empty corridor needs a bound from elsewhere on its angle.
/// </summary>
internal sealed class VoltageLaw
{
    private const double Infinity = LinearProgram.Infinity;

    private readonly LinearProgram program;
    private readonly StepVariables steps;
    private readonly Grid grid;
    private readonly Condition condition;
    private readonly Outage? outage;
    private readonly double reactance;
    private readonly double largestFlow;
    private readonly Circuits[] standing;
    private readonly int[] angles;
    private double? widestAngle;

    private VoltageLaw(LinearProgram program, StepVariables steps, Condition condition, Outage? outage)
    {
        (this.program, this.steps, grid, this.condition, this.outage) = (program, steps, steps.Grid, condition, outage);
        reactance = Circuits.TypicalReactance(grid);
        angles = [.. grid.Case.Buses.Select(_ => program.AddVariable(-Infinity, Infinity))];
        standing = [.. grid.Lines.Select(line => Scaled(Circuits.Of(steps.Least, condition.Period, line, outage)))];

        // With positive reactances power runs downhill, so no line carries more than the loads and the links move.
        var links = grid.Lines.Sum(line => Scaled(Circuits.Of(steps.Most, condition.Period, line, outage)).Link);
        largestFlow = HasNegativeReactance(grid) ? Infinity : steps.Units.OfWatts(condition.Total) + links;
    }

    /// <summary>
    /// Whether no plan can need power to run in a loop, so that what holds of transport flows holds of these.
    /// </summary>
    public static bool RunsDownhill(Grid grid) =>
        grid.Case.Lines.All(line => line.Reactance > 0) && grid.Case.Steps.All(step => step.Reactance is null or > 0);

    /// <summary>
    /// Adds the rows. A corridor whose angle nothing is known to bound gets none, which only relaxes the program.
    /// </summary>
    public static void Add(
        LinearProgram program,
        StepVariables steps,
        FlowRows flows,
        Condition condition,
        Outage? outage
    )
    {
        var law = new VoltageLaw(program, steps, condition, outage);
        foreach (var line in steps.Grid.Lines)
        {
            law.AddLine(line, flows.Net(line));
        }
    }

    private static bool HasNegativeReactance(Grid grid) =>
        grid.Case.Lines.Any(line => line.Reactance < 0) || grid.Case.Steps.Any(step => step.Reactance < 0);

    private Circuits Scaled(Circuits circuits) => circuits.In(steps.Units, reactance);

    private (int From, int To) Ends(int line) => (grid.Graph.Tail(line), grid.NodeBuses[grid.Graph.Head(line)]);

    /// <summary>The largest angle that some circuits allow.</summary>
    private double Span(Circuits circuits) =>
        Math.Min(circuits.Angle, circuits.Susceptance == 0 ? Infinity : largestFlow / Math.Abs(circuits.Susceptance));

    private void AddLine(int line, IEnumerable<(int Variable, double Factor)> flow)
    {
        var (period, (from, to), least) = (condition.Period, Ends(line), standing[line - grid.Plants]);
        var growing = Array.FindAll(grid.StairsOf[line], stairs => steps.Open(stairs, period).Any());
        var most = Scaled(Circuits.Of(steps.Most, period, line, outage));
        if (most is { Susceptance: 0, Angle: Infinity })
        {
            return;
        }

        // Flow less Σ susceptance × angle is what the links carry.
        List<(int Variable, double Factor)> linked = [.. flow],
            links = [];
        if (growing.Length == 0)
        {
            linked.AddRange((angles[from], -least.Susceptance), (angles[to], least.Susceptance));
            if (least.Link > 0 || least.Susceptance == 0)
            {
                program.AddRow(-least.Angle, least.Angle, (angles[from], 1), (angles[to], -1));
            }
        }

        var span =
            growing.Length == 0 ? 0
            : double.IsFinite(Span(least)) ? Span(least)
            : Math.Min(Distances(from)[to], widestAngle ??= WidestAngle());
        if (double.IsInfinity(span))
        {
            return;
        }

        foreach (var stairs in growing)
        {
            // What stands is counted with the first staircase.
            List<(int, double)> parts = [(angles[from], -1), (angles[to], 1)];
            var circuits = stairs == growing[0] ? least : Circuits.None;
            var low = steps.Least[stairs, period];
            var high = steps.Most[stairs, period];
            for (var level = low; level <= high; level++)
            {
                if (level > low)
                {
                    var step = Scaled(Circuits.Step(stairs, level, outage));
                    circuits += step;
                    links.AddRange(step.Link > 0 ? [(steps[stairs, level, period], step.Link)] : []);
                }

                var limit = Math.Min(span, circuits.Angle);
                var angle = program.AddVariable(-limit, limit);
                parts.Add((angle, 1));
                linked.Add((angle, -circuits.Susceptance));

                // |angle| ≤ limit × (this level stands − the next does)
                List<(int, double)> chosen = level > low ? [(steps[stairs, level, period], -limit)] : [];
                chosen.AddRange(level < high ? [(steps[stairs, level + 1, period], limit)] : []);
                program.AddRow(-Infinity, level == low ? limit : 0, [(angle, 1), .. chosen]);
                program.AddRow(-Infinity, level == low ? limit : 0, [(angle, -1), .. chosen]);
            }

            program.AddRow(0, 0, parts);
        }

        if (links.Count == 0)
        {
            program.AddRow(-least.Link, least.Link, linked);
            return;
        }

        program.AddRow(-least.Link, Infinity, linked.Concat(links));
        program.AddRow(-Infinity, least.Link, linked.Concat(links.Select(term => (term.Variable, -term.Factor))));
    }

    /// <summary>The largest angle from a bus to each other that the standing circuits allow.</summary>
    private double[] Distances(int bus)
    {
        var (graph, distances) = (grid.Graph, Enumerable.Repeat(Infinity, grid.Source).ToArray());
        var open = new PriorityQueue<int, double>([(bus, distances[bus] = 0)]);
        while (open.TryDequeue(out var node, out var distance))
        {
            foreach (var half in distance > distances[node] ? [] : graph.Leaving(node))
            {
                var (element, next) = (half >> 1, graph.Ends[half]);
                var length =
                    element < grid.Plants || element >= grid.Elements.Length ? Infinity
                    : grid.IsLine(element) ? Span(standing[element - grid.Plants])
                    : 0;
                if (double.IsFinite(length) && distance + length < distances[next])
                {
                    open.Enqueue(next, distances[next] = distance + length);
                }
            }
        }

        return distances;
    }

    /// <summary>
    /// A bound on the angle between any two buses: a path need cross each standing island once, and one new corridor
    /// between each two. Islands that stay apart can be turned to the same angle.
    /// </summary>
    private double WidestAngle()
    {
        var seen = new bool[grid.Case.Buses.Count];
        var (islands, across) = (0, 0.0);
        for (var bus = 0; bus < seen.Length; bus++)
        {
            var reached = seen[bus]
                ? []
                : Distances(bus).Take(seen.Length).Index().Where(each => double.IsFinite(each.Item)).ToList();
            reached.ForEach(each => seen[each.Index] = true);
            islands += Math.Sign(reached.Count);
            across += reached.Select(each => each.Item).OrderDescending().Take(2).Sum();
        }

        // A line that has a reactance but no known bound may join two islands at any angle.
        double Widest(int line) =>
            standing[line - grid.Plants].Susceptance != 0
                ? Infinity
                : grid.StairsOf[line]
                    .SelectMany(stairs =>
                        steps
                            .Open(stairs, condition.Period)
                            .Select(level => Scaled(Circuits.Step(stairs, level, outage)).Angle)
                    )
                    .Where(double.IsFinite)
                    .DefaultIfEmpty()
                    .Max();
        return across
            + grid.Lines.Where(line => double.IsInfinity(Span(standing[line - grid.Plants])))
                .Select(Widest)
                .OrderDescending()
                .Take(islands - 1)
                .Sum();
    }
}
