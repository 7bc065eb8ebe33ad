using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>Reads the dispatch and flows that a plan states, by their names.</summary>
internal static class StatedOperation
{
    /// <summary>What is not listed is 0. Null, with the fault, if something is listed that the case lacks.</summary>
    public static OperatingPoint? Read(Case source, Operation stated, out Fault? fault)
    {
        var point = new OperatingPoint(source);
        fault =
            Fill(point.Outputs, "plant", source.Plants.Select(row => row.Id.Name), stated.Dispatch)
            ?? Fill(point.Flows, "line", source.Corridors.Select(row => row.Name), stated.Flows)
            ?? Fill(point.Unserved, "load", source.LoadRows.First.Select(row => row.Name), stated.Unserved);
        var (stores, contents, charging) = (
            source.StoreRows.First.Select(row => row.Name),
            new double[source.StoreRows.First.Count],
            new double[source.StoreRows.First.Count]
        );
        fault ??=
            Fill(contents, "store", stores, [.. stated.Storage.Select(each => new Power(each.Name, each.Content))])
            ?? Fill(charging, "store", stores, [.. stated.Storage.Select(each => new Power(each.Name, each.Charging))]);

        // A store that takes power in charges at least that much, whether or not the plan says so.
        point.Stores =
        [
            .. contents.Select(
                (content, at) =>
                    new StoreRun(content, Math.Max(charging[at], -point.Outputs[^(contents.Length - at)]), 0, 0)
            ),
        ];
        return fault is null ? point : null;
    }

    private static Fault? Fill(double[] values, string kind, IEnumerable<string> names, IReadOnlyList<Power> powers)
    {
        var places = names.Index().ToDictionary(each => each.Item, each => each.Index);
        foreach (var power in powers)
        {
            if (!places.TryGetValue(power.Name, out var place))
            {
                return new($"names a {kind} '{power.Name}', which the case does not have", null);
            }

            values[place] += power.Value;
        }

        return null;
    }
}
