using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>The C interface of the SCIP that comes with OR-Tools, whose own wrapper cannot go on with a tree.</summary>
internal static partial class Scip
{
    /// <summary>The stage at which the tree is exhausted.</summary>
    public const int Solved = 10;

    private const string Library = "scip";

    static Scip() => NativeSolvers.Register();

    [LibraryImport(Library, EntryPoint = "SCIPcreate")]
    public static partial int Create(out nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPfree")]
    public static partial int Free(ref nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPincludeDefaultPlugins")]
    public static partial int IncludePlugins(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPsetMessagehdlrQuiet")]
    public static partial void SetQuiet(nint scip, uint isQuiet);

    [LibraryImport(Library, EntryPoint = "SCIPcreateProbBasic", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateProblem(nint scip, string name);

    [LibraryImport(Library, EntryPoint = "SCIPgetParam", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint Parameter(nint scip, string name);

    [LibraryImport(Library, EntryPoint = "SCIPparamGetType")]
    public static partial int TypeOf(nint parameter);

    [LibraryImport(Library, EntryPoint = "SCIPsetBoolParam", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetFlag(nint scip, string name, uint value);

    [LibraryImport(Library, EntryPoint = "SCIPsetIntParam", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetWhole(nint scip, string name, int value);

    [LibraryImport(Library, EntryPoint = "SCIPsetLongintParam", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetLong(nint scip, string name, long value);

    [LibraryImport(Library, EntryPoint = "SCIPsetRealParam", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetReal(nint scip, string name, double value);

    [LibraryImport(Library, EntryPoint = "SCIPcreateVarBasic")]
    public static partial int CreateVariable(
        nint scip,
        out nint variable,
        nint name,
        double least,
        double most,
        double cost,
        int kind
    );

    [LibraryImport(Library, EntryPoint = "SCIPaddVar")]
    public static partial int AddVariable(nint scip, nint variable);

    [LibraryImport(Library, EntryPoint = "SCIPreleaseVar")]
    public static partial int ReleaseVariable(nint scip, ref nint variable);

    [LibraryImport(Library, EntryPoint = "SCIPcreateConsBasicLinear", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateRow(
        nint scip,
        out nint row,
        string name,
        int count,
        ReadOnlySpan<nint> variables,
        ReadOnlySpan<double> factors,
        double least,
        double most
    );

    [LibraryImport(Library, EntryPoint = "SCIPaddCons")]
    public static partial int AddRow(nint scip, nint row);

    [LibraryImport(Library, EntryPoint = "SCIPreleaseCons")]
    public static partial int ReleaseRow(nint scip, ref nint row);

    [LibraryImport(Library, EntryPoint = "SCIPcreatePartialSol")]
    public static partial int CreateHint(nint scip, out nint solution, nint heuristic);

    [LibraryImport(Library, EntryPoint = "SCIPsetSolVal")]
    public static partial int SetValue(nint scip, nint solution, nint variable, double value);

    [LibraryImport(Library, EntryPoint = "SCIPaddSolFree")]
    public static partial int AddSolution(nint scip, ref nint solution, out uint isStored);

    [LibraryImport(Library, EntryPoint = "SCIPsolve")]
    public static partial int Solve(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPinterruptSolve")]
    public static partial int Interrupt(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetStage")]
    public static partial int Stage(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetDualbound")]
    public static partial double Bound(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetGap")]
    public static partial double Gap(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetNLPIterations")]
    public static partial long Iterations(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetNStrongbranchLPIterations")]
    public static partial long ProbingIterations(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetNTotalNodes")]
    public static partial long Nodes(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetBestSol")]
    public static partial nint Best(nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetSolVals")]
    public static partial int Values(
        nint scip,
        nint solution,
        int count,
        ReadOnlySpan<nint> variables,
        Span<double> values
    );
}
