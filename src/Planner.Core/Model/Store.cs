namespace Planner;

/// <summary>A row of the <c>storage</c> table: a store of energy, in some or all periods and snapshots.</summary>
/// <param name="Name">The store's name, which no plant may have.</param>
/// <param name="Bus">The bus that it stands at.</param>
/// <param name="Capacity">The MW standing, in or out; 0 for a store that is only proposed.</param>
/// <param name="Hours">The MWh that it holds for each MW.</param>
public sealed record Store(string Name, string Bus, double Capacity, double Hours) : IScopedRow
{
    /// <summary>The share of what it takes in that is stored.</summary>
    public double ChargeEfficiency { get; init; } = 1;

    /// <summary>The share of what is drawn from it that reaches the bus.</summary>
    public double DischargeEfficiency { get; init; } = 1;

    /// <summary>The share of its content that is lost in an hour.</summary>
    public double Loss { get; init; }

    /// <summary>The MW that flow into it, and may be spilt.</summary>
    public double Inflow { get; init; }

    /// <summary>The profile that multiplies its inflow.</summary>
    public string? Profile { get; init; }

    /// <summary>The MWh at a sequence's start; null if it ends as it began.</summary>
    public double? Initial { get; init; }

    /// <summary>The cost of one MWh given out.</summary>
    public double MarginalCost { get; init; }

    /// <summary>The cost of one MWh taken in.</summary>
    public double ChargeCost { get; init; }

    /// <summary>The share of the capacity that it can take in; infinity if only its content limits that.</summary>
    public double ChargeShare { get; init; } = 1;

    /// <summary>The share of the capacity that it can give out; infinity if only its content limits that.</summary>
    public double DischargeShare { get; init; } = 1;

    /// <summary>The least content, as a share of capacity times hours.</summary>
    public double MinContent { get; init; }

    /// <summary>The greatest content, likewise.</summary>
    public double MaxContent { get; init; } = 1;

    /// <summary>The MWh that it must hold at the snapshot's end; null if it is free.</summary>
    public double? SetContent { get; init; }

    /// <summary>The MW that it must give, or take if below 0; null if it is free.</summary>
    public double? SetOutput { get; init; }

    /// <summary>Whether all sequences and periods are one sequence for it.</summary>
    public bool CarriesOver { get; init; }

    /// <summary>The period that the row is for; null for all.</summary>
    public string? Period { get; init; }

    /// <summary>The snapshot that the row is for; null for all.</summary>
    public string? Snapshot { get; init; }

    /// <summary>The scenario that the row is for; null for all.</summary>
    public string? Scenario { get; init; }

    /// <summary>Whether charging and discharging at once is the same as doing neither.</summary>
    internal bool IsLossless => ChargeEfficiency == 1 && DischargeEfficiency == 1 && ChargeCost == -MarginalCost;

    /// <summary>
    /// Its limits in and out, each a share of the capacity plus so many MW. With no limit of its own it can fill or
    /// empty in one snapshot.
    /// </summary>
    internal (PowerLimit In, PowerLimit Out) PowerLimits(double duration)
    {
        var hours = Math.Max(duration, 1e-3);
        var (span, more) = (Hours * (1 - Math.Min(0, MinContent)) / hours, (Math.Abs(Initial ?? 0) / hours) + Inflow);
        var kept = Math.Max(ChargeEfficiency, 0.01);
        return (
            double.IsFinite(ChargeShare) ? new(ChargeShare, 0) : new(span / kept, more / kept),
            double.IsFinite(DischargeShare) ? new(DischargeShare, 0) : new(span, more)
        );
    }
}

/// <summary>A limit that is a share of a capacity, plus so many MW.</summary>
internal readonly record struct PowerLimit(double Share, double More)
{
    public double At(double capacity) => (Share * capacity) + More;
}
