namespace Planner.Formats;

/// <summary>The faults and warnings of one reading, gathered so that the user sees them all at once.</summary>
internal sealed class Findings
{
    private const int MostWarnings = 100;
    private const int LongestQuotation = 60;

    private readonly List<InputFault> faults = [];
    private readonly List<string> warnings = [];
    private readonly List<string> clues = [];

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>A user's text, short enough for a message and on one line.</summary>
    public static string Quote(string text)
    {
        var shown = text.Take(LongestQuotation).Select(letter => char.IsControl(letter) ? '\uFFFD' : letter);
        return $"'{string.Concat(shown)}{(text.Length > LongestQuotation ? "…" : "")}'";
    }

    public void Add(InputFault fault)
    {
        // A row with a column for each period is read once for each.
        if (faults.Contains(fault))
        {
            return;
        }

        faults.Add(fault);
        if (faults.Count >= Limits.Faults)
        {
            ThrowIfFaulty();
        }
    }

    public void Warn(string message)
    {
        if (warnings.Count <= MostWarnings && !warnings.Contains(message))
        {
            warnings.Add(
                warnings.Count < MostWarnings ? message : $"Stopped after {MostWarnings} warnings; there are more.");
        }
    }

    /// <summary>A warning that may explain a fault, and so is shown with the faults too.</summary>
    public void Clue(string message)
    {
        Warn(message);
        if (clues.Count < MostWarnings && !clues.Contains($"Note: {message}"))
        {
            clues.Add($"Note: {message}");
        }
    }

    /// <summary>Reads one file of several: if it is refused whole, the others are still read.</summary>
    public T? Try<T>(Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException error) when (faults.Count < Limits.Faults)
        {
            foreach (var fault in error.Faults)
            {
                Add(fault);
            }

            return null;
        }
    }

    public void ThrowIfFaulty()
    {
        if (faults.Count > 0)
        {
            var byPlace = faults.GroupBy(fault => fault.Source).SelectMany(file => file.OrderBy(fault => fault.Row));
            string[] cut =
                faults.Count < Limits.Faults ? [] : [$"Stopped after {Limits.Faults} faults; there may be more."];
            throw new InputException([.. byPlace], [.. cut, .. clues]);
        }
    }
}
