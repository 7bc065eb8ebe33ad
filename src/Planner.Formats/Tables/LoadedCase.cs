namespace Planner.Formats;

/// <summary>A case that has been read, and what its reader has to say of it.</summary>
public sealed class LoadedCase
{
    internal LoadedCase(Case loaded, IEnumerable<string> warnings) =>
        (Case, Warnings) = (loaded, loaded.ReaderWarnings = warnings.Freeze());

    /// <summary>The case.</summary>
    public Case Case { get; }

    /// <summary>What was ignored, left out or assumed. Show these to the user.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The case and the warnings, one a line.</summary>
    public override string ToString() => string.Join('\n', Warnings.Prepend(Case.ToString()));
}
