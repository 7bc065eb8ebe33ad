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

    public static Circuits Standing(Grid grid, int line, Outage? outage)
    {
        var row = grid.LineAt(line);
        return Of(
            row.Capacity,
            row.Reactance,
            row.Circuits - (outage is { Stairs: null } && outage.Line == line ? 1 : 0)
        );
    }

    /// <summary>The circuit that one level of a staircase adds.</summary>
    public static Circuits Step(Stairs stairs, int level, Outage? outage) =>
        outage?.Stairs == stairs && outage.Level == level
            ? None
            : Of(stairs.Source.Steps[level - 1].Capacity, stairs.Source.Steps[level - 1].Reactance, 1);

    public static Circuits Of(Schedule schedule, int period, int line, Outage? outage)
    {
        var sum = Standing(schedule.Grid, line, outage);
        foreach (var stairs in schedule.Grid.StairsOf[line])
        {
            for (var level = 1; level <= schedule[stairs, period]; level++)
            {
                sum += Step(stairs, level, outage);
            }
        }

        return sum;
    }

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

    private static Circuits Of(double capacity, double? reactance, int count) =>
        count <= 0 ? None
        : reactance is { } x and not 0 ? new(count / x, Watts.InMegawatts(Watts.Capacity(capacity)) * Math.Abs(x), 0)
        : new(0, double.PositiveInfinity, Watts.InMegawatts(Watts.Capacity(capacity)) * count);
}
