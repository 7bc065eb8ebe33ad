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

    public double Rating => Link + Reactive;

    /// <summary>The share of its ratings that it has backwards.</summary>
    public double Reverse { get; init; } = 1;

    private double Reactive => Susceptance == 0 ? 0 : Math.Abs(Susceptance) * Angle;

    /// <summary>All the circuits but those at some indices, at their usual or their emergency ratings.</summary>
    public static Corridor Of(
        LineCircuits line,
        Physics physics,
        bool isEmergency = false,
        params ReadOnlySpan<int> lost
    )
    {
        var (susceptance, angle, link, (row, circuits, uprating, own)) = (0.0, double.PositiveInfinity, 0.0, line);
        var factor =
            isEmergency && row.EmergencyCapacity > row.Capacity ? row.EmergencyCapacity.Value / row.Capacity : 1;
        for (var at = 0; at < circuits.Length; at++)
        {
            var (capacity, reactance) = ((circuits[at].Capacity * factor) + (Watt * factor), circuits[at].Reactance);
            if (lost.Contains(at))
            {
                uprating -= circuits[at].Staircase < 0 ? line.Uprating / Math.Max(1, row.Circuits) : 0;
            }
            else if (physics == Physics.DC && reactance != 0)
            {
                (susceptance, angle) = (susceptance + (1 / reactance), Math.Min(angle, capacity * Math.Abs(reactance)));
            }
            else if (circuits[at].Capacity > 0 || line.Uprating == 0)
            {
                link += capacity;
            }
        }

        var added = uprating > 1e-12 * line.Uprating ? (uprating + Watt) * factor : 0;
        Corridor whole = new(susceptance, angle, link) { Reverse = row.ReverseShare };
        return added == 0 ? whole
            : physics != Physics.DC || own == 0 ? whole with { Link = link + added }
            : susceptance == 0 ? whole with { Susceptance = 1 / own, Angle = added * Math.Abs(own) }
            : whole with { Angle = angle + (added / Math.Abs(susceptance)) };
    }

    public double Back(double rating) => Reverse == 0 ? 0 : Reverse * rating;

    /// <summary>
    /// The angles at which it can carry a flow, to within a tolerance, if its links carry so much or any.
    /// </summary>
    public (double Least, double Most) Angles(double flow, double? linked, double tolerance)
    {
        if (Susceptance == 0)
        {
            return (-Angle * (1 + 1e-7), Angle * (1 + 1e-7));
        }

        var least = Math.Max(-Back(Reactive), flow - (linked ?? Link)) - tolerance;
        var most = Math.Min(Reactive, flow - (linked ?? -Back(Link))) + tolerance;
        return Susceptance > 0 ? (least / Susceptance, most / Susceptance) : (most / Susceptance, least / Susceptance);
    }
}
