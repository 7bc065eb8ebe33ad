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
    private readonly List<Choice[]>[] parts;
    private readonly double[] widths;
    private readonly int[] angles;
    private readonly DeferredRows? deferred;
    private readonly AngleBounds angleBounds;

    private VoltageLaw(
        LinearProgram program,
        StepVariables steps,
        Condition condition,
        Outage? outage,
        DeferredRows? deferred
    )
    {
        this.deferred = deferred;
        (this.program, this.steps, grid, this.condition, this.outage) = (program, steps, steps.Grid, condition, outage);
        reactance = Circuits.TypicalReactance(grid);
        angles = [.. grid.Case.Buses.Select(_ => program.AddVariable(-Infinity, Infinity))];
        parts = [.. grid.Lines.Select(Parts)];

        // With positive reactances power runs downhill, so no line carries more than is taken, or moved by links and
        // shifts.
        double Driven(int line) =>
            parts[line - grid.Plants]
                .Sum(part =>
                    part.Max(choice =>
                        (choice.Circuits.Link * Wider(line)) + (2 * choice.Circuits.Susceptance * LargestShift(line))
                    )
                );

        double Taken(int plant)
        {
            var (least, most) = condition.Range(
                plant,
                Watts.InMegawatts(
                    condition.Standing(plant) + grid.StairsOf[plant].Sum(stairs => condition.Added(stairs, stairs.Top))
                ),
                null
            );
            var ends = grid.IsConverter(plant)
                ? 1 + grid.ConversionsOf[plant].Sum(at => Math.Abs(condition.Efficiencies[at]))
                : 0;
            return Math.Max(-least, ends * Math.Max(-least, most)) / steps.Units.Power;
        }

        largestFlow = HasNegativeReactance(grid)
            ? Infinity
            : steps.Units.OfWatts(condition.Total)
                + grid.Lines.Sum(Driven)
                + (
                    grid.HasPlainOperation
                        ? 0
                        : Enumerable.Range(0, grid.Plants).Sum(plant => Math.Max(0, Taken(plant)))
                );
        widths =
        [
            .. grid.Lines.Select(line =>
                parts[line - grid.Plants].Min(part => part.Max(choice => Span(line, choice.Circuits)))
                + LargestShift(line)
            ),
        ];
        angleBounds = new(grid, widths, Widest);
    }

    /// <summary>For each line that has links, what they carry.</summary>
    public Dictionary<int, List<(int Variable, double Factor)>> Links { get; } = [];

    /// <summary>For each line that has a phase shift, its variable.</summary>
    public Dictionary<int, int> Shifts { get; } = [];

    /// <summary>
    /// Whether no plan can need power to run in a loop, so that what holds of transport flows holds of these.
    /// </summary>
    public static bool RunsDownhill(Grid grid) =>
        !grid.HasShifts
        && grid.Case.Lines.All(line => line.Reactance > 0)
        && grid.Case.Steps.All(step => step.Reactance is null or > 0);

    /// <summary>
    /// Adds the rows. A corridor whose angle nothing is known to bound gets none, which only relaxes the program.
    /// </summary>
    public static VoltageLaw Add(
        LinearProgram program,
        StepVariables steps,
        FlowRows flows,
        Condition condition,
        Outage? outage,
        DeferredRows? deferred = null
    )
    {
        var law = new VoltageLaw(program, steps, condition, outage, deferred);
        foreach (var line in steps.Grid.Lines)
        {
            law.AddLine(line, flows.Net(line));
        }

        return law;
    }

    private static bool HasNegativeReactance(Grid grid) =>
        grid.Case.Lines.Any(line => line.Reactance < 0) || grid.Case.Steps.Any(step => step.Reactance < 0);

    private Circuits Scaled(Circuits circuits) => circuits.In(steps.Units, reactance);

    private (int From, int To) Ends(int line) => (grid.Graph.Tail(line), grid.NodeBuses[grid.Graph.Head(line)]);

    private double ScaledAngle(double angle) => angle / (steps.Units.Power * reactance);

    private double LargestShift(int line) =>
        condition.Shifts(line) is var (least, most) ? ScaledAngle(Math.Max(-least, most)) : 0;

    private double Wider(int line) => Math.Max(1, condition.LineAt(line).ReverseShare);

    /// <summary>The largest angle that some circuits allow.</summary>
    private double Span(int line, Circuits circuits) =>
        Math.Min(
            circuits.Angle * Wider(line),
            circuits.Susceptance == 0 ? Infinity : largestFlow / Math.Abs(circuits.Susceptance)
        );

    /// <summary>
    /// A line's independent parts, each with its choices: a staircase's levels, or standing and being replaced.
    /// </summary>
    private List<Choice[]> Parts(int line)
    {
        var period = condition.Period;
        var least = Circuits.Of(steps.Least, condition, line, outage);
        List<Choice[]> found = [];
        if (steps.Replaced(line, period) is { } replaced)
        {
            found.Add([new(Scaled(least), 1, [(replaced, -1)]), new(Circuits.None, 0, [(replaced, 1)])]);
        }

        foreach (var stairs in grid.StairsOf[line].Where(stairs => steps.Open(stairs, period).Any()))
        {
            // What stands is counted with the first part.
            var (whole, added, choices) = (found.Count == 0 ? least : Circuits.None, 0.0, new List<Choice>());
            var (low, high) = (steps.Least[stairs, period], steps.Most[stairs, period]);
            for (var level = low; level <= high; level++)
            {
                if (level > low)
                {
                    (whole, added) = (
                        whole + Circuits.Step(condition, stairs, level, outage),
                        added + Circuits.Uprating(condition, stairs, level, outage)
                    );
                }

                List<(int, double)> chosen = level > low ? [(steps[stairs, level, period], 1)] : [];
                chosen.AddRange(level < high ? [(steps[stairs, level + 1, period], -1)] : []);
                choices.Add(
                    new(Scaled(whole.Uprated(added, grid.LineAt(line).Reactance)), level == low ? 1 : 0, chosen)
                    {
                        Whole = Scaled(whole),
                    }
                );
            }

            // Upratings of circuits that stand leave the voltage law as it is.
            var isOne =
                found.Count == 0
                && condition.LineAt(line).Circuits > 0
                && steps.Open(stairs, period).All(stairs.Uprates);
            found.Add(isOne ? [choices[^1] with { Constant = 1, Chosen = [] }] : [.. choices]);
        }

        return found.Count > 0
            ? found
            :
            [
                [new(Scaled(least), 1, [])],
            ];
    }

    /// <summary>
    /// What the variables add to a line's links, or else what its divisible steps add to its other circuits.
    /// </summary>
    private List<(int Variable, double Factor)> Added(int line, bool toLinks)
    {
        var (period, terms) = (condition.Period, new List<(int Variable, double Factor)>());
        foreach (var stairs in grid.StairsOf[line])
        {
            foreach (var level in steps.Open(stairs, period))
            {
                var (variable, share) = steps.Share(stairs, level, period);
                var megawatts =
                    (toLinks ? Circuits.Step(condition, stairs, level, outage).Link : 0)
                    + (
                        toLinks == grid.LineAt(line).Reactance is null or 0
                            ? Circuits.Uprating(condition, stairs, level, outage)
                            : 0
                    );
                terms.AddRange(megawatts > 0 ? [(variable, share * megawatts / steps.Units.Power)] : []);
            }
        }

        var standing = parts[line - grid.Plants][0][0].Circuits.Link;
        return toLinks && standing > 0 && steps.Replaced(line, period) is { } replaced
            ? [.. terms, (replaced, -standing)]
            : terms;
    }

    private void AddLine(int line, IEnumerable<(int Variable, double Factor)> flow)
    {
        var ((from, to), own, reverse) = (Ends(line), parts[line - grid.Plants], condition.LineAt(line).ReverseShare);
        var (least, hasLinks) = (
            own[0][0].Circuits,
            own.Exists(part => Array.Exists(part, choice => choice.Circuits.Link > 0))
        );
        double Back(double limit) => reverse == 0 ? 0 : reverse * limit;

        if (
            own.TrueForAll(part =>
                Array.TrueForAll(part, choice => choice.Circuits is { Susceptance: 0, Angle: Infinity })
            )
        )
        {
            Links[line] = [.. flow];
            return;
        }

        // The angle that drives the circuits: the one across the line, less its phase shift.
        List<(int Variable, double Factor)> across = [(angles[from], 1), (angles[to], -1)];
        if (condition.Shifts(line) is var (low, high) && (low, high) != (0, 0))
        {
            across.Add((Shifts[line] = program.AddVariable(ScaledAngle(low), ScaledAngle(high)), -1));
        }

        List<(int Variable, double Factor)> carried = [];
        if (own is [[_]])
        {
            carried.AddRange(Times(across, least.Susceptance));
            if (least.Link > 0 || least.Susceptance == 0)
            {
                program.AddRow(-Back(least.Angle), least.Angle, Times(across, least.Susceptance < 0 ? -1 : 1));
            }
        }
        else
        {
            var span = own.Min(part => part.Max(choice => Span(line, choice.Circuits)));
            span = double.IsFinite(span) ? span : angleBounds.Between(from, to) + LargestShift(line);
            if (double.IsInfinity(span))
            {
                return;
            }

            if (
                own is [var only]
                && !hasLinks
                && reverse == 1
                && Added(line, toLinks: false).Count == 0
                && Array.TrueForAll(only, choice => choice.Circuits.Susceptance >= 0)
            )
            {
                Links[line] = [];
                AddHull(line, only, [.. flow], across, span);
                return;
            }

            own.ForEach(part => carried.AddRange(AddPart(part, across, span, Back)));
        }

        // A divisible step's rating is only as large as its share.
        if (
            (hasLinks || own is not [[_]])
            && Added(line, toLinks: false) is { Count: > 0 } uprating
            && Array.TrueForAll(own[0], choice => double.IsFinite(choice.Rating))
        )
        {
            var rating = own[0].SelectMany(choice => Times(choice.Chosen, choice.Rating)).Concat(uprating).ToList();
            program.AddRow(-Infinity, own[0][0].Rating, Merged([.. carried, .. Times(rating, -1)]));
            program.AddRow(-Back(own[0][0].Rating), Infinity, Merged([.. carried, .. Times(rating, reverse)]));
        }

        // The rest of the flow is what the links carry.
        List<(int Variable, double Factor)> linked = [.. flow, .. Times(carried, -1)];
        Links[line] = hasLinks ? linked : [];
        if (Added(line, toLinks: true) is not { Count: > 0 } links)
        {
            program.AddRow(-Back(least.Link), least.Link, linked);
            return;
        }

        program.AddRow(-Back(least.Link), Infinity, linked.Concat(Times(links, reverse)));
        program.AddRow(-Infinity, least.Link, linked.Concat(Times(links, -1)));
    }

    /// <summary>
    /// The same hull with no new variables. For each choice m, |flow − Bₘ × angle| is at most the sum over the choices
    /// l of λₗ × |Bₗ − Bₘ| × l's greatest angle. Those for what is not built today seldom bind, and can wait.
    /// </summary>
    private void AddHull(
        int line,
        Choice[] part,
        List<(int Variable, double Factor)> flow,
        List<(int Variable, double Factor)> across,
        double span
    )
    {
        void Within(List<(int Variable, double Factor)> terms, Func<Circuits, double> slope, bool canWait)
        {
            double Room(Choice choice) => slope(choice.Circuits) * Math.Min(span, choice.Circuits.Angle);

            var (constant, size) = (part.Sum(choice => choice.Constant * Room(choice)), part.Max(Room));
            List<(int Variable, double Factor)> room =
            [
                .. Merged(part.SelectMany(choice => Times(choice.Chosen, Room(choice))))
                    .Where(term => Math.Abs(term.Item2) > 1e-12 * size),
            ];
            if (room.Count == 0)
            {
                program.AddRow(-constant, constant, terms);
                return;
            }

            foreach (var sign in (ReadOnlySpan<double>)[1, -1])
            {
                if (canWait && deferred?.Defers(line) == true)
                {
                    deferred.Add(new([.. Times([.. room, .. Times(terms, sign)], 1 / size)], -constant / size, 0));
                }
                else
                {
                    program.AddRow(-constant, Infinity, [.. room, .. Times(terms, sign)]);
                }
            }
        }

        // With no circuit the row is the rating's, and the angle's bound follows from other lines.
        foreach (var own in part.Select(choice => choice.Circuits.Susceptance).Distinct().Where(each => each > 0))
        {
            Within(
                [.. flow, .. Times(across, -own)],
                circuits => Math.Abs(circuits.Susceptance - own),
                own != part[0].Circuits.Susceptance
            );
        }

        Within(
            [.. Times(across, part.Max(choice => choice.Circuits.Susceptance) is > 0 and var most ? most : 1)],
            _ => part.Max(choice => choice.Circuits.Susceptance) is > 0 and var most ? most : 1,
            part[0].Circuits.Susceptance == 0
        );
    }

    /// <summary>Splits the angle among a part's choices, and returns the flow through their circuits.</summary>
    private List<(int, double)> AddPart(
        Choice[] part,
        List<(int Variable, double Factor)> across,
        double span,
        Func<double, double> back
    )
    {
        List<(int, double)> sum = [.. Times(across, -1)],
            carried = [];
        foreach (var (circuits, constant, chosen) in part)
        {
            var (along, against) = (
                Math.Min(span, circuits.Angle),
                Math.Min(
                    span,
                    double.IsInfinity(circuits.Angle) && circuits.Susceptance == 0 ? Infinity : back(circuits.Angle)
                )
            );
            var (up, down) = circuits.Susceptance < 0 ? (against, along) : (along, against);
            var angle = program.AddVariable(-down, up);
            sum.Add((angle, 1));
            carried.Add((angle, circuits.Susceptance));

            // The angle is 0 unless this is the choice made.
            program.AddRow(-Infinity, constant * up, [(angle, 1), .. Times(chosen, -up)]);
            program.AddRow(-Infinity, constant * down, [(angle, -1), .. Times(chosen, -down)]);
        }

        program.AddRow(0, 0, sum);
        return carried;
    }

    private static IEnumerable<(int Variable, double Factor)> Times(
        IEnumerable<(int Variable, double Factor)> terms,
        double factor
    ) => terms.Select(term => (term.Variable, term.Factor * factor));

    private static IEnumerable<(int, double)> Merged(IEnumerable<(int Variable, double Factor)> terms) =>
        terms.GroupBy(term => term.Variable, (variable, alike) => (variable, alike.Sum(term => term.Factor)));

    /// <summary>A line that has a reactance but no known bound may join two islands at any angle.</summary>
    private double Widest(int line) =>
        parts[line - grid.Plants]
            .SelectMany(part => part)
            .Where(choice => choice.Circuits is not { Susceptance: 0, Angle: Infinity })
            .Select(choice => Span(line, choice.Circuits) + LargestShift(line))
            .DefaultIfEmpty()
            .Max();

    /// <summary>One thing that may stand in a part of a line, with every divisible step whole.</summary>
    /// <param name="Circuits">What stands.</param>
    /// <param name="Constant">With the terms, 1 if this is the choice made and otherwise 0.</param>
    /// <param name="Chosen">The terms.</param>
    private sealed record Choice(Circuits Circuits, double Constant, List<(int Variable, double Factor)> Chosen)
    {
        /// <summary>The same without the divisible steps.</summary>
        public Circuits Whole { get; init; }

        public double Rating => Whole.Susceptance == 0 ? 0 : Math.Abs(Whole.Susceptance) * Whole.Angle;
    }
}
