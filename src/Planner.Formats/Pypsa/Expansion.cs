namespace Planner.Formats;

/// <summary>What stands of a component and the steps on offer, in the unit of its nominal size.</summary>
/// <param name="Standing">By scenario.</param>
/// <param name="Steps">They name no element yet.</param>
internal sealed record Size(double[] Standing, List<StepRow> Steps)
{
    public bool IsExtendable { get; init; }
}

/// <summary>Turns PyPSA's nominal sizes into what stands, and its extendable ones into staircases.</summary>
/// <param name="network">The network.</param>
/// <param name="peakLoad">The greatest total load, by which a size with no limit is given one.</param>
internal sealed class Expansion(PypsaNetwork network, double peakLoad)
{
    private const int MostAssumedSteps = 100;
    private const int MostAssumedModules = 1000;

    private readonly Timeline timeline = network.Timeline;
    private readonly ReadOptions options = network.Options;
    private int unsized;
    private int uncounted;
    private int offered;
    private int unlimited;

    /// <summary>The MW that stand in for no limit: far above any use, but not beyond a solver's precision.</summary>
    private double Unlimited =>
        Math.Min(Limits.Power, Math.Pow(10, Math.Ceiling(Math.Log10(Math.Max(peakLoad, 1))) + 3));

    public static bool IsExtendable(Component component, string nominal) =>
        component.Row.Flag($"{nominal}_extendable") == true;

    /// <summary>What PyPSA charges for one unit of size in each period, as expected over the scenarios.</summary>
    public double CapitalCost(Component component)
    {
        var (capital, overnight, fixedCosts) = (
            component.Fixed("capital_cost", 0),
            component.Fixed("overnight_cost", double.NaN),
            component.Fixed("fom_cost", 0)
        );
        var (rates, lifetimes) = (
            component.Fixed("discount_rate", double.NaN),
            component.Fixed("lifetime", double.PositiveInfinity)
        );
        double Cost(int at)
        {
            if (!double.IsNaN(overnight[at]) && !(rates[at] >= 0 && lifetimes[at] > 0))
            {
                component.Row.Fault(
                    "discount_rate",
                    "An overnight_cost needs a discount_rate of 0 or more, and a lifetime above 0."
                );
                return 0;
            }

            return fixedCosts[at]
                + (
                    double.IsNaN(overnight[at])
                        ? capital[at]
                        : overnight[at] * Calendar.Annuity(rates[at], lifetimes[at]) * timeline.Years
                );
        }

        var costs = Enumerable.Range(0, capital.Length).Select(Cost).ToList();
        return costs.Distinct().Count() == 1
            ? costs[0]
            : costs.Select((cost, at) => cost * timeline.Probability(at)).Sum();
    }

    /// <param name="component">The component.</param>
    /// <param name="nominal">The name of its size.</param>
    /// <param name="scale">Our MW for each unit of it.</param>
    /// <param name="usable">The share of a unit that can typically be used.</param>
    /// <param name="needed">The sizes between which its set points can be met.</param>
    public Size Of(
        Component component,
        string nominal,
        double scale,
        double usable = 1,
        (double Least, double Most)? needed = null
    )
    {
        var standing = component.Fixed(nominal, 0);
        unlimited += standing.Max() * scale > Limits.Power ? 1 : 0;
        return Of(
            component,
            nominal,
            Array.ConvertAll(standing, size => size * scale > Limits.Power ? Ceiling(nominal, scale) : size),
            scale,
            usable,
            needed
        );
    }

    /// <summary>The same for what becomes a line, which may have no limit, or the rating of its type.</summary>
    public Size OfBranch(Component component, string nominal, double scale, double usable, double? rating) =>
        Of(
            component,
            nominal,
            Array.ConvertAll(component.Fixed(nominal, 0), size => rating ?? size),
            scale,
            usable,
            null
        );

    private double Ceiling(string nominal, double scale) =>
        Math.Min(Limits.Power, Unlimited * (nominal == "e_nom" ? 100 : 1)) / (scale > 0 ? scale : 1);

    private Size Of(
        Component component,
        string nominal,
        double[] standing,
        double scale,
        double usable,
        (double Least, double Most)? needed
    )
    {
        var ceiling = Ceiling(nominal, scale);
        if (!IsExtendable(component, nominal))
        {
            return new(standing, []);
        }

        var set = component.Row.Number($"{nominal}_set");
        var least = Math.Max(Math.Max(component.Fixed($"{nominal}_min", 0).Max(), set ?? 0), needed?.Least ?? 0);
        var most = Math.Min(
            Math.Min(component.Fixed($"{nominal}_max", double.PositiveInfinity).Min(), set ?? double.PositiveInfinity),
            needed?.Most ?? double.PositiveInfinity
        );
        if (least > most * (1 + 1e-9))
        {
            component.Row.Fault(
                $"{nominal}_max",
                $"No size will do: it must be at least {Words.Number(least)} and at most {Words.Number(most)}, by its limits and set points."
            );
        }

        network.LeftOut.Count("sizes below 0", component.Fixed($"{nominal}_min", 0).Min() < 0);
        standing = options.PypsaExact ? new double[standing.Length] : standing;
        network.LeftOut.Count("maximum sizes below what stands", standing.Max() > most);
        (least, most) = (Math.Max(0, least - standing.Min()), Math.Max(0, most - standing.Max()));
        var module = component.Row.Number($"{nominal}_mod") is > 0 and var given ? given : (double?)null;
        if ((module ?? options.StepSize) is { } size)
        {
            var (committed, room) = (Math.Ceiling((least / size) - 1e-9), Math.Floor((most / size) + 1e-9));
            network.LeftOut.Count("maximum sizes that no whole number of steps keeps", committed > room);
            var count = Count(
                room,
                module is not null,
                Math.Max(peakLoad, size * scale) / (size * scale * Math.Max(usable, 0.01))
            );
            return new(
                standing,
                [.. Steps(component, size, committed, true), .. Steps(component, size, count - committed, false)]
            )
            {
                IsExtendable = true,
            };
        }

        unsized += options.PypsaExact || most <= least ? 0 : 1;
        unlimited += options.PypsaExact && most - least > ceiling ? 1 : 0;
        var steps = Steps(component, least, 1, true)
            .Concat(options.PypsaExact ? Steps(component, Math.Min(most - least, ceiling), 1, false) : []);
        return new(standing, [.. steps.Select(step => step with { Divisible = options.PypsaExact })])
        {
            IsExtendable = true,
        };
    }

    /// <summary>Adds a component's steps, at so many of our MW for each unit of its size.</summary>
    public void Offer(Component component, ElementId element, IEnumerable<StepRow> steps, double scale)
    {
        foreach (var step in scale > 0 ? steps : [])
        {
            network.Draft.Steps.Add(
                step with
                {
                    Element = element.Name,
                    Kind = element.Kind,
                    Capacity = Math.Min(step.Capacity * scale, Limits.Power),
                },
                component.Row.Place
            );
        }
    }

    public void Report()
    {
        if (unsized > 0)
        {
            network.Warn(
                $"{Words.Count(unsized, "extendable element")} with no module size cannot grow. To let them, give a step size and "
                    + "count: --step-size MW --step-count N, or StepSize and StepCount in the read options. For any size, as in PyPSA, give --pypsa-exact, or PypsaExact."
            );
        }

        if (uncounted > 0)
        {
            network.Warn(
                $"{Words.Count(uncounted, "extendable element")} with no maximum size got enough steps for the peak load and some to spare, at most "
                    + (
                        options.PypsaExact
                            ? $"{MostAssumedModules}. To choose, give them a maximum."
                            : $"{MostAssumedSteps}. To choose, give --step-count N, or StepCount in the read options."
                    )
            );
        }

        if (unlimited > 0)
        {
            network.Warn(
                $"{Words.Count(unlimited, "size")} with no real limit got one of {Words.Amount(Unlimited)} MW, far above the peak load; a store 100 times as many MWh."
            );
        }

        if (offered > 0 && timeline.Periods.Count > 0 && !options.PypsaExact)
        {
            network.Warn(
                "as in PyPSA, a step is built in the first period in which it can stand, and costs its capital cost in each."
            );
        }
    }

    private double Count(double room, bool isModule, double forPeak)
    {
        if (room <= Limits.StepsInStaircase)
        {
            return isModule ? room : Math.Min(room, options.StepCount ?? room);
        }

        // Storage may take as much again, and an outage needs a spare.
        uncounted += options.StepCount is null ? 1 : 0;
        return options.StepCount
            ?? (
                options.PypsaExact
                    ? Math.Min(Math.Ceiling(5 * forPeak) + 2, MostAssumedModules)
                    : Math.Min(Math.Ceiling(2 * forPeak) + 1, MostAssumedSteps)
            );
    }

    /// <summary>PyPSA's capital cost is paid in every period that an asset stands, and ours when it is built.</summary>
    private IEnumerable<StepRow> Steps(Component component, double size, double count, bool isCommitted)
    {
        if (!(size > 0 && count >= 1))
        {
            return [];
        }

        offered++;
        var (periods, own, cost) = (timeline.Periods, component.Periods, CapitalCost(component) * size);
        var first = periods.Count == 0 ? null : periods[own[0]];
        return
        [
            new(
                "",
                size,
                first is null ? cost
                    : first.CostFactor > 0 ? cost * own.Sum(timeline.Objective) / first.CostFactor
                    : 0
            )
            {
                Count = (int)Math.Min(count, int.MaxValue),
                AnnualCost = first is { CostFactor: 0 } ? cost : 0,
                Period = periods.Count > 1 ? first!.Name : null,
                Earliest = own[0] > 0 ? first!.Name : null,
                Latest = isCommitted ? first?.Name ?? "1" : null,
                Retires = own[^1] + 1 < periods.Count ? periods[own[^1] + 1].Name : null,
            },
        ];
    }
}
