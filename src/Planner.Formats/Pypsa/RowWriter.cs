namespace Planner.Formats;

/// <summary>Where a row applies, and the profile that it names.</summary>
internal readonly record struct Scope(string? Period, string? Snapshot, string? Scenario, string? Profile);

/// <summary>
/// Writes what a component is in every slot as the fewest of our rows, with a profile where one will do.
/// </summary>
internal sealed class RowWriter(Timeline timeline, CaseDraft draft)
{
    private readonly Dictionary<Profile, string> byValues = [];
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase) { "snapshot" };

    /// <param name="table">Our table.</param>
    /// <param name="source">The component.</param>
    /// <param name="profiled">The one value of the row that a profile can multiply, and PyPSA's name for it.</param>
    /// <param name="othersVary">Whether anything else in the row may differ between snapshots.</param>
    /// <param name="rowAt">The row in a slot, given that value and its scope.</param>
    /// <param name="idle">Where periods have snapshots of their own: its row in the others', if it needs one.</param>
    public void Add<T>(
        DraftTable<T> table,
        Component source,
        (Series Values, string Name) profiled,
        bool othersVary,
        Func<Slot, double, Scope, T> rowAt,
        T? idle = null
    )
        where T : class
    {
        List<(Slot Slot, double Value, Scope Scope)> RowsOf(Slot[] run)
        {
            var (values, snapshots) = (profiled.Values, draft.Snapshots.Rows);
            var first = values.At(run[0]);
            var (value, profile) =
                !values.Varies || Array.TrueForAll(run, slot => values.At(slot) == first)
                    ? (first, null)
                    : (1.0, ProfileOf(source, profiled.Name, run, values));
            (Slot, double, Scope) Own(Slot slot) =>
                (slot, value, new(null, snapshots[slot.Snapshot].Name, null, profile));

            // Only a line may stand in another period's snapshots.
            if (!timeline.IsShared && (typeof(T) != typeof(Line) || othersVary))
            {
                return [.. run.Select(Own)];
            }

            var usual = othersVary
                ? run.GroupBy(slot => rowAt(slot, value, default)).MaxBy(own => own.Count())!.ToArray()
                : run;
            return
            [
                (usual[0], value, new(null, null, null, profile)),
                .. (othersVary ? run.Except(usual) : []).Select(Own),
            ];
        }

        var runs = source.Runs.Select(run => (First: run[0], Rows: RowsOf(run))).ToList();
        bool AreAlike(IEnumerable<(Slot First, List<(Slot Slot, double Value, Scope Scope)> Rows)> own) =>
            own.Count() == 1
            || own.Select(run => run.Rows.Select(row => rowAt(row.Slot, row.Value, row.Scope)).Freeze())
                .Distinct()
                .Count() == 1;

        var byScenario = !runs.GroupBy(run => run.First.Period).All(AreAlike);
        var byPeriod =
            source.Periods.Length < timeline.Periods.Count || !runs.GroupBy(run => run.First.Scenario).All(AreAlike);
        if (!timeline.IsShared && idle is not null)
        {
            table.Add(idle, source.Row.Place);
        }

        foreach (
            var (first, rows) in runs.Where(run =>
                (byPeriod || run.First.Period == runs[0].First.Period) && (byScenario || run.First.Scenario == 0)
            )
        )
        {
            var (period, scenario) = (
                byPeriod ? timeline.Periods[first.Period].Name : null,
                byScenario ? draft.Scenarios.Rows[first.Scenario].Name : null
            );
            rows.ForEach(row =>
                table.Add(
                    rowAt(row.Slot, row.Value, row.Scope with { Period = period, Scenario = scenario }),
                    source.Row.Place
                )
            );
        }
    }

    /// <summary>
    /// The profile that is one share throughout, for a line: its steps have that share too. Null for 1.
    /// </summary>
    public string? Constant(double share)
    {
        var name = $"share {Sheet.Text(share)}";
        if (share != 1 && names.Add(name))
        {
            draft.Profiles.Add(new(name, draft.Snapshots.Rows.Select(_ => share)));
        }

        return share == 1 ? null : name;
    }

    /// <summary>Equal series share one profile, which is named after the first.</summary>
    private string ProfileOf(Component source, string attribute, Slot[] run, Series values)
    {
        var factors = new double[draft.Snapshots.Rows.Count];
        Array.ForEach(run, slot => factors[slot.Snapshot] = values.At(slot));
        var bare = new Profile("", factors);
        if (!byValues.TryGetValue(bare, out var name))
        {
            name = Enumerable
                .Range(1, int.MaxValue)
                .Select(at => $"{source.Name} {attribute}{(at == 1 ? "" : $" {at}")}")
                .First(names.Add);
            draft.Profiles.Add(new(byValues[bare] = name, bare.Factors));
        }

        return name;
    }
}
