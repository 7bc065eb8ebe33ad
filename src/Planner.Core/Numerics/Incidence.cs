namespace Planner.Engine.Numerics;

/// <summary>
/// The arcs at each node of a directed graph, in both directions. Arc a has two halves: 2a runs along it and 2a + 1
/// against it, so <c>half ^ 1</c> is the way back.
/// </summary>
internal sealed class Incidence
{
    public Incidence(int nodes, ReadOnlySpan<int> tails, ReadOnlySpan<int> heads)
    {
        Start = new int[nodes + 1];
        Ends = new int[2 * tails.Length];
        for (var arc = 0; arc < tails.Length; arc++)
        {
            (Ends[2 * arc], Ends[(2 * arc) + 1]) = (heads[arc], tails[arc]);
            Start[tails[arc] + 1]++;
            Start[heads[arc] + 1]++;
        }

        for (var node = 0; node < nodes; node++)
        {
            Start[node + 1] += Start[node];
        }

        Halves = new int[Ends.Length];
        var next = Start[..nodes];
        for (var half = 0; half < Ends.Length; half++)
        {
            Halves[next[Ends[half ^ 1]]++] = half;
        }
    }

    public int Nodes => Start.Length - 1;

    public int Arcs => Ends.Length / 2;

    /// <summary>Where each node's run begins in <see cref="Halves"/>.</summary>
    public int[] Start { get; }

    public int[] Halves { get; }

    /// <summary>The node at which each half arrives.</summary>
    public int[] Ends { get; }

    public int Tail(int arc) => Ends[(2 * arc) + 1];

    public int Head(int arc) => Ends[2 * arc];

    public ReadOnlySpan<int> Leaving(int node) => Halves.AsSpan(Start[node], Start[node + 1] - Start[node]);
}
