namespace Planner.Engine.Model;

/// <summary>The wording that messages share. None of it depends on the machine's locale.</summary>
internal static class Words
{
    public static string Of(ElementKind kind) =>
        kind switch
        {
            ElementKind.Generator => "generator",
            ElementKind.Line => "line",
            ElementKind.Storage => "storage",
            _ => "bus",
        };

    public static string Number(double value) =>
        value switch
        {
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",
            _ => value.ToString("G12", System.Globalization.CultureInfo.InvariantCulture),
        };

    /// <summary>Twelve digits, so that the noise of a long sum does not show as 171.49999999999997.</summary>
    public static double Tidy(double value) =>
        double.IsFinite(value)
            ? double.Parse(Number(value), System.Globalization.CultureInfo.InvariantCulture) + 0
            : value;

    /// <summary>To so many significant digits.</summary>
    public static double Round(double value, int digits) =>
        value != 0
        && double.IsFinite(value)
        && digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))) is <= 15 and var places
            ? Math.Round(value, Math.Max(0, places))
            : value + 0;

    /// <summary>For a sentence: grouped in thousands, and with no more decimals than matter.</summary>
    public static string Amount(double value, string? unit = null) =>
        $"{Round(value, 5).ToString("#,0.###############", System.Globalization.CultureInfo.InvariantCulture)} {unit}".TrimEnd();

    public static string Percent(double share) => $"{Amount(Round(100 * share, 3))}%";

    public static string Count(int count, string one, string? many = null) =>
        $"{count} {(count == 1 ? one : many ?? one + "s")}";

    public static string List<T>(IReadOnlyList<T> items, int most = 8) =>
        string.Join(", ", items.Take(most)) + (items.Count > most ? $" and {items.Count - most} more" : "");

    /// <summary>" Did you mean 'x'?" if one of the names is a likely intention, else nothing.</summary>
    public static string Suggestion(string name, IEnumerable<string> known) =>
        Nearest(name, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    /// <summary>The known name fewest edits away, if it is close enough to be a slip.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        const int LongestCompared = 64;
        if (name.Length > LongestCompared)
        {
            return null;
        }

        string? nearest = null;
        var least = Math.Max(2, name.Length / 3) + 1;
        foreach (var candidate in known)
        {
            if (
                Math.Abs(candidate.Length - name.Length) < least
                && Edits(name, candidate) is var edits
                && edits < least
            )
            {
                (nearest, least) = (candidate, edits);
            }
        }

        return nearest;
    }

    private static int Edits(string a, string b)
    {
        Span<int> row = stackalloc int[b.Length + 1];
        for (var j = 0; j <= b.Length; j++)
        {
            row[j] = j;
        }

        for (var i = 1; i <= a.Length; i++)
        {
            var diagonal = row[0];
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var change = diagonal + (char.ToUpperInvariant(a[i - 1]) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(change, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[b.Length];
    }
}
