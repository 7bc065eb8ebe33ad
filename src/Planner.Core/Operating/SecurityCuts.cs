using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>A row that the intact dispatch must keep to, for an outage to be withstood.</summary>
/// <param name="Outage">The outage.</param>
/// <param name="Terms">Over the intact program's variables.</param>
/// <param name="Most">The most of their sum, in MW.</param>
/// <param name="Elements">The elements that would be overloaded.</param>
/// <param name="Gains">By how much some staircases' next steps would ease it.</param>
internal sealed record SecurityCut(
    Outage Outage,
    (int Variable, double Factor)[] Terms,
    double Most,
    int[] Elements,
    (int Stairs, double Gain)[] Gains
)
{
    /// <summary>
    /// If the row is one branch's flow after the outage: that variable, and the sign that it is taken with.
    /// </summary>
    public (int Variable, int Sign)? Monitored { get; init; }

    /// <summary>
    /// Otherwise the prices of the outage's grid that show the row to be needed, if they were asked for.
    /// </summary>
    public OperatingPoint? Prices { get; init; }
}

/// <summary>The security cuts in a simplex's spare side rows.</summary>
internal sealed class SecurityCuts
{
    private readonly DcNetwork layout;
    private readonly ShiftFactorSimplex simplex;
    private readonly SecurityCut?[] slots;

    public SecurityCuts(DcNetwork layout, ShiftFactorSimplex simplex)
    {
        (this.layout, this.simplex, slots) = (
            layout,
            simplex,
            new SecurityCut?[layout.Network.Variables - layout.FirstCut]
        );
        simplex.Upper.AsSpan(layout.FirstCut).Fill(double.PositiveInfinity);
    }

    /// <summary>The cuts that raise the last cost or deficit, and by how much for each MW.</summary>
    public IEnumerable<(SecurityCut Cut, double Multiplier)> Binding =>
        slots
            .Take(Used)
            .Select((cut, slot) => (cut!, -simplex.ReducedCost(layout.FirstCut + slot)))
            .Where(each => each is (not null, > 0));

    private int Used => simplex.Basis.End - layout.FirstCut;

    public void CopyFrom(SecurityCuts other) => other.slots.CopyTo(slots, 0);

    /// <summary>Adds as many as there is room for, in place of idle ones if need be; false if that is none.</summary>
    public bool Add(List<SecurityCut> cuts)
    {
        var free = Enumerable
            .Range(0, Math.Min(slots.Length, Math.Max(0, Used) + cuts.Count))
            .Where(slot =>
                simplex.Basis.Sides[layout.FirstCut + slot] == 0
                && (slots[slot] is null || simplex.ReducedCost(layout.FirstCut + slot) == 0)
            )
            .OrderBy(slot =>
                slots[slot] is null
                    ? double.NegativeInfinity
                    : simplex.Values[layout.FirstCut + slot] - slots[slot]!.Most
            )
            .Zip(cuts)
            .ToList();
        free.ForEach(each => Set(each.First, each.Second));
        return free.Count > 0;
    }

    public void Clear(bool isBasisLost)
    {
        for (var slot = 0; slot < Used; slot++)
        {
            if (slots[slot] is not null)
            {
                if (!isBasisLost && simplex.Basis.Sides[layout.FirstCut + slot] != 0)
                {
                    simplex.Basis.Release(layout.FirstCut + slot);
                }

                Set(slot, null);
            }
        }
    }

    private void Set(int slot, SecurityCut? cut)
    {
        var variable = layout.FirstCut + slot;
        (slots[slot], simplex.Upper[variable]) = (cut, cut?.Most ?? double.PositiveInfinity);
        simplex.Basis.SideRows[variable - layout.Network.FirstSideRow] = cut?.Terms ?? [];
        simplex.Basis.End = Math.Max(simplex.Basis.End, variable + 1);
    }
}
