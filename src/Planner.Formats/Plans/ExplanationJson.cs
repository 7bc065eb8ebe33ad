using System.Text.Json.Nodes;
using static Planner.Formats.PlanJsonWriter;

namespace Planner.Formats;

/// <summary>Explanations and comparisons as JSON. Whatever is unknown or infinite is left out.</summary>
internal static class ExplanationJson
{
    public static JsonObject Of(Explanation explanation) =>
        explanation.Verification is var check && !check.Holds
            ? Object(("holds", false), ("failures", Array(check.Failures, PlanJsonWriter.Of)))
            : Object(
                ("holds", true),
                ("physics", Name(check.Physics)),
                ("n1", check.NMinusOne),
                ("security", PlanJsonWriter.Of(check.Security)),
                ("cost", Number(check.Cost)),
                ("holdsUnderDc", explanation.HoldsUnderDC),
                ("builds", Array(explanation.Builds, Of)),
                ("candidates", Array(explanation.Candidates, each => Of(each, check.Cost))),
                ("headroom", explanation.Headroom is { } headroom ? Of(headroom) : null),
                ("warnings", Array(explanation.Warnings, warning => warning)),
                ("cheaperPlan", explanation.CheaperPlan is { } cheaper ? PlanJsonWriter.Of(cheaper) : null)
            );

    public static JsonObject Of(Comparison comparison) =>
        Object(
            (
                "plans",
                Array(
                    comparison.Names.Zip(comparison.Plans),
                    each =>
                        Object(
                            ("name", each.First),
                            ("status", Name(each.Second.Status)),
                            ("cost", Number(each.Second.Cost)),
                            ("lowerBound", Number(each.Second.LowerBound)),
                            ("costs", double.IsFinite(each.Second.Cost) ? PlanJsonWriter.Of(each.Second.Costs) : null),
                            ("builds", Array(each.Second.Builds, PlanJsonWriter.Of))
                        )
                )
            ),
            (
                "builds",
                Array(
                    comparison.Elements,
                    each =>
                        Object(
                            ("kind", Name(each.Element.Kind)),
                            ("element", each.Element.Name),
                            ("in", Name(each.Presence)),
                            ("capacities", Array(each.Capacities, Number))
                        )
                )
            ),
            (
                "flows",
                Array(
                    ComparisonTables.LineFlows(comparison),
                    each =>
                        Object(
                            ("line", each.Line),
                            ("peaks", Array(each.Peaks, peak => peak)),
                            ("largestDifference", each.Difference)
                        )
                )
            ),
            ("notes", Array(comparison.Notes, note => note))
        );

    private static JsonObject Of(BuildReason reason)
    {
        var entry = PlanJsonWriter.Of(reason.Build);
        (string Name, JsonNode? Value)[] fields =
        [
            ("needed", reason.Needed),
            ("failures", Array(reason.Failures, PlanJsonWriter.Of)),
            ("benefit", reason.Benefit is { } saved ? Of(saved) : null),
            ("benefitCostRatio", reason.BenefitCostRatio),
            ("nextBest", Of(reason.NextBest)),
            ("message", reason.Message),
        ];
        fields.Where(field => field.Value is not null).ToList().ForEach(field => entry.Add(field.Name, field.Value));
        return entry;
    }

    private static JsonObject Of(CostParts saved) =>
        Object(
            ("generation", Number(saved.Generation)),
            ("carriage", Number(saved.Carriage)),
            ("unservedLoad", Number(saved.UnservedLoad)),
            ("total", Number(Words.Tidy(saved.Total)))
        );

    private static JsonObject Of(CandidateReason reason, double cost) =>
        Object(
            ("kind", Name(reason.Element.Kind)),
            ("element", reason.Element.Name),
            ("forced", Of(reason.Forced)),
            ("extraCost", Number(Words.Round(reason.Forced.Cost - cost, 9))),
            ("price", Number(reason.Price)),
            ("breakEvenPrice", reason.BreakEvenPrice),
            ("message", reason.Message)
        );

    private static JsonObject Of(PlanVariant variant) =>
        Object(
            ("status", Name(variant.Status)),
            ("cost", Number(variant.Cost)),
            ("lowerBound", Number(variant.LowerBound)),
            ("added", double.IsFinite(variant.Cost) ? Array(variant.Added, PlanJsonWriter.Of) : null),
            ("removed", double.IsFinite(variant.Cost) ? Array(variant.Removed, PlanJsonWriter.Of) : null)
        );

    private static JsonObject Of(Headroom headroom) =>
        Object(
            ("growth", Number(headroom.Growth)),
            ("failures", Array(headroom.Failures, PlanJsonWriter.Of)),
            ("message", headroom.Message)
        );
}
