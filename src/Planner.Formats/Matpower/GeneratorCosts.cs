namespace Planner.Formats;

/// <summary>Turns a row of <c>gencost</c> into one cost per MWh.</summary>
internal static class GeneratorCosts
{
    private const int FirstParameter = 4;

    /// <summary>The mean slope of the cost curve, and whether it is straight. Null if the row is not a curve.</summary>
    public static (double Cost, bool IsExact)? Marginal(ReadOnlySpan<double> row, double capacity)
    {
        if (row is not [var model and (1 or 2), _, _, >= 1 and var count, ..]
            || !double.IsInteger(count)
            || FirstParameter + (count * (3 - model)) > row.Length)
        {
            return null;
        }

        var parameters = row.Slice(FirstParameter, (int)(count * (3 - model)));
        if (model == 1)
        {
            // Points (MW, cost an hour) in rising order.
            var span = parameters[^2] - parameters[0];
            return (span > 0 ? (parameters[^1] - parameters[1]) / span : 0, count <= 2);
        }

        // Coefficients from the highest power down: (f(capacity) - f(0)) / capacity, by Horner's rule.
        var slope = 0.0;
        foreach (var coefficient in parameters[..^1])
        {
            slope = (slope * capacity) + coefficient;
        }

        return (slope, count <= 2 || !parameters[..^2].ContainsAnyExcept(0));
    }
}
