global using Terms = System.Collections.Generic.IEnumerable<(
    Google.OrTools.LinearSolver.Variable Variable,
    double Factor
)>;
using Google.OrTools.LinearSolver;

namespace Planner.Benchmarks;

/// <summary>
/// A circuit, or a step of a plant or a bus, with the binary that says whether it stands; none if it always does.
/// </summary>
internal sealed record Piece(double Capacity, double? Reactance, Variable? Stands = null);

/// <summary>
/// The integer program that a user of a general solver would write from a case's tables: one binary for each step and
/// period, and one copy of the grid for each period, snapshot and outage.
/// </summary>
internal sealed class PlainProgram
{
    private readonly Solver solver;
    private readonly ILookup<ElementId, (Staircase Staircase, Variable?[][] Stands)> offers;

    public PlainProgram(Solver solver, Case system, Rules rules)
    {
        (this.solver, Case) = (solver, system);
        offers = system.Staircases.ToLookup(
            each => new ElementId(each.Kind, each.Element),
            each => (each, Binaries(each))
        );
        foreach (var (period, when) in system.Periods.Index())
        {
            foreach (var snapshot in system.Snapshots)
            {
                var (plants, loads) = (
                    system.GeneratorsAt(when.Name, snapshot.Name),
                    system.LoadsAt(when.Name, snapshot.Name)
                );
                List<Piece>[] circuits = [.. system.Lines.Select(line => Circuits(line, period))];
                new GridCopy(this, period, when.CostFactor * when.Years * snapshot.Hours).Write(
                    plants,
                    loads,
                    circuits,
                    rules.Physics
                );
                foreach (var left in rules.NMinusOne ? Outages(circuits) : [])
                {
                    new GridCopy(this, period, 0).Write(plants, loads, left, rules.Physics);
                }
            }
        }

        solver.Objective().SetMinimization();
    }

    public Case Case { get; }

    public Variable AddVariable(double least, double most, double cost = 0, bool whole = false)
    {
        var variable = solver.MakeVar(least, most, whole, "");
        solver.Objective().SetCoefficient(variable, cost);
        return variable;
    }

    public void AddRow(double least, double most, params Terms terms)
    {
        var row = solver.MakeConstraint(least, most);
        foreach (var (variable, factor) in terms)
        {
            row.SetCoefficient(variable, factor);
        }
    }

    /// <summary>The steps of an element that can stand in a period.</summary>
    public List<Piece> Steps(ElementKind kind, string name, int period) =>
        [
            .. offers[new(kind, name)]
                .SelectMany(offer =>
                    offer.Staircase.Steps.Zip(offer.Stands[period], (step, stands) =>
                        new Piece(step.Capacity, step.Reactance, stands)
                    )
                )
                .Where(piece => piece.Stands is not null),
        ];

    /// <summary>The grid without one circuit, for each different circuit of each line.</summary>
    private static IEnumerable<List<Piece>[]> Outages(List<Piece>[] circuits) =>
        circuits.SelectMany(
            (own, line) =>
                own.Index()
                    .DistinctBy(each => (each.Item.Capacity, each.Item.Reactance))
                    .Select(lost =>
                        circuits
                            .Select((each, at) => at == line ? [.. own.Where((_, index) => index != lost.Index)] : each)
                            .ToArray()
                    )
        );

    private List<Piece> Circuits(Line line, int period) =>
        [
            .. Enumerable.Repeat(new Piece(line.Capacity, line.Reactance), line.Circuits),
            .. Steps(ElementKind.Line, line.Name, period),
        ];

    /// <summary>Whether each step stands, by period: no sooner than the step before it, and for good.</summary>
    private Variable?[][] Binaries(Staircase staircase)
    {
        var periods = Case.Periods.ToList();
        int IndexOf(string? name, int otherwise) =>
            name is null ? otherwise : periods.FindIndex(period => period.Name == name);

        var (first, last) = (IndexOf(staircase.Period, 0), IndexOf(staircase.Period, periods.Count - 1));
        Variable?[][] stands = [.. periods.Select(_ => new Variable?[staircase.Steps.Count])];
        foreach (var (index, step) in staircase.Steps.Index())
        {
            first = Math.Max(first, IndexOf(step.Earliest, 0));
            for (var period = first; period <= last; period++)
            {
                var cost =
                    step.Cost * (periods[period].CostFactor - (period < last ? periods[period + 1].CostFactor : 0));
                var made = stands[period][index] = AddVariable(0, 1, cost, whole: true);
                if (index > 0)
                {
                    AddRow(0, double.PositiveInfinity, (stands[period][index - 1]!, 1), (made, -1));
                }

                if (period > first)
                {
                    AddRow(0, double.PositiveInfinity, (made, 1), (stands[period - 1][index]!, -1));
                }
            }
        }

        Array.Fill(stands, stands[last], last, periods.Count - last);
        return stands;
    }
}
