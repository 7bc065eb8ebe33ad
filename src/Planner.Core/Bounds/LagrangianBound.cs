using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// A bound for grids too large for the master program. What stands obeys the voltage law, and whatever may be built is
/// a link or a plant beside it, rented by the MW. Each condition pays a share of the rent and is then run by itself.
/// Any shares that add up to no more than the rent give a bound, and they move towards the conditions that use the
/// most.
/// </summary>
internal sealed class LagrangianBound
{
    private readonly Grid grid;
    private readonly Grid relaxed;
    private readonly Offer[] offers;
    private readonly (Condition Condition, DcProgram Program)[] runs;

    // By run and offer: the price of a MW, the MW used, and the price below which more would be.
    private readonly double[][] prices;
    private readonly double[][] used;
    private readonly double[][] worth;
    private int round;
    private int next;
    private double sum;

    public LagrangianBound(Problem problem)
    {
        grid = problem.Grid;
        var (source, taken) = (grid.Case, grid.Elements.Select(element => element.Name).ToHashSet());
        Stairs[] all =
        [
            .. grid.Stairs.Where(stairs =>
                stairs.Top > 0 && (stairs.Element < grid.Plants || grid.IsLine(stairs.Element))
            ),
        ];
        var names = all.ToDictionary(
            stairs => grid.Elements[stairs.Element],
            stairs =>
                (
                    Name: Enumerable.Range(0, int.MaxValue).Select(at => $"{stairs.Index} {at}").First(taken.Add),
                    Size: Watts.InMegawatts(stairs.Capacity[stairs.Top])
                )
        );
        var lines = source
            .Lines.Select(row => names.ContainsKey(new(ElementKind.Line, row.Name)) ? row with { FlowCost = 0 } : row)
            .ToList();

        // Substations and flow costs count a line's net flow, which its two parts no longer show.
        relaxed = new(
            new Case(
                source.Study.WithLimits([]) with
                {
                    Rules = Study.None.Rules,
                    Outages = Study.None.Outages,
                },
                [
                    .. source.Generators,
                    .. source.Generators.SelectMany(
                        IEnumerable<Generator> (row) =>
                            names.TryGetValue(new(ElementKind.Generator, row.Name), out var own)
                                ? [row with { Name = own.Name, Capacity = own.Size }]
                                : []
                    ),
                ],
                source.Loads,
                [
                    .. lines,
                    .. lines.SelectMany(
                        IEnumerable<Line> (row) =>
                            names.TryGetValue(new(ElementKind.Line, row.Name), out var own)
                                ? [new(own.Name, row.From, row.To, own.Size) { OneWay = row.OneWay }]
                                : []
                    ),
                ],
                [],
                source.Buses.Select(bus => new Bus(bus.Name)),
                source.Periods,
                source.Snapshots,
                source.Name
            )
        );
        var layout = new Problem(relaxed, Physics.DC, false).Network;
        var places = relaxed.Elements.Index().ToDictionary(each => each.Item, each => each.Index);
        offers = Array.ConvertAll(
            all,
            stairs =>
            {
                var element = places[
                    grid.Elements[stairs.Element] with
                    {
                        Name = names[grid.Elements[stairs.Element]].Name,
                    }
                ];
                return new Offer(
                    stairs,
                    element,
                    relaxed.IsLine(element)
                        ? [layout.Links[element - relaxed.Plants], layout.Links[element - relaxed.Plants] + 1]
                        : [element]
                );
            }
        );
        runs =
        [
            .. Problem.CoreConditions(grid).Select(each => (relaxed.Conditions[each.Index], new DcProgram(layout))),
        ];
        prices = Array.ConvertAll(
            runs,
            run => Array.ConvertAll(offers, offer => Rent(offer.Stairs, run.Condition.Period))
        );
        (used, worth) = (
            Array.ConvertAll(runs, _ => new double[offers.Length]),
            Array.ConvertAll(runs, _ => new double[offers.Length])
        );
    }

    public long Work => runs.Sum(run => run.Program.Simplex.Basis.Work);

    public bool IsSpent { get; private set; }

    public static bool Supports(Problem problem) =>
        problem is { IsDC: true, Grid: { HasPlainOperation: true, Stairs.Length: > 0 } grid }
        && Problem.CoreConditions(grid).Length <= SearchParameters.MostRentedConditions
        && Array.TrueForAll(
            grid.Stairs,
            stairs =>
                stairs.Source.Period is null
                && stairs.Capacity[^1] <= Limits.Power * Watts.PerMegawatt
                && Enumerable.Range(0, grid.Periods).All(period => Rent(stairs, period) >= 0)
        )
        // A plant with no row for some condition still runs its steps there.
        && grid.Case.Generators.GroupBy(row => row.Name)
            .All(own =>
                grid.Case.Names.StepsOf[new(ElementKind.Generator, own.Key)].Any() is false
                || own.Any(row => !row.IsScoped())
                || own.Count() >= grid.Case.Snapshots.Count
            );

    /// <summary>
    /// Runs the next condition. After the last it returns the round's bound, and shares the rents anew.
    /// </summary>
    public double? Step(CancellationToken token)
    {
        IsSpent = !Run(next, token);
        if (IsSpent || ++next < runs.Length)
        {
            return null;
        }

        // At first each condition pays the whole rent, which shows what it needs but is no bound.
        var isAlone = runs.Length == grid.Periods;
        double? bound = round > 0 || isAlone ? sum - (1e-6 * Math.Abs(sum)) : null;
        foreach (var period in runs.Index().GroupBy(each => each.Item.Condition.Period, each => each.Index))
        {
            int[] own = [.. period];
            for (var offer = 0; offer < offers.Length; offer++)
            {
                Share(offer, own, Rent(offers[offer].Stairs, period.Key));
            }
        }

        (next, sum, IsSpent) = (0, 0, isAlone || ++round > SearchParameters.MostRentRounds);
        return bound;
    }

    /// <summary>The least that a MW of a staircase costs to have in a period and not before.</summary>
    private static double Rent(Stairs stairs, int period)
    {
        var (total, least) = (0.0, double.MaxValue);
        for (var level = 1; level <= stairs.TopAt(period); level++)
        {
            total += stairs.Rent(level, period);
            least = Math.Min(least, total / Watts.InMegawatts(stairs.Capacity[level]));
        }

        return least < double.MaxValue ? least : 0;
    }

    private bool Run(int at, CancellationToken token)
    {
        var (condition, program) = runs[at];
        var simplex = program.Simplex;
        if (round == 0)
        {
            // Another condition's basis is a better start than none.
            if (at > 0)
            {
                program.CopyFrom(runs[at - 1].Program, withSolution: true);
            }

            program.Prepare(new(relaxed), condition);
        }

        foreach (var (index, (stairs, element, columns)) in offers.Index())
        {
            var (share, size) = (
                condition.Share(element),
                Watts.InMegawatts(stairs.Capacity[stairs.TopAt(condition.Period)])
            );
            foreach (var column in columns)
            {
                simplex.Costs[column] = condition.Cost(element) + (share > 0 ? prices[at][index] / share : 0);
                simplex.Upper[column] = column > columns[0] && condition.LineAt(element).OneWay ? 0 : share * size;
            }
        }

        if (simplex.Solve(token) != Outcome.Optimal)
        {
            return false;
        }

        sum += Dense.Dot(simplex.Costs, simplex.Values.AsSpan(0, simplex.Costs.Length));
        foreach (var (index, (_, element, columns)) in offers.Index())
        {
            var share = condition.Share(element);
            used[at][index] = share > 0 ? columns.Sum(column => simplex.Values[column]) / share : 0;
            worth[at][index] = Math.Clamp(
                prices[at][index] - (share * columns.Min(simplex.ReducedCost)),
                0,
                prices[at][index]
            );
        }

        return true;
    }

    /// <summary>
    /// A condition that uses none need pay only what it would be worth there, and one that uses little pays less.
    /// </summary>
    private void Share(int offer, int[] own, double rent)
    {
        var most = own.Max(at => used[at][offer]);
        var step = round == 0 ? 1 : SearchParameters.RentStep / (1 + (round / 8.0));
        double Lead(int at) =>
            most > 1e-6 ? Math.Pow(used[at][offer] / most, 4) : 0.02 + (worth[at][offer] / (rent + double.Epsilon));

        double Kept(int at) =>
            used[at][offer] > 1e-6
                ? prices[at][offer] * (1 - (step * (1 - (used[at][offer] / most))))
                : worth[at][offer] + ((1 - step) * (prices[at][offer] - worth[at][offer]));

        var (kept, leads) = (own.Sum(Kept), own.Sum(Lead));
        foreach (
            var (at, price) in Array.ConvertAll(
                own,
                at => (at, kept > rent ? Kept(at) * rent / kept : Kept(at) + ((rent - kept) * Lead(at) / leads))
            )
        )
        {
            prices[at][offer] = price;
        }
    }

    /// <summary>A staircase, with the element and the columns that stand for it in the relaxed grid.</summary>
    private sealed record Offer(Stairs Stairs, int Element, int[] Columns);
}
