using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

/// <summary>A weight of 0 or more for each half of a graph; infinite where there is no way.</summary>
internal interface IWeights
{
    double Of(int half);
}

/// <summary>Dijkstra's algorithm from both ends, for graphs in which most weights are 0: those skip the heap.</summary>
internal sealed class CheapestPath(Incidence graph)
{
    private readonly Side[] sides = [new(graph.Nodes), new(graph.Nodes)];
    private long stamp;

    /// <summary>The halves looked at so far.</summary>
    public long Work { get; private set; }

    /// <summary>Fills a list with the halves of a cheapest path, in no order; false if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Find<TWeights>(int from, int to, TWeights weights, List<int> path)
        where TWeights : struct, IWeights
    {
        var (ends, stamp) = (graph.Ends, ++this.stamp);
        sides[0].Start(from, stamp);
        sides[1].Start(to, stamp);
        var (least, bridge) = (double.PositiveInfinity, -1);
        while (sides[0].Advance() && sides[1].Advance() && sides[0].Radius + sides[1].Radius < least)
        {
            var turn =
                sides[0].Spent + graph.Leaving(sides[0].Next).Length
                <= sides[1].Spent + graph.Leaving(sides[1].Next).Length
                    ? 0
                    : 1;
            var (side, labels, others) = (sides[turn], sides[turn].Labels, sides[turn ^ 1].Labels);
            var halves = graph.Leaving(side.Level.Dequeue());
            side.Spent += halves.Length;
            foreach (var half in halves)
            {
                ref var label = ref labels[ends[half]];
                var known = label.Stamp == stamp ? label.Distance : double.PositiveInfinity;
                if (
                    known > side.Radius
                    && side.Radius + weights.Of(half ^ turn) is var distance
                    && distance < known
                    && distance < least
                )
                {
                    label = (stamp, distance, half ^ turn);
                    side.Add(ends[half], distance);
                    if (others[ends[half]].Stamp == stamp && distance + others[ends[half]].Distance < least)
                    {
                        (least, bridge) = (distance + others[ends[half]].Distance, ends[half]);
                    }
                }
            }
        }

        Work += sides[0].Spent + sides[1].Spent;
        path.Clear();
        for (var turn = 0; turn < 2 && bridge >= 0; turn++)
        {
            for (var node = bridge; sides[turn].Labels[node].Half is >= 0 and var half; node = ends[half ^ turn ^ 1])
            {
                path.Add(half);
            }
        }

        return bridge >= 0;
    }

    private sealed class Side(int nodes)
    {
        private readonly PriorityQueue<int, double> farther = new();

        public (long Stamp, double Distance, int Half)[] Labels { get; } = new (long, double, int)[nodes];

        /// <summary>The nodes at just the radius that are still to be scanned.</summary>
        public Queue<int> Level { get; } = new();

        public double Radius { get; private set; }

        public int Spent { get; set; }

        public int Next => Level.Peek();

        public void Start(int node, long stamp)
        {
            farther.Clear();
            Level.Clear();
            Level.Enqueue(node);
            (Labels[node], Radius, Spent) = ((stamp, 0, -1), 0, 0);
        }

        public void Add(int node, double distance)
        {
            if (distance == Radius)
            {
                Level.Enqueue(node);
            }
            else
            {
                farther.Enqueue(node, distance);
            }
        }

        /// <summary>Widens the radius until there is a node to scan; false if none is left.</summary>
        public bool Advance()
        {
            while (Level.Count == 0 && farther.TryDequeue(out var node, out var distance))
            {
                if (distance == Labels[node].Distance)
                {
                    Radius = distance;
                    Level.Enqueue(node);
                }
            }

            return Level.Count > 0;
        }
    }
}
