using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// Finds rows that cut off a fractional solution. The balance of a set of nodes, with each flow across its edge written
/// as the nearer of its two limits and a slack, says that whole steps must make up a given amount; mixed-integer
/// rounding of that gives the row. Sets grow from the ends of a fractional element by swallowing the arcs with the most
/// slack.
/// </summary>
internal sealed class CutSets
{
    private readonly Grid grid;
    private readonly StepVariables steps;
    private readonly Condition condition;
    private readonly Random random;
    private readonly double[] demands;
    private readonly Arc[] arcs;
    private readonly Incidence graph;
    private readonly bool[] inside;
    private readonly List<int> edge = [];
    private readonly int[] edgeAt;
    private readonly List<(Piece Piece, double Sign)> fractional = [];
    private readonly double largestStep;

    /// <summary>Reads the solution of a program whose steps start from nothing built.</summary>
    public CutSets(ExpansionProgram expansion, Condition condition, FlowRows flows, double[] values, Random random)
    {
        (steps, grid, this.condition, this.random) = (expansion.Steps, expansion.Steps.Grid, condition, random);
        demands = new double[grid.Sink];
        List<Arc> all = [];
        foreach (var (load, bus) in grid.LoadBuses.Index())
        {
            demands[bus] += steps.Units.OfWatts(condition.Demands[load]);
            if (flows.Shed[load] is >= 0 and var shed)
            {
                all.Add(
                    new(grid.Source, bus, shed, false, steps.Units.OfWatts(condition.Demands[load]), [], values[shed])
                );
            }
        }

        for (var element = 0; element < grid.Elements.Length; element++)
        {
            var standing = Math.Min(condition.Standing(element), condition.Total);
            var pieces = Array.ConvertAll(
                grid.StairsOf[element],
                stairs => PieceOf(stairs, condition.Total - standing, values)
            );
            var ((forward, backward), back) = (flows.Variables(element), grid.BackArcs[element]);
            all.Add(
                new(
                    grid.Graph.Tail(element),
                    grid.Graph.Head(element),
                    forward,
                    back >= 0 && backward < 0,
                    steps.Units.OfWatts(standing),
                    pieces,
                    values[forward]
                )
            );
            if (backward >= 0)
            {
                all.Add(
                    new(
                        grid.Graph.Tail(back),
                        grid.Graph.Head(back),
                        backward,
                        false,
                        steps.Units.OfWatts(standing),
                        pieces,
                        values[backward]
                    )
                );
            }
        }

        arcs = [.. all];
        graph = new(grid.Sink, Array.ConvertAll(arcs, arc => arc.Tail), Array.ConvertAll(arcs, arc => arc.Head));
        (inside, edgeAt) = (new bool[grid.Sink], new int[arcs.Length]);
        largestStep = arcs.SelectMany(arc => arc.Pieces)
            .Where(piece => piece.IsFractional)
            .Select(piece => piece.Step)
            .DefaultIfEmpty()
            .Max();
    }

    public long Work { get; private set; }

    /// <summary>The deepest rows found from each end of each fractional element.</summary>
    public List<Inequality> Find(int largestSet, CancellationToken token)
    {
        List<Inequality> found = [];
        HashSet<long> seen = [];
        var seeds = arcs.Where(arc => arc.Pieces.Any(piece => piece.IsFractional))
            .SelectMany(arc => new[] { arc.Tail, arc.Head });
        foreach (var seed in seeds.Where(node => node != grid.Source))
        {
            token.ThrowIfCancellationRequested();
            found.AddRange(Grow(seed, largestSet, seen));
        }

        return found;
    }

    /// <summary>The rounding function: subadditive, rising, and nowhere steeper than 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Round(double amount, double step, double remainder)
    {
        var whole = Math.Floor(amount / step);
        return (remainder * whole) + Math.Min(amount - (whole * step), remainder);
    }

    private Piece PieceOf(Stairs stairs, long useful, double[] values)
    {
        var top = steps.Most[stairs, condition.Period];
        var (added, weights) = (new double[top + 1], new double[top + 1]);
        weights[0] = 1;
        for (var level = 1; level <= top; level++)
        {
            added[level] = steps.Units.OfWatts(Math.Min(useful, condition.Added(stairs, level)));
            weights[level] = values[steps[stairs, level, condition.Period]];
            weights[level - 1] -= weights[level];
        }

        return new(stairs, added, weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Inequality> Grow(int seed, int largestSet, HashSet<long> seen)
    {
        List<int> members = [];
        List<Inequality> rows = [];
        var (demand, signature, deepest) = (0.0, 0L, SearchParameters.LeastDepth);
        for (var node = seed; node >= 0 && members.Count < largestSet;)
        {
            Swallow(node);
            members.Add(node);
            demand += demands[node];
            signature += (node + 1) * 0x2545F4914F6CDD1DL ^ ((node + 7) * 0x5851F42D4C957F2DL >>> 29);

            var (slack, widest) = (0.0, -1.0);
            node = -1;
            foreach (var index in edge)
            {
                var arc = arcs[index];
                slack += arc.Slack;
                if (
                    arc.Tail != grid.Source
                    && arc.Pull + 1e-9 > widest / 2
                    && (arc.Pull + 1e-9) * (1 + random.NextDouble()) is var pull
                    && pull > widest
                )
                {
                    (widest, node) = (pull, inside[arc.Head] ? arc.Tail : arc.Head);
                }
            }

            Work += edge.Count;
            if (slack < largestStep && seen.Add(signature) && BestRow(demand, deepest) is { } row)
            {
                rows.Add(row);
                deepest = row.Depth * 1.05;
            }
        }

        members.ForEach(member => inside[member] = false);
        edge.Clear();
        return rows.Count <= 2 ? rows : [rows[0], rows[^1]];
    }

    private void Swallow(int node)
    {
        inside[node] = true;
        foreach (var half in graph.Leaving(node))
        {
            if (inside[graph.Ends[half]])
            {
                edgeAt[edge[edgeAt[half >> 1]] = edge[^1]] = edgeAt[half >> 1];
                edge.RemoveAt(edge.Count - 1);
            }
            else
            {
                edgeAt[half >> 1] = edge.Count;
                edge.Add(half >> 1);
            }
        }
    }

    /// <summary>
    /// An arc's inflow is sign × (standing + added) or 0, give or take its slack. Returns that sign, and whether the
    /// limit is the lower one, whose slack must stay in the row; an upper limit's slack can be dropped.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Sign, bool IsLower) Limit(Arc arc)
    {
        var direction = inside[arc.Head] ? 1 : -1;
        return arc.IsFull ? (direction, direction < 0)
            : arc.IsSigned ? (-direction, direction > 0)
            : (0, direction > 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Inequality? BestRow(double demand, double deepest)
    {
        var (need, kept) = (demand, 0.0);
        fractional.Clear();
        foreach (var index in edge)
        {
            var arc = arcs[index];
            var (sign, isLower) = Choice(arc);
            need -= sign * arc.Base;
            kept += isLower ? arc.Slack : 0;
            foreach (var piece in sign == 0 ? [] : arc.Pieces)
            {
                if (piece.IsFractional)
                {
                    fractional.Add((piece, sign));
                }
            }
        }

        var best = (Step: 0.0, Depth: deepest);
        for (var tries = 0; tries < Math.Min(fractional.Count, 8); tries++)
        {
            var piece = fractional[fractional.Count <= 8 ? tries : random.Next(fractional.Count)].Piece;
            foreach (var step in (ReadOnlySpan<double>)[piece.Step, piece.Reach, piece.Step / 2])
            {
                var remainder = need - (Math.Floor(need / step) * step);
                if (remainder < 1e-4 * step || remainder > 0.999 * step)
                {
                    continue;
                }

                var missing = Round(need, step, remainder) - kept;
                foreach (var (each, sign) in fractional)
                {
                    foreach (var (offset, weight) in each.Mixture)
                    {
                        missing -= weight * Round(sign * offset, step, remainder);
                    }
                }

                Work += 3 * fractional.Count;
                var depth = missing / (remainder * Math.Sqrt(fractional.Count));
                best = depth > best.Depth ? (step, depth) : best;
            }
        }

        return best.Step > 0 ? Write(need, best.Step, best.Depth) : null;
    }

    // An empty corridor into the set is at both its limits; the upper one lets its steps count in the row.
    private (double Sign, bool IsLower) Choice(Arc arc) =>
        arc.IsClosed ? (inside[arc.Head] || arc.IsSigned ? 1 : 0, false) : Limit(arc);

    private Inequality Write(double need, double step, double depth)
    {
        var remainder = need - (Math.Floor(need / step) * step);
        var least = Round(need, step, remainder);
        Dictionary<int, double> terms = [];
        foreach (var arc in edge.Select(index => arcs[index]))
        {
            // The slack of a lower limit is the inflow less that limit.
            var (sign, isLower) = Choice(arc);
            if (isLower)
            {
                terms[arc.Variable] = inside[arc.Head] ? 1 : -1;
                least += sign * arc.Standing;
            }

            foreach (var piece in sign == 0 ? [] : arc.Pieces)
            {
                double At(int level) =>
                    Round(sign * (piece.Added[level] - piece.Base), step, remainder)
                    - (isLower ? sign * piece.Added[level] : 0);
                least -= At(0);
                foreach (var (variable, factor) in steps.Terms(piece.Stairs, condition.Period, At))
                {
                    terms[variable] = terms.GetValueOrDefault(variable) + factor;
                }
            }
        }

        // Factors that are only rounding errors go, at the price of what they could have added.
        bool IsNoise(double factor) => Math.Abs(factor) < 1e-9 * step;
        least -= terms.Values.Where(IsNoise).Sum(Math.Abs);
        Work += 20 * terms.Count;
        return new(
            [.. terms.Where(term => !IsNoise(term.Value)).Select(term => (term.Key, term.Value / remainder))],
            least / remainder,
            depth
        );
    }

    /// <summary>A staircase in the solution: a mixture of levels, measured from the lowest in it.</summary>
    private sealed class Piece
    {
        public Piece(Stairs stairs, double[] added, double[] weights)
        {
            (Stairs, Added) = (stairs, added);
            int[] levels = [.. Enumerable.Range(0, added.Length).Where(level => weights[level] > 1e-7)];
            (Base, Reach) = (added[levels[0]], added[levels[^1]] - added[levels[0]]);
            Mixture = [.. levels.Skip(1).Select(level => (added[level] - Base, weights[level]))];
            Step = Reach > 0 ? added.First(each => each > Base) - Base : 0;
        }

        public Stairs Stairs { get; }

        public double[] Added { get; }

        public double Base { get; }

        /// <summary>The next step above the base, and the way to the highest level in the mixture.</summary>
        public double Step { get; }

        public double Reach { get; }

        public (double Offset, double Weight)[] Mixture { get; }

        public bool IsFractional => Reach > 0;
    }

    /// <summary>A flow variable, from 0 (or, if signed, from minus its capacity) up to its capacity.</summary>
    private sealed class Arc
    {
        public Arc(int tail, int head, int variable, bool isSigned, double standing, Piece[] pieces, double flow)
        {
            (Tail, Head, Variable, IsSigned, Standing, Pieces) = (tail, head, variable, isSigned, standing, pieces);
            Base = standing + pieces.Sum(piece => piece.Base);
            var bought = pieces.Sum(piece => piece.Mixture.Sum(each => each.Offset * each.Weight));
            var (above, below) = (Base + bought - flow, flow + (isSigned ? Base + bought : 0));
            (IsFull, IsClosed, Slack) = (above <= below, Base + bought < 1e-9, Math.Max(0, Math.Min(above, below)));
            Pull = Slack + (0.05 * bought);
        }

        public int Tail { get; }

        public int Head { get; }

        public int Variable { get; }

        public bool IsSigned { get; }

        public double Standing { get; }

        public Piece[] Pieces { get; }

        /// <summary>The capacity with every piece at its base.</summary>
        public double Base { get; }

        /// <summary>Whether the flow is nearer to its capacity than to its other limit.</summary>
        public bool IsFull { get; }

        public bool IsClosed { get; }

        public double Slack { get; }

        /// <summary>How much a set gains by having the arc inside it.</summary>
        public double Pull { get; }
    }
}
