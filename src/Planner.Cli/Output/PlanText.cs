using static Planner.Formats.PlanJsonWriter;

namespace Planner.Cli;

/// <summary>A plan for people to read: the iterations, the builds, the cost and how good it is.</summary>
internal static class PlanText
{
    private const int MostBuildsNamed = 8;
    private const int MostOutagesNamed = 20;

    public static void Print(Case system, Plan plan, Terminal terminal)
    {
        terminal.Paragraph(system.ToString());
        switch (plan.Status)
        {
            case PlanStatus.Infeasible:
                terminal.Paragraph($"No plan exists under {Model(plan.Physics, plan.NMinusOne, plan.Security)}.");
                terminal.List([.. plan.Bottlenecks.Select(bottleneck => bottleneck.Message)]);
                break;
            case PlanStatus.Unknown:
                terminal.Paragraph(
                    "Stopped before a plan was found, with no proof that there is none. "
                        + "Allow more time with --seconds."
                );
                break;
            default:
                PrintIterations(system, plan, terminal);
                PrintBuilds(system, plan, terminal);
                PrintCosts(plan.Costs, terminal);
                PrintScenarios(plan.Scenarios, terminal);
                PrintLimits(system, plan.Limits, terminal);
                PrintSkipped(plan.SkippedOutages, terminal);
                terminal.Paragraph(Verdict(system, plan));
                PrintUnderDC(plan.HoldsUnderDC, terminal);
                break;
        }
    }

    public static string Model(Physics physics, bool nMinusOne, Security security) =>
        (physics == Physics.DC ? "DC power flow" : "the transport model")
        + (
            security != Security.None ? $" with {Name(security)} security"
            : nMinusOne ? " with N-1"
            : ""
        );

    public static string Money(double amount, Case system) =>
        $"{Terminal.Figure(amount)} {system.Settings.Currency}".TrimEnd();

    public static void PrintUnderDC(bool? holds, Terminal terminal) =>
        terminal.Paragraph(
            holds == true
                ? "It also holds under DC power flow."
                : "It does not hold under DC power flow: 'verify --physics dc' says where.",
            holds is not null
        );

    public static void PrintSkipped(IReadOnlyList<string> outages, Terminal terminal) =>
        terminal.Paragraph(
            $"Outages left out, as they split today's grid: {string.Join(", ", outages.Take(MostOutagesNamed))}"
                + (
                    outages.Count > MostOutagesNamed
                        ? $" and {outages.Count - MostOutagesNamed} more; --json lists them all."
                        : "."
                ),
            outages.Count > 0
        );

    public static void PrintLimits(Case system, IReadOnlyList<LimitUse> uses, Terminal terminal)
    {
        var limits = system.Limits.ToDictionary(limit => limit.Name);
        static string Bound(double? value) => value is { } given ? Terminal.Figure(given) : "";

        terminal.Paragraph("Limits", uses.Count > 0);
        terminal.Table(
            uses,
            new("Limit", use => use.Name),
            new("Kind", use => Name(limits[use.Name].Kind)),
            new("Period", use => limits[use.Name].Period ?? "all"),
            system.Limits.Any(limit => limit.Min is not null) ? new("Min", use => Bound(limits[use.Name].Min)) : null,
            new("Max", use => Bound(limits[use.Name].Max)),
            new("Use", use => use.Value),
            new("Price", use => use.Price)
        );
    }

    public static void PrintScenarios(IReadOnlyList<ScenarioCost> scenarios, Terminal terminal)
    {
        terminal.Paragraph("Cost by scenario", scenarios.Count > 0);
        terminal.Table(
            scenarios,
            new("Scenario", row => row.Name),
            new("Probability", row => row.Probability),
            new("Running", row => row.Costs.Total - row.Costs.Construction),
            new("Total", row => row.Costs.Total)
        );
    }

    /// <summary>Prints the parts of a cost, unless it is all construction.</summary>
    public static void PrintCosts(CostParts costs, Terminal terminal)
    {
        (string Part, double Cost)[] running =
        [
            ("Generation", costs.Generation),
            ("Carriage", costs.Carriage),
            ("Unserved load", costs.UnservedLoad),
        ];
        if (running.Any(part => part.Cost != 0))
        {
            terminal.Paragraph("Cost in parts");
            terminal.Table<(string Part, double Cost)>(
                [
                    ("Construction", costs.Construction),
                    .. running.Where(part => part.Cost != 0),
                    ("Total", costs.Total),
                ],
                new("Part", row => row.Part),
                new("Cost", row => row.Cost)
            );
        }
    }

    /// <summary>The paper's Table 2: what each iteration builds in each period, and its cost.</summary>
    private static void PrintIterations(Case system, Plan plan, Terminal terminal)
    {
        var cheapest = plan.Iterations.MinBy(iteration => iteration.Cost);
        var caveat = plan is { Physics: Physics.Transport, NMinusOne: false, Security: Security.None }
            ? ""
            : ", under the transport model and with no outages";
        terminal.Paragraph($"Iterations of the paper's method{caveat}", cheapest is not null);
        terminal.Table(
            plan.Iterations,
            [
                new("Iteration", iteration => iteration.Number),
                .. system.Periods.Select(period => new Field<IterationSummary>(
                    system.Periods.Count > 1 ? $"Built in {period.Name}" : "Built",
                    iteration => Named([.. iteration.Builds.Where(build => build.Period == period.Name)])
                )),
                new("Cost", iteration => iteration.Cost),
                new(
                    "",
                    iteration =>
                        !ReferenceEquals(iteration, cheapest) ? ""
                        : plan.Method == Method.Iterate ? "adopted"
                        : "cheapest"
                ),
            ]
        );
    }

    public static string Named(List<Build> builds) =>
        builds.Count switch
        {
            0 => "-",
            > MostBuildsNamed => $"{builds.Count} elements",
            _ => string.Join(
                ", ",
                builds.Select(build => build.Steps > 1 ? $"{build.Element} ×{build.Steps}" : build.Element)
            ),
        };

    private static void PrintBuilds(Case system, Plan plan, Terminal terminal)
    {
        var sites = system
            .LinesAt()
            .Select(line => (new ElementId(ElementKind.Line, line.Name), $"{line.From} – {line.To}"))
            .Concat(
                system
                    .Generators.DistinctBy(plant => plant.Name)
                    .Select(plant => (new ElementId(ElementKind.Generator, plant.Name), plant.Bus))
            )
            .Concat(
                system
                    .Storage.DistinctBy(store => store.Name)
                    .Select(store => (new ElementId(ElementKind.Storage, store.Name), store.Bus))
            )
            .ToDictionary();
        var isDiscounted =
            system.Settings.DiscountRate is not null
            || system.Steps.Any(step => step.Lifetime is not null || step.AnnualCost > 0);
        terminal.Paragraph(plan.Builds.Count > 0 ? "The plan" : "The plan builds nothing.");
        terminal.Table(
            plan.Builds,
            system.Periods.Count > 1 ? new("Period", build => build.Period) : null,
            new("Kind", build => Name(build.Kind)),
            new("Element", build => build.Element),
            new("Buses", build => sites.GetValueOrDefault(new(build.Kind, build.Element), build.Element)),
            new("Steps", build => build.Steps),
            new("MW", build => build.Capacity),
            isDiscounted ? new("Outlay", build => build.Outlay ?? double.NaN) : null,
            new(isDiscounted ? "Present cost" : "Cost", build => build.Cost)
        );
    }

    private static string Verdict(Case system, Plan plan)
    {
        var cost =
            $"Cost {Money(plan.Cost, system)}, verified under {Model(plan.Physics, plan.NMinusOne, plan.Security)}.";
        return plan.Status == PlanStatus.Optimal ? $"{cost} Proved optimal."
            : !double.IsFinite(plan.Gap) ? $"{cost} No lower bound is known."
            : $"{cost} Lower bound {Terminal.Figure(plan.LowerBound)}: "
                + $"a gap of {Terminal.Figure(Math.Round(100 * plan.Gap, plan.Gap < 1e-3 ? 4 : 2))}%.";
    }

    public static string Describe(Progress now)
    {
        var gap = new Plan { Cost = now.Cost, LowerBound = now.LowerBound }.Gap;
        return (double.IsFinite(now.Cost) ? $"best plan {Terminal.Figure(now.Cost)}" : "looking for a first plan")
            + (double.IsFinite(now.LowerBound) ? $", lower bound {Terminal.Figure(now.LowerBound)}" : "")
            + (double.IsFinite(gap) ? $", gap {Terminal.Figure(Math.Round(100 * gap, 2))}%" : "");
    }
}
