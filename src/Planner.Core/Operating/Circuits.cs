using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>
/// Parallel circuits under DC physics, taken together. Those with a reactance share one angle difference, which the
/// first to fill limits; those without are controllable links. An angle is measured in MW × reactance.
/// </summary>
/// <param name="Susceptance">Σ 1/x over the circuits with a reactance.</param>
/// <param name="Angle">The largest angle difference; infinite if nothing limits it.</param>
/// <param name="Link">The MW of the controllable circuits.</param>
internal readonly record struct Circuits(double Susceptance, double Angle, double Link)
{
    public static Circuits None => new(0, double.PositiveInfinity, 0);

    /// <summary>The most MW that they can carry.</summary>
    public double Capacity => Link + (Susceptance == 0 ? 0 : Math.Abs(Susceptance) * Angle);

    public static Circuits operator +(Circuits a, Circuits b) =>
        new(a.Susceptance + b.Susceptance, Math.Min(a.Angle, b.Angle), a.Link + b.Link);

    public static Circuits Standing(Condition condition, int line, Outage? outage)
    {
        var row = condition.LineAt(line);
        return Of(
            row.Capacity * condition.Share(line) * condition.Rerating(line, outage),
            row.Reactance,
            condition.CircuitsLeft(line, outage)
        );
    }

    /// <summary>The circuit that one level of a staircase adds; none if it only uprates.</summary>
    public static Circuits Step(Condition condition, Stairs stairs, int level, Outage? outage) =>
        stairs.Source.Steps[level - 1] is { IsCircuit: true } step
        && condition.Usable(stairs, level, outage) is > 0 and var share
            ? Of(step.Capacity * share, step.Reactance, 1)
            : None;

    /// <summary>The MW that an uprating level adds when it is built whole; 0 for any other.</summary>
    public static double Uprating(Condition condition, Stairs stairs, int level, Outage? outage) =>
        stairs.Uprates(level)
            ? Watts.InMegawatts(stairs.StepCapacity(level)) * condition.Usable(stairs, level, outage)
            : 0;

    public static Circuits Of(Schedule schedule, Condition condition, int line, Outage? outage)
    {
        var (period, added) = (condition.Period, 0.0);
        var sum = schedule.IsReplaced(line, period) ? None : Standing(condition, line, outage);
        foreach (var stairs in schedule.Grid.StairsOf[line])
        {
            for (var level = 1; level <= schedule[stairs, period]; level++)
            {
                sum += Step(condition, stairs, level, outage);
                added += Uprating(condition, stairs, level, outage) * schedule.Share(stairs, level, period);
            }
        }

        return sum.Uprated(added, schedule.Grid.LineAt(line).Reactance);
    }

    /// <summary>With more MW and the same reactance; an empty corridor gets the line's.</summary>
    public Circuits Uprated(double megawatts, double? reactance) =>
        megawatts == 0 ? this
        : reactance is not ({ } x and not 0) ? this with { Link = Link + megawatts }
        : Susceptance == 0 ? new(1 / x, megawatts * Math.Abs(x), Link)
        : this with { Angle = Angle + (megawatts / Math.Abs(Susceptance)) };

    /// <summary>A typical reactance, by which programs divide the others.</summary>
    public static double TypicalReactance(Grid grid) =>
        Units.Median(
            grid.Case.Lines.Select(line => line.Reactance)
                .Concat(grid.Case.Steps.Select(step => step.Reactance))
                .Select(x => Math.Abs(x ?? 0)),
            1
        );

    /// <summary>The same circuits in a program's units.</summary>
    public Circuits In(Units units, double reactance) =>
        new(Susceptance * reactance, Angle / (units.Power * reactance), Link / units.Power);

    public static Circuits Of(double capacity, double? reactance, int count) =>
        count <= 0 ? None
        : reactance is { } x and not 0 ? new(count / x, Watts.InMegawatts(Watts.Capacity(capacity)) * Math.Abs(x), 0)
        : new(0, double.PositiveInfinity, Watts.InMegawatts(Watts.Capacity(capacity)) * count);
}
