namespace Planner.Engine.Checking;

/// <summary>
/// What a line's circuits allow together: a flow of susceptance × angle, give or take what the links carry.
/// </summary>
/// <param name="Susceptance">Σ 1/x; 0 under transport, where every circuit is a link.</param>
/// <param name="Angle">The angle at which the first circuit is full.</param>
/// <param name="Link">The MW of the links.</param>
internal readonly record struct Corridor(double Susceptance, double Angle, double Link)
{
    // The engine rounds each circuit up to a watt.
    private const double Watt = 1e-6;

    public double Rating => Link + (Susceptance == 0 ? 0 : Math.Abs(Susceptance) * Angle);

    /// <summary>All the circuits but the one at an index.</summary>
    public static Corridor Of(Circuit[] circuits, Physics physics, int lost = -1)
    {
        var (susceptance, angle, link) = (0.0, double.PositiveInfinity, 0.0);
        for (var at = 0; at < circuits.Length; at++)
        {
            var (capacity, reactance) = circuits[at];
            if (at != lost && physics == Physics.DC && reactance != 0)
            {
                (susceptance, angle) = (
                    susceptance + (1 / reactance),
                    Math.Min(angle, (capacity + Watt) * Math.Abs(reactance))
                );
            }
            else if (at != lost)
            {
                link += capacity + Watt;
            }
        }

        return new(susceptance, angle, link);
    }

    /// <summary>The angles at which it can carry a flow, to within a tolerance.</summary>
    public (double Least, double Most) Angles(double flow, double tolerance)
    {
        if (Susceptance == 0)
        {
            return (-Angle * (1 + 1e-7), Angle * (1 + 1e-7));
        }

        var (middle, play) = (flow / Susceptance, (Link + tolerance) / Math.Abs(Susceptance));
        var limit = Angle + (tolerance / Math.Abs(Susceptance));
        return (Math.Max(-limit, middle - play), Math.Min(limit, middle + play));
    }
}
