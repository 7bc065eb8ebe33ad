using System.Text.Json;

namespace Planner.Formats;

/// <summary>
/// Reads a plan from JSON. Fields that it does not know are ignored, since later releases may add some.
/// </summary>
internal static class PlanJsonReader
{
    private static readonly JsonDocumentOptions AsTyped = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
    };

    public static Plan Read(string source, string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text, AsTyped);
            var findings = new Findings();
            var root = new JsonField(document.RootElement, "", source, findings);
            CheckVersion(root["formatVersion"], source);
            var plan = ReadPlan(root);
            findings.ThrowIfFaulty();
            return plan;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            // The last two are how half a surrogate pair is refused.
            var cause = error.Message.Split(" LineNumber:")[0];
            throw new InputException(
                source,
                $"This is not valid JSON. {cause}",
                (int?)(error as JsonException)?.LineNumber + 1
            );
        }
    }

    private static void CheckVersion(JsonField field, string source)
    {
        const int Known = PlanJsonWriter.FormatVersion;
        var trouble = field.Count() switch
        {
            >= 1 and <= Known => null,
            > Known and var newer =>
                $"The plan has format version {newer}, which is newer than this release reads ({Known}). "
                    + "Update Planner.",
            _ => $"This is not a saved plan, which has \"formatVersion\": 1 or {Known}.",
        };
        if (trouble is not null)
        {
            throw new InputException(source, trouble, column: "formatVersion");
        }
    }

    private static Plan ReadPlan(JsonField plan)
    {
        var status = plan["status"].Choice<PlanStatus>() ?? PlanStatus.Feasible;
        var found = status is PlanStatus.Optimal or PlanStatus.Feasible;
        var builds = (found ? plan["builds"].Required() : plan["builds"]).List(ReadBuild);
        return new()
        {
            Status = status,
            Method = plan["method"].Choice<Method>() ?? default,
            Physics = plan["physics"].Choice<Physics>() ?? default,
            NMinusOne = plan["n1"].Flag() ?? false,
            Security = plan["security"].Choice<Security>() ?? default,
            SkipRadial = plan["skipRadial"].Flag() ?? false,
            SkippedOutages = plan["skippedOutages"].List(Name),
            Currency = plan["currency"].Text(),
            Limits = plan["limits"]
                .List(limit => new LimitUse(
                    Name(limit["name"]),
                    limit["value"].Number() ?? double.NaN,
                    limit["price"].Number() ?? 0
                )),
            IsBeyondFirstFormat = plan["formatVersion"].Count() > 1,
            Cost = plan["cost"].Number() ?? double.PositiveInfinity,
            LowerBound = plan["lowerBound"].Number() ?? double.NegativeInfinity,
            Costs = ReadCosts(plan["costs"], builds),
            Scenarios = plan["scenarios"]
                .List(each => new ScenarioCost(
                    Name(each["name"]),
                    each["probability"].Number() ?? 0,
                    ReadCosts(each["costs"], builds)
                )),
            IsAbridged = plan["abridged"].Flag() ?? false,
            Warnings = plan["warnings"].List(warning => warning.Text() ?? ""),
            CaseFingerprint = plan["caseFingerprint"].Text(),
            HoldsUnderDC = plan["holdsUnderDc"].Flag(),
            Run = plan["run"].IsAbsent ? null : ReadRun(plan["run"]),
            Builds = builds,
            Bottlenecks = plan["bottlenecks"].List(ReadBottleneck),
            Iterations = plan["iterations"].List(ReadIteration),
            Stop = plan["stop"].Choice<StopReason>(),
            History = plan["history"].List(ReadProgress),
            Operations = plan["operations"].List(ReadOperation),
        };
    }

    private static CostParts ReadCosts(JsonField costs, List<Build> builds) =>
        new()
        {
            Construction =
                costs["construction"].Number() ?? builds.Select(build => build.Cost).Where(double.IsFinite).Sum(),
            Generation = costs["generation"].Number() ?? 0,
            Carriage = costs["carriage"].Number() ?? 0,
            UnservedLoad = costs["unservedLoad"].Number() ?? 0,
        };

    private static RunSettings ReadRun(JsonField run) =>
        new(
            Name(run["version"]),
            (int)(run["seed"].Required().Number() ?? 0),
            run["seconds"].Number(),
            run["beta"].Required().Number() ?? 0,
            run["iterations"].Required().Count() ?? 0,
            run["scaling"].Required().Choice<Scaling>() ?? default
        );

    private static Build ReadBuild(JsonField build) =>
        new(
            build["kind"].Required().Choice<ElementKind>() ?? default,
            build["element"].Required().Text() ?? "",
            build["period"].Required().Text() ?? "",
            build["steps"].Required().Count() ?? 0,
            build["capacity"].Number() ?? double.NaN,
            build["cost"].Number() ?? double.NaN
        )
        {
            Outlay = build["outlay"].Number(),
            From = build["from"].Text(),
            To = build["to"].Text(),
        };

    private static IterationSummary ReadIteration(JsonField iteration) =>
        new(iteration["number"].Required().Count() ?? 0, iteration["cost"].Number() ?? double.PositiveInfinity)
        {
            Builds = iteration["builds"].List(ReadBuild),
        };

    private static Progress ReadProgress(JsonField moment) =>
        new(
            moment["seconds"].Required().Number() ?? 0,
            moment["cost"].Number() ?? double.PositiveInfinity,
            moment["lowerBound"].Number() ?? double.NegativeInfinity
        );

    private static Bottleneck ReadBottleneck(JsonField bottleneck)
    {
        var kinds = bottleneck["elementKinds"].List(kind => kind.Choice<ElementKind>());
        return new()
        {
            Period = bottleneck["period"].Text() ?? "",
            Snapshot = bottleneck["snapshot"].Text() ?? "",
            Scenario = bottleneck["scenario"].Text(),
            Outage = bottleneck["outage"].Text(),
            Cause = bottleneck["cause"].Choice<BottleneckCause>() ?? default,
            Shortfall = bottleneck["shortfall"].Number() ?? 0,
            Buses = bottleneck["buses"].List(Name),
            Elements =
            [
                .. bottleneck["elements"]
                    .List(Name)
                    .Select((name, at) => new ElementId(kinds.ElementAtOrDefault(at) ?? ElementKind.Line, name)),
            ],
            Message = bottleneck["message"].Text() ?? "",
        };
    }

    private static Operation ReadOperation(JsonField operation)
    {
        var ambiguous = operation["nonUniquePrices"].List(Name).ToHashSet();
        var charging = operation["charging"].Map(ReadPower).ToDictionary(each => each.Name, each => each.Value);
        return new(Name(operation["period"]), Name(operation["snapshot"]))
        {
            Scenario = operation["scenario"].Text(),
            Storage = operation["storage"]
                .Map(
                    (store, value) =>
                        new StoreState(store, value.Required().Number() ?? 0, charging.GetValueOrDefault(store))
                ),
            Dispatch = operation["dispatch"].Map(ReadPower),
            Flows = operation["flows"].Map(ReadPower),
            Unserved = operation["unserved"].Map(ReadPower),
            Prices = operation["prices"]
                .Map((bus, value) => new BusPrice(bus, value.Required().Number() ?? 0, !ambiguous.Contains(bus))),
            Loading = operation["loading"].Map((line, value) => new LineLoading(line, value.Required().Number() ?? 0)),
        };
    }

    private static Power ReadPower(string name, JsonField value) => new(name, value.Required().Number() ?? 0);

    private static string Name(JsonField field) => field.Required().Text() ?? "";
}
