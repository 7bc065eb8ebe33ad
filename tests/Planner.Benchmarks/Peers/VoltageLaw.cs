using Google.OrTools.LinearSolver;

namespace Planner.Benchmarks;

/// <summary>
/// The disjunctive DC rows of one copy of the grid. Each big M is as small as is customary: the shortest path between
/// the line's ends over standing circuits at their angle limits or, if there is none, the longest that any path could
/// be.
/// </summary>
internal sealed class VoltageLaw
{
    private const double Infinity = double.PositiveInfinity;

    private readonly PlainProgram program;
    private readonly double totalLoad;
    private readonly Dictionary<string, Variable> angles;
    private readonly ILookup<string, (string Bus, double Angle)> standing;
    private readonly double longestPath;

    public VoltageLaw(PlainProgram program, List<Piece>[] circuits, double totalLoad)
    {
        (this.program, this.totalLoad) = (program, totalLoad);
        angles = program
            .Case.Buses.Index()
            .ToDictionary(
                bus => bus.Item.Name,
                bus => bus.Index == 0 ? program.AddVariable(0, 0) : program.AddVariable(-Infinity, Infinity)
            );
        var lines = program
            .Case.Lines.Zip(circuits, (line, own) => (Line: line, Circuits: own.FindAll(HasReactance)))
            .ToList();
        standing = lines
            .SelectMany(each =>
                each.Circuits.Where(circuit => circuit.Stands is null)
                    .Select(circuit => (each.Line, Angle: Angle(circuit)))
            )
            .SelectMany(each =>
                new[] { (each.Line.From, each.Line.To, each.Angle), (each.Line.To, each.Line.From, each.Angle) }
            )
            .ToLookup(each => each.Item1, each => (each.Item2, each.Angle));
        longestPath = lines
            .Select(each => each.Circuits.Select(Angle).DefaultIfEmpty().Max())
            .OrderDescending()
            .Take(angles.Count - 1)
            .Sum();
    }

    /// <summary>One flow for each circuit of a line.</summary>
    public List<Variable> Flows(Line line, List<Piece> circuits)
    {
        var widest = new Lazy<double>(() => WidestAngle(line));
        return circuits.ConvertAll(circuit =>
        {
            var flow = program.AddVariable(-circuit.Capacity, circuit.Capacity);
            Terms Mismatch(double sign) =>
                [
                    (flow, sign),
                    (angles[line.From], -sign / circuit.Reactance!.Value),
                    (angles[line.To], sign / circuit.Reactance.Value),
                ];

            if (circuit.Stands is null && HasReactance(circuit))
            {
                program.AddRow(0, 0, Mismatch(1));
            }

            foreach (var sign in circuit.Stands is null ? [] : new[] { 1, -1 })
            {
                program.AddRow(-Infinity, 0, (flow, sign), (circuit.Stands!, -circuit.Capacity));
                if (HasReactance(circuit))
                {
                    var bigM = widest.Value / Math.Abs(circuit.Reactance!.Value);
                    program.AddRow(-Infinity, bigM, Mismatch(sign).Append((circuit.Stands!, bigM)));
                }
            }

            return flow;
        });
    }

    private static bool HasReactance(Piece circuit) => circuit.Reactance is not (null or 0);

    private double Angle(Piece circuit) =>
        (double.IsFinite(circuit.Capacity) ? circuit.Capacity : totalLoad) * Math.Abs(circuit.Reactance!.Value);

    private double WidestAngle(Line line)
    {
        HashSet<string> done = [];
        PriorityQueue<string, double> open = new([(line.From, 0)]);
        while (open.TryDequeue(out var bus, out var distance))
        {
            if (bus == line.To)
            {
                return distance;
            }

            open.EnqueueRange((done.Add(bus) ? standing[bus] : []).Select(next => (next.Bus, distance + next.Angle)));
        }

        return longestPath;
    }
}
