using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

/// <summary>A rooted spanning tree whose arcs can be exchanged one for one: the basis of a flow problem.</summary>
internal sealed class SpanningTree
{
    private readonly Node[] nodes;

    /// <summary>Starts with every node loose; <see cref="Hang"/> each but the root, parents first.</summary>
    public SpanningTree(int count)
    {
        nodes = new Node[count];
        Array.Fill(
            nodes,
            new Node
            {
                Parent = -1,
                Child = -1,
                Next = -1,
                Previous = -1,
                Size = 1,
            }
        );
    }

    private SpanningTree(Node[] nodes) => this.nodes = nodes;

    public SpanningTree Copy() => new([.. nodes]);

    public int Parent(int node) => nodes[node].Parent;

    /// <summary>
    /// The half of the node's tree arc that runs up to its parent, numbered as in <see cref="Incidence"/>.
    /// </summary>
    public int Up(int node) => nodes[node].Up;

    public int Size(int node) => nodes[node].Size;

    public void Hang(int node, int parent, int up) => Link(node, parent, up);

    /// <summary>Counts the subtrees after the last <see cref="Hang"/>.</summary>
    public void Finish(int root)
    {
        var order = new int[nodes.Length];
        for (var at = Subtree(root, order) - 1; at > 0; at--)
        {
            nodes[nodes[order[at]].Parent].Size += nodes[order[at]].Size;
        }
    }

    /// <summary>The nearest common ancestor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Apex(int a, int b)
    {
        var nodes = this.nodes;
        while (a != b)
        {
            if (nodes[a].Size < nodes[b].Size)
            {
                a = nodes[a].Parent;
            }
            else
            {
                b = nodes[b].Parent;
            }
        }

        return a;
    }

    /// <summary>
    /// Cuts the arc above <paramref name="cut"/>, turns that subtree so that <paramref name="node"/> is its top, and
    /// hangs it from <paramref name="parent"/>.
    /// </summary>
    public void Exchange(int cut, int node, int parent, int up, int apex)
    {
        var moved = nodes[cut].Size;
        for (var above = nodes[cut].Parent; above != apex; above = nodes[above].Parent)
        {
            nodes[above].Size -= moved;
        }

        for (var above = parent; above != apex; above = nodes[above].Parent)
        {
            nodes[above].Size += moved;
        }

        for (var below = 0; ;)
        {
            var old = nodes[node];
            Unlink(node);
            Link(node, parent, up);
            nodes[node].Size = moved - below;
            if (node == cut)
            {
                return;
            }

            (parent, node, up, below) = (node, old.Parent, old.Up ^ 1, old.Size);
        }
    }

    /// <summary>Lists a subtree, parents before children, and returns its size.</summary>
    public int Subtree(int top, int[] order)
    {
        var (nodes, written) = (this.nodes, 1);
        order[0] = top;
        for (var read = 0; read < written; read++)
        {
            for (var child = nodes[order[read]].Child; child >= 0; child = nodes[child].Next)
            {
                order[written++] = child;
            }
        }

        return written;
    }

    private void Link(int node, int parent, int up)
    {
        ref var self = ref nodes[node];
        (self.Parent, self.Up, self.Previous, self.Next) = (parent, up, -1, nodes[parent].Child);
        if (self.Next >= 0)
        {
            nodes[self.Next].Previous = node;
        }

        nodes[parent].Child = node;
    }

    private void Unlink(int node)
    {
        var self = nodes[node];
        (self.Previous >= 0 ? ref nodes[self.Previous].Next : ref nodes[self.Parent].Child) = self.Next;
        if (self.Next >= 0)
        {
            nodes[self.Next].Previous = self.Previous;
        }
    }

    private struct Node
    {
        public int Parent,
            Up,
            Size,
            Child,
            Next,
            Previous;
    }
}
