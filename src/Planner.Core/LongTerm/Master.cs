using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.LongTerm;

/// <summary>
/// The master program: Eqs. 10, 13 and 15, and the subproblems' rows. Only elements in some row get variables.
/// </summary>
internal sealed class Master(Grid grid, Offer[] offers, bool buyLate, Units units) : IDisposable
{
    private const int IdleRounds = 4;

    private readonly OrToolsProgram program = LinearProgram.Continuous();
    private readonly ILookup<int, int> offersOf = offers
        .Index()
        .ToLookup(each => each.Item.Stairs.Element, each => each.Index);
    private readonly Dictionary<int, List<(int Offer, int Period, int Variable)>> purchases = [];
    private readonly Dictionary<Condition, int> runningCosts = [];
    private readonly Dictionary<object, Entry> rows = [];
    private readonly List<int> unordered = [];
    private double valueAtRetirement = double.NegativeInfinity;

    public double Value { get; private set; }

    /// <summary>The effort of the last solve.</summary>
    public long Work { get; private set; }

    /// <summary>Adds a row; false if it is there already.</summary>
    public bool Add(MasterRow row)
    {
        if (rows.ContainsKey(row.Key))
        {
            return false;
        }

        var scale = row.Cut is null ? units.Money : units.Power;
        List<(int, double)> terms =
        [
            .. row
                .Elements.Zip(row.Weights)
                .SelectMany(term =>
                    PurchasesOf(term.First)
                        .Where(purchase =>
                            purchase.Period == Math.Min(row.Condition.Period, offers[purchase.Offer].Stairs.Last)
                        )
                        .Select(purchase => (purchase.Variable, term.Second * units.Power / scale))
                ),
        ];
        if (row.Cut is null)
        {
            if (!runningCosts.TryGetValue(row.Condition, out var variable))
            {
                runningCosts[row.Condition] = variable = program.AddVariable(
                    -LinearProgram.Infinity,
                    LinearProgram.Infinity,
                    1
                );
            }

            terms.Add((variable, 1));
        }

        rows[row.Key] = new(
            row,
            program.AddRow(row.Requirement / scale, LinearProgram.Infinity, terms),
            terms.ConvertAll(term => term.Item1)
        );
        return true;
    }

    /// <summary>Returns u, the MW bought, by period and offer.</summary>
    public double[][] Solve(CancellationToken token)
    {
        double[][] bought = [.. grid.Factors.Select(_ => new double[offers.Length])];
        if (rows.Count > 0)
        {
            do
            {
                program.SolveToOptimum(token);
            } while (Order());

            (Value, Work) = (program.Value * units.Money, program.Work);
            foreach (var (offer, period, variable) in purchases.Values.SelectMany(each => each))
            {
                var before = period > offers[offer].First ? program.ValueOf(variable - 1) : 0;
                bought[period][offer] = Math.Max(0, (program.ValueOf(variable) - before) * units.Power);
            }

            foreach (var entry in rows.Values)
            {
                entry.Dual = program.Dual(entry.Row) * (entry.Source.Cut is null ? 1 : units.Money / units.Power);
                entry.Idle = entry.Dual > 0 ? 0 : entry.Idle + 1;
            }
        }

        return bought;
    }

    /// <summary>What the last solution takes a condition's running cost to be.</summary>
    public double RunningCost(Condition condition) =>
        runningCosts.TryGetValue(condition, out var variable) ? program.ValueOf(variable) * units.Money : 0;

    /// <summary>The rows that hold the last solution up, each with its dual value.</summary>
    public List<(MasterRow Row, double Dual)> Binding() =>
        [.. rows.Values.Where(entry => entry.Dual > 0).Select(entry => (entry.Source, entry.Dual))];

    /// <summary>
    /// Takes out the rows that have long been idle, as each is long and slows every solve. It does so only after the
    /// value has risen, so that rows cannot go out and come back for ever.
    /// </summary>
    public void Retire()
    {
        if (Value - valueAtRetirement > 1e-7 * Math.Abs(Value))
        {
            valueAtRetirement = Value;
            foreach (var (key, entry) in rows.Where(each => each.Value.Idle > IdleRounds).ToList())
            {
                program.Empty(entry.Row, entry.Variables);
                rows.Remove(key);
            }
        }
    }

    public void Dispose() => program.Dispose();

    /// <summary>
    /// Adds the rows U(k) ≥ U(k − 1) that the solution breaks; most never are. False if there are none.
    /// </summary>
    private bool Order()
    {
        var falling = unordered.FindAll(variable => program.ValueOf(variable) < program.ValueOf(variable - 1) - 1e-9);
        falling.ForEach(variable => program.AddRow(0, LinearProgram.Infinity, (variable, 1), (variable - 1, -1)));
        unordered.RemoveAll(falling.ToHashSet().Contains);
        return falling.Count > 0;
    }

    private List<(int Offer, int Period, int Variable)> PurchasesOf(int element)
    {
        if (purchases.TryGetValue(element, out var made))
        {
            return made;
        }

        purchases[element] = made = [];
        foreach (var index in offersOf[element])
        {
            var offer = offers[index];
            double Price(int period)
            {
                var cost = period > offer.Stairs.Last ? 0 : units.OfUnitCost(offer.Price(period));
                return cost
                    + (
                        buyLate && period <= offer.Stairs.Last
                            ? 1e-6 * (grid.Periods - period) * Math.Max(cost, 0.1)
                            : 0
                    );
            }

            // The variables are the sums U(k), so that a cut needs one term for an offer and not one for each period.
            for (var period = offer.First; period <= offer.Stairs.Last; period++)
            {
                var variable = program.AddVariable(0, units.OfWatts(offer.Capacity), Price(period) - Price(period + 1));
                made.Add((index, period, variable));
                if (period > offer.First)
                {
                    unordered.Add(variable);
                }
            }
        }

        return made;
    }

    private sealed record Entry(MasterRow Source, int Row, List<int> Variables)
    {
        public double Dual { get; set; }

        public int Idle { get; set; }
    }
}
