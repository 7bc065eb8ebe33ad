using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;

namespace Planner.Formats;

/// <summary>A plan and its parts as JSON. Whatever is unknown or infinite is left out.</summary>
internal static class PlanJsonWriter
{
    /// <summary>The newest version. A plan that version 1 can express is still written in that.</summary>
    public const int FormatVersion = 2;

    private const long MostFigures = 7_000_000;

    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    public static string Text(JsonNode node) => node.ToJsonString(Layout) + "\n";

    public static JsonObject Of(Plan plan)
    {
        var (found, isAbridged) = (plan.Status is PlanStatus.Optimal or PlanStatus.Feasible, IsTooLong(plan));
        return Object(
            (
                "formatVersion",
                plan.IsBeyondFirstFormat || isAbridged || plan.SkipRadial || plan.Security != Security.None
                    ? FormatVersion
                    : 1
            ),
            ("status", Name(plan.Status)),
            ("method", Name(plan.Method)),
            ("physics", Name(plan.Physics)),
            ("n1", plan.NMinusOne),
            ("security", Of(plan.Security)),
            ("skipRadial", plan.SkipRadial ? true : null),
            ("skippedOutages", plan.SkipRadial ? Array(plan.SkippedOutages, name => name) : null),
            ("currency", plan.Currency),
            ("cost", Number(plan.Cost)),
            ("lowerBound", Number(plan.LowerBound)),
            ("gap", Number(plan.Gap)),
            ("holdsUnderDc", plan.HoldsUnderDC),
            ("warnings", plan.Warnings.Count > 0 ? Array(plan.Warnings, warning => warning) : null),
            ("caseFingerprint", plan.CaseFingerprint),
            ("run", plan.Run is { } run ? Of(run) : null),
            ("costs", found ? Of(plan.Costs) : null),
            ("builds", found ? Array(plan.Builds, Of) : null),
            ("limits", Of(plan.Limits)),
            ("scenarios", Of(plan.Scenarios)),
            ("bottlenecks", plan.Status == PlanStatus.Infeasible ? Array(plan.Bottlenecks, Of) : null),
            ("iterations", Array(plan.Iterations, Of)),
            ("stop", plan.Stop is { } stop ? Name(stop) : null),
            ("history", Array(plan.History, Of)),
            ("abridged", isAbridged || plan.IsAbridged ? true : null),
            (
                "operations",
                JsonValue.Create(
                    new Operations(
                        isAbridged
                            ? plan.Operations.Select(each =>
                                each with
                                {
                                    Dispatch = [],
                                    Flows = [],
                                    Prices = [],
                                    Loading = [],
                                }
                            )
                            : plan.Operations
                    )
                )
            )
        );
    }

    /// <summary>
    /// Whether its file would be too large to open, so that the figures that a verification gives again are left out.
    /// </summary>
    public static bool IsTooLong(Plan plan) =>
        plan.Operations.Sum(each =>
            (long)each.Dispatch.Count + each.Flows.Count + each.Prices.Count + each.Loading.Count
        ) > MostFigures;

    public static JsonArray? Of(IReadOnlyList<ScenarioCost> scenarios) =>
        scenarios.Count == 0
            ? null
            : Array(
                scenarios,
                each =>
                    Object(
                        ("name", each.Name),
                        ("probability", Number(each.Probability)),
                        ("cost", Number(Words.Tidy(each.Costs.Total))),
                        ("costs", Of(each.Costs))
                    )
            );

    public static JsonNode? Of(Security security) => security == Security.None ? null : Name(security);

    public static JsonArray? Of(IReadOnlyList<LimitUse> limits) =>
        limits.Count == 0
            ? null
            : Array(
                limits,
                limit => Object(("name", limit.Name), ("value", Number(limit.Value)), ("price", Number(limit.Price)))
            );

    public static JsonObject Of(CostParts costs) =>
        Object(
            ("construction", Number(costs.Construction)),
            ("generation", Number(costs.Generation)),
            ("carriage", Number(costs.Carriage)),
            ("unservedLoad", Number(costs.UnservedLoad))
        );

    public static JsonObject Of(Bottleneck bottleneck) =>
        Object([
            ("period", bottleneck.Period),
            ("snapshot", bottleneck.Snapshot),
            ("scenario", bottleneck.Scenario),
            ("outage", bottleneck.Outage),
            ("cause", Name(bottleneck.Cause)),
            ("shortfall", Number(bottleneck.Shortfall)),
            .. Site(bottleneck.Buses, bottleneck.Elements),
            ("message", bottleneck.Message),
        ]);

    /// <summary>The fields that say where trouble lies.</summary>
    public static (string, JsonNode?)[] Site(IEnumerable<string> buses, IReadOnlyList<ElementId> elements) =>
        [
            ("buses", Array(buses, bus => bus)),
            ("elements", Array(elements, element => element.Name)),
            ("elementKinds", Array(elements, element => Name(element.Kind))),
        ];

    public static JsonObject Object(params IEnumerable<(string Name, JsonNode? Value)> fields) =>
        new(
            fields.Where(field => field.Value is not null).Select(field => KeyValuePair.Create(field.Name, field.Value))
        );

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> write) => new([.. items.Select(write)]);

    // Adding zero turns -0 into 0.
    public static JsonNode? Number(double value) => double.IsFinite(value) ? value + 0.0 : null;

    public static string Name<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    public static JsonObject Of(Failure failure) =>
        Object([
            ("period", failure.Period),
            ("snapshot", failure.Snapshot),
            ("scenario", failure.Scenario),
            ("outage", failure.Outage),
            ("shortfall", Number(failure.Shortfall)),
            .. Site(failure.Buses, failure.Elements),
            ("message", failure.Message),
        ]);

    public static JsonObject Of(Build build) =>
        Object(
            ("kind", Name(build.Kind)),
            ("element", build.Element),
            ("period", build.Period),
            ("steps", build.Steps),
            ("capacity", Number(build.Capacity)),
            ("cost", Number(build.Cost)),
            ("outlay", Number(build.Outlay ?? double.NaN)),
            ("from", build.From),
            ("to", build.To)
        );

    private static JsonObject Of(RunSettings run) =>
        Object(
            ("version", run.Version),
            ("seed", run.Seed),
            ("seconds", run.Seconds),
            ("beta", run.Beta),
            ("iterations", run.Iterations),
            ("scaling", Name(run.Scaling))
        );

    private static JsonObject Of(IterationSummary iteration) =>
        Object(("number", iteration.Number), ("cost", Number(iteration.Cost)), ("builds", Array(iteration.Builds, Of)));

    private static JsonObject Of(Progress moment) =>
        Object(
            ("seconds", Number(moment.Seconds)),
            ("cost", Number(moment.Cost)),
            ("lowerBound", Number(moment.LowerBound))
        );

    private static JsonObject Of(Operation operation) =>
        Object(
            ("period", operation.Period),
            ("snapshot", operation.Snapshot),
            ("scenario", operation.Scenario),
            ("dispatch", Of(operation.Dispatch)),
            ("flows", Of(operation.Flows)),
            ("unserved", Of(operation.Unserved)),
            ("storage", IfAny(Object(operation.Storage.Select(store => (store.Name, Number(store.Content)))))),
            (
                "charging",
                IfAny(
                    Object(
                        operation
                            .Storage.Where(store => store.Charging != 0)
                            .Select(store => (store.Name, Number(store.Charging)))
                    )
                )
            ),
            ("prices", IfAny(Object(operation.Prices.Select(price => (price.Bus, Number(price.Value)))))),
            ("nonUniquePrices", IfAny(Array(operation.Prices.Where(price => !price.IsUnique), price => price.Bus))),
            ("loading", IfAny(Object(operation.Loading.Select(line => (line.Line, Number(line.Value))))))
        );

    private static JsonNode? IfAny(JsonNode node) =>
        node is JsonObject { Count: 0 } or JsonArray { Count: 0 } ? null : node;

    private static JsonObject Of(IEnumerable<Power> powers) =>
        Object(powers.Select(power => (power.Name, Number(power.Value))));

    /// <summary>A check's failures in one period, as far as they are load that goes unserved.</summary>
    public static IEnumerable<Bottleneck> Bottlenecks(Verification check, string period) =>
        check
            .Failures.Where(failure => failure.Period == period)
            .Select(failure => failure.Bottleneck)
            .OfType<Bottleneck>();

    /// <summary>Written one by one, since a year of them as nodes would fill the memory.</summary>
    [JsonConverter(typeof(OperationsWriter))]
    private sealed record Operations(IEnumerable<Operation> All);

    private sealed class OperationsWriter : JsonConverter<Operations>
    {
        public override Operations Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, Operations value, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            foreach (var operation in value.All)
            {
                Of(operation).WriteTo(writer);
            }

            writer.WriteEndArray();
        }
    }
}
