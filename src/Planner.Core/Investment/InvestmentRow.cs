using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>
/// A factor on the share of a step that has been built by a period, or else on its having been begun.
/// </summary>
internal sealed record StepTerm(Stairs Stairs, int Level, int Period, double Factor, bool IsBegun = false)
{
    public double In(Schedule schedule) =>
        Factor
        * (
            IsBegun
                ? schedule[Stairs, Period] >= Level
                    ? 1
                    : 0
                : schedule.Share(Stairs, Level, Period)
        );
}

/// <summary>A linear row on what is built, which the search, the master program and the blame all read.</summary>
/// <param name="Source">
/// The <see cref="SystemLimit"/>, <see cref="ProjectRule"/> or <see cref="Commitment"/> behind it.
/// </param>
/// <param name="Period">The period in which building more can mend it.</param>
/// <param name="Least">The least of its sum.</param>
/// <param name="Most">The most of its sum.</param>
/// <param name="Terms">Its terms.</param>
internal sealed record InvestmentRow(object Source, int Period, double Least, double Most, StepTerm[] Terms)
{
    /// <summary>What elements add to the sum as they stand today, until they are replaced.</summary>
    public (int Element, double Amount)[] Standing { get; init; } = [];

    /// <summary>A size for the sum, to scale it by.</summary>
    public double Size => Source is SystemLimit { Size: > 0 and var size } ? size : 1;

    public double Tolerance => field > 0 ? field : field = 1e-8 * Size;

    public double Sum(Schedule schedule)
    {
        var sum = Standing.Sum(each => schedule.IsReplaced(each.Element, Period) ? 0 : each.Amount);
        foreach (var term in Terms)
        {
            sum += term.In(schedule);
        }

        return sum;
    }

    /// <summary>By how much a schedule is above the most or, if negative, below the least; 0 if it holds.</summary>
    public double Excess(Schedule schedule) =>
        Sum(schedule) is var sum && sum - Math.Clamp(sum, Least, Most) is var excess && Math.Abs(excess) > Tolerance
            ? excess
            : 0;

    /// <summary>What each staircase's next step would take off an excess, or lead on to taking off.</summary>
    public double[] Gains(Schedule schedule, double excess)
    {
        var gains = new double[schedule.Grid.Stairs.Length];
        foreach (
            var (stairs, level, period, factor, _) in Terms.Where(term =>
                term.Period == Period && term.Factor * excess < 0
            )
        )
        {
            gains[stairs.Index] =
                gains[stairs.Index] == 0 && level > schedule[stairs, period] ? Math.Abs(factor) : gains[stairs.Index];
        }

        foreach (
            var (element, amount) in excess > 0
                ? Standing.Where(each => !schedule.IsReplaced(each.Element, Period))
                : []
        )
        {
            Array.ForEach(schedule.Grid.Replacers[element], stairs => gains[stairs.Index] += amount);
        }

        return gains;
    }
}
