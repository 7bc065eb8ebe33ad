using Planner.Engine.Numerics;

namespace Planner.Engine.Network;

/// <summary>
/// The extended network as rerouting needs it, with about half the arcs: no sink, and one arc with room both ways for a
/// two-way line, unless a substation's limit parts its directions. Arc e is still element e's.
/// </summary>
internal sealed class Conduits
{
    public Conduits(Grid grid)
    {
        var (graph, count) = (grid.Graph, grid.Elements.Length);
        int[] arcs =
        [
            .. Enumerable
                .Range(0, grid.ArcElements.Length)
                .Where(arc => arc < count || !grid.IsPlainTwoWay(grid.ArcElements[arc])),
        ];
        Graph = new(grid.Sink, Array.ConvertAll(arcs, graph.Tail), Array.ConvertAll(arcs, graph.Head));
        Elements = Array.ConvertAll(arcs, arc => grid.ArcElements[arc]);
        IsTwoWay = Array.ConvertAll(Elements, grid.IsPlainTwoWay);
        Backward = [.. IsTwoWay.Take(count).Select((isTwoWay, element) => isTwoWay ? (2 * element) + 1 : -1)];
        for (var arc = count; arc < arcs.Length; arc++)
        {
            Backward[Elements[arc]] = 2 * arc;
        }
    }

    public Incidence Graph { get; }

    /// <summary>The element of each arc.</summary>
    public int[] Elements { get; }

    public bool[] IsTwoWay { get; }

    /// <summary>For each element, the half that carries power against its direction; −1 if none may.</summary>
    public int[] Backward { get; }

    /// <summary>Whether a half's room grows with its element, rather than only undoing flow the other way.</summary>
    public bool Carries(int half) => (half & 1) == 0 || IsTwoWay[half >> 1];
}
