namespace Planner.Formats;

/// <summary>
/// The files that go between Planner and a power-flow program. Each replaces only what Planner wrote.
/// </summary>
public static class GridFile
{
    private const string Record = ".planner-exports";

    /// <summary>
    /// Writes the grid that a plan leaves, with one snapshot's loads and dispatch. The plan must hold.
    /// </summary>
    /// <param name="case">
    /// The case. If it was read from the same format, what it does not model is carried over.
    /// </param>
    /// <param name="plan">The plan.</param>
    /// <param name="path">
    /// A MATPOWER file if it ends in <c>.m</c>, a RAW file if in <c>.raw</c>, and else a PyPSA folder.
    /// </param>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: that of the highest load.</param>
    /// <param name="scenario">Default: the first.</param>
    /// <returns>What had to be assumed or left out.</returns>
    public static IReadOnlyList<string> Export(
        Case @case,
        Plan plan,
        string path,
        string? period = null,
        string? snapshot = null,
        string? scenario = null
    )
    {
        var ending = CaseFolder.Ending(path);
        if (
            ending is ".MAT" or ".JSON" or ".NC" or ".XLSX" or ".CSV"
            || (ending is not (".M" or ".RAW") && File.Exists(path))
        )
        {
            throw new PlannerException(
                $"{path} cannot be written: a grid is exported as a .m file, a .raw file or a PyPSA folder."
            );
        }

        RefuseSource(@case, path);
        var given = @case.MomentOf(period, snapshot, scenario);
        var when = snapshot is not null
            ? given
            : @case
                .Snapshots.Select((_, at) => given with { Snapshot = at })
                .MaxBy(each => @case.LoadsAt(each).Sum(load => load.Demand));
        var check =
            plan.Status is PlanStatus.Infeasible
                ? throw new PlannerException("There is no plan to export.")
                : Verification.Of(@case, plan);
        bool IsThen(Operation each) =>
            (each.Period, each.Snapshot, each.Scenario)
            == (@case.Periods[when.Period].Name, @case.Snapshots[when.Snapshot].Name, @case.ScenarioName(when));

        var operation = check.Holds
            ? check.Operations.First(IsThen)
            : throw new PlannerException(
                $"The plan is not exported, as it does not hold for this case. Is the case read with the same options as when it was solved? {check.Failures[0]}"
            );
        var own = plan.CaseFingerprint == @case.Fingerprint ? plan.Operations.FirstOrDefault(IsThen) : null;
        var state = new GridState(
            @case,
            plan.Builds,
            when,
            own?.Flows.Select(each => each.Name).SequenceEqual(operation.Flows.Select(each => each.Name)) == true
                ? own
                : operation
        );
        state.Assume(
            "The plan is of the transport model, so a power flow may overload branches.",
            plan.Physics != Physics.DC && state.Circuits.Exists(each => each.Reactance != 0)
        );
        state.Assume(
            "Power that the plan wastes by running a link both ways at once is not written, so the reference bus takes it.",
            check.Warnings.Any(each => each.Contains("both ways at once", StringComparison.Ordinal))
        );
        if (ending is ".M" or ".RAW")
        {
            Write(
                path,
                ending == ".M"
                    ? MatpowerWriter.Write(state, Path.GetFileNameWithoutExtension(path))
                    : RawWriter.Write(state)
            );
        }
        else
        {
            var (files, folder) = (PypsaWriter.Write(state), new OutputFolder(path, [], _ => false, Record));

            // Another network's tables would join this one.
            folder.Require(
                Directory.Exists(path)
                    ? InputFile
                        .List(path)
                        .Where(each => CaseFolder.Ending(each) == ".CSV")
                        .Select(each => Path.GetFileName(each))
                    : []
            );
            folder.Write(files, folder.Own.Where(name => CaseFolder.Ending(name) == ".CSV"));
        }

        return state.Assumptions;
    }

    /// <summary>Writes a workbook to fill in and lay over a grid, with a row for each rated branch.</summary>
    /// <param name="case">The grid.</param>
    /// <param name="path">The file, which ends in <c>.xlsx</c>.</param>
    /// <param name="rules">Branches that are overloaded under these come first. Default: DC power flow.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>How many branches are overloaded.</returns>
    public static int Template(
        Case @case,
        string path,
        SolveOptions? rules = null,
        CancellationToken cancellationToken = default
    )
    {
        _ =
            CaseFolder.Ending(path) == ".XLSX"
                ? 0
                : throw new PlannerException($"{path} cannot be written: a template is a workbook that ends in .xlsx.");
        RefuseSource(@case, path);
        var (bytes, overloaded) = Formats.Template.Of(
            @case,
            rules ?? new() { Physics = Physics.DC },
            cancellationToken
        );
        Write(path, bytes);
        return overloaded;
    }

    private static void RefuseSource(Case system, string path) =>
        InputFile.RefuseSource(GridSource.Of(system).Path, path);

    private static void Write(string path, byte[] bytes) =>
        new OutputFolder(
            Path.GetDirectoryName(path) is { Length: > 0 } folder ? folder : ".",
            [],
            _ => false,
            Record
        ).Write([(Path.GetFileName(path), bytes)], []);
}
