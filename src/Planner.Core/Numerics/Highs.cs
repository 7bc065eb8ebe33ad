using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// The C interface of the HiGHS that comes with OR-Tools. OR-Tools' own wrapper of it keeps no basis between solves.
/// </summary>
internal static partial class Highs
{
    private const string Library = "highs";

    static Highs() => NativeSolvers.Register();

    /// <summary>The first field of the answer, if not 0, interrupts the solver.</summary>
    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void Callback(int kind, nint message, nint state, nint answer, nint user);

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void SetOption(nint highs, string option, string value);

    [LibraryImport(Library, EntryPoint = "Highs_addCols")]
    public static partial int AddColumns(
        nint highs,
        int count,
        ReadOnlySpan<double> costs,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        int terms,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> factors
    );

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    public static partial int AddRows(
        nint highs,
        int count,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        int terms,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> factors
    );

    [LibraryImport(Library, EntryPoint = "Highs_changeCoeff")]
    public static partial int ChangeFactor(nint highs, int row, int column, double factor);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsCostByRange")]
    public static partial int ChangeCosts(nint highs, int first, int last, ReadOnlySpan<double> costs);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsBoundsByRange")]
    public static partial int ChangeBounds(
        nint highs,
        int first,
        int last,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper
    );

    [LibraryImport(Library, EntryPoint = "Highs_changeRowsBoundsByMask")]
    public static partial int ChangeRowBounds(
        nint highs,
        ReadOnlySpan<int> mask,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper
    );

    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial void SetCallback(nint highs, nint callback, nint user);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial void StartCallback(nint highs, int kind);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial void Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial void ClearSolver(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    private static partial int Status(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void Info(nint highs, string name, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void Figure(nint highs, string name, out double value);

    /// <summary>Where a field of a callback's state is.</summary>
    [LibraryImport(Library, EntryPoint = "Highs_getCallbackDataOutItem", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint Item(nint state, string name);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsIntegralityByRange")]
    public static partial int ChangeIntegrality(nint highs, int first, int last, ReadOnlySpan<int> areWhole);

    [LibraryImport(Library, EntryPoint = "Highs_setSparseSolution")]
    public static partial int SetSolution(
        nint highs,
        int count,
        ReadOnlySpan<int> variables,
        ReadOnlySpan<double> values
    );

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial void Solution(
        nint highs,
        Span<double> values,
        Span<double> reducedCosts,
        Span<double> activities,
        Span<double> duals
    );

    public static Outcome OutcomeOf(nint highs) =>
        Status(highs) switch
        {
            7 => Outcome.Optimal,
            8 => Outcome.Infeasible,
            _ => Outcome.Unknown,
        };
}
