namespace Planner.Formats;

/// <summary>Turns PyPSA's extendable capacities into staircases.</summary>
/// <param name="options">The user's step size and count.</param>
/// <param name="timeline">The periods.</param>
/// <param name="peakLoad">The greatest total load, which no staircase need exceed.</param>
/// <param name="leftOut">What cannot be modelled.</param>
internal sealed class Expansion(ReadOptions options, Timeline timeline, double peakLoad, LeftOut leftOut)
{
    private const int MostAssumedSteps = 100;

    private int unsized;
    private int uncounted;
    private int offered;

    /// <summary>
    /// The columns of numbers that it reads, given the name of the capacity: <c>p_nom</c> or <c>s_nom</c>.
    /// </summary>
    public static string[] Columns(string nominal) =>
        [
            nominal,
            $"{nominal}_mod",
            $"{nominal}_min",
            $"{nominal}_max",
            "capital_cost", "overnight_cost", "build_year", "lifetime",
        ];

    /// <summary>The steps on offer for a component, in MW of its nominal capacity; null if there are none.</summary>
    public StepRow? Steps(RowReader row, string nominal, ElementId element, double standing)
    {
        if (row.Flag($"{nominal}_extendable") != true || timeline.Standing(row) is [])
        {
            return null;
        }

        leftOut.Count("minimum sizes above what stands", row.Number($"{nominal}_min") > standing);
        leftOut.Count("overnight costs", row.Number("overnight_cost") > 0);
        var module = row.Number($"{nominal}_mod") is > 0 and var given ? given : (double?)null;
        if ((module ?? options.StepSize) is not { } size)
        {
            unsized++;
            return null;
        }

        var most = row.Number($"{nominal}_max") ?? double.PositiveInfinity;
        var room = double.IsPositiveInfinity(most) ? most : Math.Floor(((most - standing) / size) + 1e-9);
        var count = room;
        if (module is null || room > Limits.StepsInStaircase)
        {
            uncounted += options.StepCount is null && room > Limits.StepsInStaircase ? 1 : 0;
            var assumed =
                room > Limits.StepsInStaircase ? Math.Clamp(Math.Ceiling(peakLoad / size), 1, MostAssumedSteps) : room;
            count = Math.Min(room, options.StepCount ?? assumed);
        }

        if (!(count >= 1))
        {
            return null;
        }

        offered++;
        var periods = timeline.Standing(row);
        return new(element.Name, size, (row.Number("capital_cost") ?? 0) * size * timeline.CapitalWeight(periods))
        {
            Count = (int)count,
            Kind = element.Kind,
            Earliest = periods is [var first, ..] && first != timeline.Periods[0] ? first.Name : null,
        };
    }

    public void Report(string source, Findings findings)
    {
        if (unsized > 0)
        {
            findings.Warn(
                $"{source}: {Words.Count(unsized, "extendable element")} with no module size cannot grow. To let them, "
                    + "give a step size and "
                    + "count: --step-size MW --step-count N, or StepSize and StepCount in the read options.");
        }

        if (uncounted > 0)
        {
            findings.Warn(
                $"{source}: {Words.Count(uncounted, "extendable element")} with no maximum size got enough steps for "
                    + "the peak load, at most "
                    + $"{MostAssumedSteps}. To choose, give --step-count N, or StepCount in the read options.");
        }

        if (offered > 0 && timeline.Periods.Count > 0)
        {
            findings.Warn(
                $"{source}: a step costs its capital cost for all the periods in which it can stand, "
                    + "as if it were built in the first of them.");
        }
    }
}
