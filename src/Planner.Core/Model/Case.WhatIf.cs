namespace Planner;

// What-if changes. Each returns a new case, which passes through the same validation.
public sealed partial class Case
{
    /// <summary>The case with every demand multiplied. Fixed injections stay.</summary>
    /// <param name="factor">1.3 for a growth of 30%.</param>
    public Case ScaleLoad(double factor) =>
        factor < 0
            ? throw new CaseException([new("loads", null, "demand", $"The factor {Words.Number(factor)} is below 0.")])
            : With(
                loads: Loads.Select(row =>
                    Extremes(row, row.Demand).Most <= 0 ? row : row with { Demand = row.Demand * factor }
                )
            );

    /// <summary>The case with one price on all unserved load.</summary>
    /// <param name="cost">The cost of one MWh not served; null if all load must be served.</param>
    public Case WithShedCost(double? cost) => With(loads: Loads.Select(row => row with { ShedCost = cost }));

    /// <summary>
    /// The case without an element, its steps, its rules and its outages. A bus takes its plants, loads and lines with
    /// it, and whatever required the element loses its steps.
    /// </summary>
    /// <param name="element">The element's name.</param>
    /// <param name="kind">Needed only where two elements share the name.</param>
    public Case Without(string element, ElementKind? kind = null)
    {
        var gone = Names.Get(element, kind);
        bool Is(ElementKind each, string name) => gone.Kind == each && gone.Name == name;
        bool At(string bus) => Is(ElementKind.Bus, bus);

        var cutOff = Study.Conversions.Where(row => At(row.Bus)).Select(row => row.Generator).ToHashSet();
        var generators = Generators
            .Where(row => !Is(ElementKind.Generator, row.Name) && !At(row.Bus) && !cutOff.Contains(row.Name))
            .ToList();
        var lines = Lines.Where(row => !Is(ElementKind.Line, row.Name) && !At(row.From) && !At(row.To)).ToList();
        var buses = Buses.Where(row => !At(row.Name)).ToList();
        var storage = Storage.Where(row => !Is(ElementKind.Storage, row.Name) && !At(row.Bus)).Freeze();
        var left = new ElementNames(generators, lines, buses, storage, []);
        bool IsLeft(ElementId? each) => left.Contains(each!.Kind, each.Name);

        var (steps, rules) = Buildable(Steps.Where(row => left.Contains(KindOf(row), row.Element)));
        var terms = Study.Terms.Where(row => IsLeft(Names.Get(row.Element, row.Kind))).Freeze();
        var emptied = Study.Terms.Select(row => row.Limit).Except(terms.Select(row => row.Limit)).ToHashSet();
        var limits = Limits.Where(row =>
            !emptied.Contains(row.Name)
            && (row.Min > 0 || row.Carrier is null || generators.Exists(plant => plant.Carrier == row.Carrier))
        );
        var study = (Study with { Terms = terms }).WithLimits(limits) with
        {
            Rules = rules.Where(rule => IsLeft(Names.InRule(rule.Other))).Freeze(),
            Outages = Outages.Where(row => IsLeft(Names.InOutage(row.Element))).Freeze(),
            Storage = storage,
            Conversions = Study.Conversions.Where(row => left.Contains(ElementKind.Generator, row.Generator)).Freeze(),
        };
        return new(study, generators, Loads.Where(row => !At(row.Bus)), lines, steps, buses, Periods, Snapshots, Name)
        {
            ReaderWarnings = ReaderWarnings,
            Source = Source,
        };
    }

    /// <summary>The case with other settings, such as a discount rate.</summary>
    /// <param name="settings">The settings.</param>
    public Case WithSettings(CaseSettings settings) => With(study: Study with { Settings = settings });

    /// <summary>The case with these rules in place of its own.</summary>
    /// <param name="rules">The rules.</param>
    public Case WithRules(IEnumerable<ProjectRule> rules) => With(study: Study with { Rules = rules.Freeze() });

    /// <summary>The case with these limits in place of its own.</summary>
    /// <param name="limits">The limits.</param>
    public Case WithLimits(IEnumerable<SystemLimit> limits) => With(study: Study.WithLimits(limits));

    /// <summary>The case with this list of outages in place of its own.</summary>
    /// <param name="outages">The rows; none for the loss of each circuit.</param>
    public Case WithOutages(IEnumerable<OutageRow> outages) => With(study: Study with { Outages = outages.Freeze() });

    /// <summary>The case with one more store, at a bus that it has.</summary>
    /// <param name="store">The store.</param>
    public Case WithStore(Store store) =>
        With(
            steps: Steps.Select(row => row.Element == store.Name ? row with { Kind = KindOf(row) } : row),
            study: Study with
            {
                Storage = Storage.Append(store).Freeze(),
            }
        );

    /// <summary>
    /// The case on so many typical days, each weighted for those that it stands for. They include the peak and the
    /// hardest days. Each store then ends each day as it began it, so none can store for a season.
    /// </summary>
    /// <param name="days">With as many as the case has, it stays as it is.</param>
    public Case Cluster(int days)
    {
        new SolveOptions { Days = days }.Check();
        var all = new TypicalDays(this);
        return days >= all.Count ? this : all.Reduce(days, []);
    }

    /// <summary>The case with one of its scenarios certain, and the others gone.</summary>
    /// <param name="scenario">The scenario's name.</param>
    public Case InScenario(string scenario)
    {
        _ = ScenarioIndex(scenario);
        return Keeping(
            row => (row.Scenario ?? scenario) == scenario,
            Snapshots,
            Study.WithLimits(Limits.Where(row => (row.Scenario ?? scenario) == scenario)) with
            {
                Scenarios = new[] { new Scenario(scenario, 1) }.Freeze(),
            }
        );
    }

    /// <summary>
    /// The case with only some of its rows. An element that loses all of its own stays, with nothing standing.
    /// </summary>
    internal Case Keeping(Func<IScopedRow, bool> keeps, IEnumerable<Snapshot> snapshots, Study study)
    {
        IReadOnlyList<T> Kept<T>(IReadOnlyList<T> rows, Func<T, T> absent)
            where T : IScopedRow =>
            rows.GroupBy(row => row.Name)
                .SelectMany(own => own.Where(row => keeps(row)).DefaultIfEmpty(absent(own.First())))
                .Freeze();

        return new(
            study with
            {
                Storage = Kept(
                    study.Storage,
                    row => new(row.Name, row.Bus, 0, 0) { ChargeShare = 0, DischargeShare = 0 }
                ),
                Conversions = Kept(study.Conversions, row => new(row.Generator, row.Bus, 0)),
                Terms = Kept(study.Terms, row => new(row.Limit, row.Element, 0) { Kind = row.Kind }),
            },
            Kept(
                Generators,
                row => new(row.Name, row.Bus, 0) { MarginalCost = row.MarginalCost, Carrier = row.Carrier }
            ),
            Kept(Loads, row => new(row.Name, row.Bus, 0)),
            Kept(
                [.. Completed(Lines)],
                row => row with { Circuits = 0, Period = null, Snapshot = null, Scenario = null }
            ),
            Steps,
            Buses,
            Periods,
            snapshots,
            Name
        )
        {
            ReaderWarnings = ReaderWarnings,
            Source = Source,
        };
    }

    /// <summary>The case with one more line, between buses that it has.</summary>
    /// <param name="line">The line.</param>
    public Case WithLine(Line line) =>
        With(
            lines: Lines.Append(line),
            steps: Steps.Select(row => row.Element == line.Name ? row with { Kind = KindOf(row) } : row)
        );

    /// <summary>The case with an element's staircase, if it had one, replaced by these steps.</summary>
    /// <param name="element">The element's name.</param>
    /// <param name="steps">The MW and the cost of each step, in order.</param>
    /// <param name="kind">Needed only where two elements share the name.</param>
    public Case WithStaircase(
        string element,
        IEnumerable<(double Capacity, double Cost)> steps,
        ElementKind? kind = null
    )
    {
        var grown = Names.Get(element, kind);
        var (rows, rules) = Buildable(
            Steps
                .Where(row => row.Element != element || KindOf(row) != grown.Kind)
                .Concat(steps.Select(step => new StepRow(element, step.Capacity, step.Cost) { Kind = kind }))
        );
        return With(steps: rows, study: Study with { Rules = rules.Freeze() });
    }

    /// <summary>
    /// The case with more circuits like its own on offer for every line that has a limit above 0 and no staircase yet.
    /// </summary>
    /// <param name="count">How many may be added to each line.</param>
    /// <param name="price">The cost of one circuit of a line.</param>
    public Case WithParallelCircuits(int count, Func<Line, double> price)
    {
        var offered = Steps.Where(row => KindOf(row) == ElementKind.Line).Select(row => row.Element).ToHashSet();
        return With(
            steps: Steps.Concat(
                Corridors
                    .Where(line => line.Capacity is > 0 and < double.PositiveInfinity && !offered.Contains(line.Name))
                    .Select(line => new StepRow(line.Name, line.Capacity, price(line))
                    {
                        Count = count,
                        Kind = ElementKind.Line,
                    })
            )
        );
    }

    internal Case WithAllLoadFirm() => Loads.Any(row => row.ShedCost is not null) ? WithShedCost(null) : this;

    /// <summary>
    /// The case with the rows of some staircases changed, and without the steps that then cannot be built.
    /// </summary>
    internal Case WithStepsChanged(Func<ElementId, string?, IEnumerable<StepRow>, IEnumerable<StepRow>> change)
    {
        var (rows, rules) = Buildable(
            Steps
                .Where(row => row.Count > 0)
                .GroupBy(row => (Element: Names.Get(row.Element, row.Kind), row.Period))
                .SelectMany(rows => change(rows.Key.Element, rows.Key.Period, rows))
        );
        return With(steps: rows, study: Study with { Rules = rules.Freeze() });
    }

    private ElementKind KindOf(StepRow row) => Names.Get(row.Element, row.Kind).Kind;

    /// <summary>
    /// These steps but for those that require an element with none, and the rules that still say something.
    /// </summary>
    private (List<StepRow> Steps, List<ProjectRule> Rules) Buildable(IEnumerable<StepRow> rows)
    {
        List<StepRow> steps = [.. rows];
        bool Grows(string name) =>
            Names.InRule(name) is var element
            && steps.Exists(row => row.Count > 0 && row.Element == name && KindOf(row) == element!.Kind);

        while (
            Rules.FirstOrDefault(rule => rule.Kind == RuleKind.Requires && Grows(rule.Element) && !Grows(rule.Other))
                is { } broken
        )
        {
            steps.RemoveAll(row => Names.Get(row.Element, row.Kind) == Names.InRule(broken.Element));
        }

        return (
            steps,
            [.. Rules.Where(rule => Grows(rule.Element) && (rule.Kind == RuleKind.Replaces || Grows(rule.Other)))]
        );
    }

    internal Case With(
        IEnumerable<Load>? loads = null,
        IEnumerable<Line>? lines = null,
        IEnumerable<StepRow>? steps = null,
        Study? study = null
    ) =>
        new(study ?? Study, Generators, loads ?? Loads, lines ?? Lines, steps ?? Steps, Buses, Periods, Snapshots, Name)
        {
            ReaderWarnings = ReaderWarnings,
            Source = Source,
        };
}
