namespace Planner;

/// <summary>The master program: Eqs. 10, 13 and 15, and the subproblems' rows. Only elements in some row get variables.</summary>
internal sealed class Master(Grid grid, Offer[] offers, bool buyLate) : IDisposable
{
    private readonly LinearProgram program = LinearProgram.Continuous();
    private readonly Units units = Units.Of(grid);
    private readonly ILookup<int, int> offersOf = offers.Index().ToLookup(each => each.Item.Stairs.Element, each => each.Index);
    private readonly Dictionary<int, List<(int Offer, int Period, int Variable)>> purchases = [];
    private readonly Dictionary<Condition, int> runningCosts = [];
    private readonly List<(MasterRow Source, int Row)> rows = [];

    public double Value { get; private set; }

    public IEnumerable<MasterRow> Rows => rows.Select(row => row.Source);

    public void Add(MasterRow row)
    {
        var scale = row.Cut is null ? units.Money : units.Power;
        List<(int, double)> terms = [.. row.Elements.Zip(row.Weights).SelectMany(term => PurchasesOf(term.First)
            .Where(purchase => purchase.Period <= row.Condition.Period)
            .Select(purchase => (purchase.Variable, term.Second * units.Power / scale)))];
        if (row.Cut is null)
        {
            if (!runningCosts.TryGetValue(row.Condition, out var variable))
            {
                runningCosts[row.Condition] = variable = program.AddVariable(-LinearProgram.Infinity, LinearProgram.Infinity, 1);
            }

            terms.Add((variable, 1));
        }

        rows.Add((row, program.AddRow(row.Requirement / scale, LinearProgram.Infinity, terms)));
    }

    /// <summary>Returns u, the MW bought, by period and offer.</summary>
    public double[][] Solve(CancellationToken token)
    {
        double[][] bought = [.. grid.Factors.Select(_ => new double[offers.Length])];
        if (rows.Count > 0)
        {
            program.SolveToOptimum(token);
            Value = program.Value * units.Money;
            foreach (var (offer, period, variable) in purchases.Values.SelectMany(each => each))
            {
                bought[period][offer] = Math.Max(0, program.ValueOf(variable) * units.Power);
            }
        }

        return bought;
    }

    /// <summary>What the last solution takes a condition's running cost to be.</summary>
    public double RunningCost(Condition condition) =>
        runningCosts.TryGetValue(condition, out var variable) ? program.ValueOf(variable) * units.Money : 0;

    /// <summary>The rows that hold the last solution up, each with its dual value.</summary>
    public List<(MasterRow Row, double Dual)> Binding() => [.. rows
        .Select(row => (row.Source, Dual: program.Dual(row.Row) * (row.Source.Cut is null ? 1 : units.Money / units.Power)))
        .Where(row => row.Dual > 0)];

    public void Dispose() => program.Dispose();

    private List<(int Offer, int Period, int Variable)> PurchasesOf(int element)
    {
        if (purchases.TryGetValue(element, out var made))
        {
            return made;
        }

        purchases[element] = made = [];
        foreach (var index in offersOf[element])
        {
            var (offer, start) = (offers[index], made.Count);
            var limit = units.OfWatts(offer.Capacity);
            for (var period = offer.First; period <= offer.Stairs.Last; period++)
            {
                var cost = units.OfUnitCost(offer.UnitCost * grid.Factors[period]);
                var tieBreak = buyLate ? 1e-6 * (grid.Periods - period) * Math.Max(cost, 0.1) : 0;
                made.Add((index, period, program.AddVariable(0, limit, cost + tieBreak)));
            }

            if (made.Count > start + 1)
            {
                program.AddRow(-LinearProgram.Infinity, limit, made.Skip(start).Select(purchase => (purchase.Variable, 1.0)));
            }
        }

        return made;
    }
}
