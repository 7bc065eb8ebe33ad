using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// L D Lᵀ of a weighted graph's Laplacian, without pivoting, so weights may be negative as long as no pivot vanishes.
/// Vectors have one more place than there are nodes: the ground, whose potential is 0.
/// </summary>
internal sealed class SparseLdl(Elimination pattern)
{
    // A pivot that has lost this share of its size to cancellation is noise.
    private const double Vanishing = 1e-11;

    private readonly double[] lower = new double[pattern.Entries.Length];
    private readonly double[] inverses = new double[pattern.Nodes];
    private readonly double[] scratch = new double[pattern.Nodes + 1];
    private readonly ulong[] wanted = new ulong[(pattern.Nodes >> 6) + 1];

    public void CopyFrom(SparseLdl other)
    {
        other.lower.CopyTo(lower, 0);
        other.inverses.CopyTo(inverses, 0);
    }

    /// <summary>Factorises afresh; false if a pivot vanishes. An edge to the ground has no entry.</summary>
    public bool Factorise((int From, int To)[] edges, int[] entries, double[] weights)
    {
        var (nodes, row, diagonal) = (pattern.Nodes, scratch, new double[pattern.Nodes + 1]);
        Array.Clear(lower);
        for (var edge = 0; edge < edges.Length; edge++)
        {
            diagonal[edges[edge].From] += weights[edge];
            diagonal[edges[edge].To] += weights[edge];
            if (entries[edge] >= 0)
            {
                lower[entries[edge]] -= weights[edge];
            }
        }

        var (all, below) = (pattern.Entries, pattern.Below);
        for (var node = 0; node < nodes; node++)
        {
            var (first, end, pivot) = (pattern.RowStart[node], pattern.RowStart[node + 1], diagonal[node]);
            var size = Math.Abs(pivot);
            for (var entry = first; entry < end; entry++)
            {
                row[all[entry].Column] = lower[entry];
            }

            for (var entry = first; entry < end; entry++)
            {
                var column = all[entry].Column;
                var value = row[column];
                row[column] = 0;
                for (var at = pattern.ColumnStart[column]; below[at].Row < node; at++)
                {
                    row[below[at].Row] -= lower[below[at].Entry] * value;
                }

                lower[entry] = value * inverses[column];
                pivot -= lower[entry] * value;
                size += Math.Abs(lower[entry] * value);
            }

            if (!(Math.Abs(pivot) > Vanishing * size))
            {
                return false;
            }

            inverses[node] = 1 / pivot;
        }

        return true;
    }

    /// <summary>
    /// Adds to an edge's weight, along one path of the elimination tree (method C1 of Gill, Golub, Murray and
    /// Saunders). False if that loses too many digits; the factor must then be made afresh.
    /// </summary>
    public bool Update(int from, int to, double change)
    {
        var (path, below, isSound) = (scratch, pattern.Below, true);
        (path[from], path[to]) = (1, -1);
        for (var node = Math.Min(from, to); node < pattern.Nodes; node = pattern.Parents[node])
        {
            var (value, before) = (path[node], 1 / inverses[node]);
            var pivot = before + (change * value * value);
            isSound &= Math.Abs(pivot) > 1e-4 * Math.Abs(before);
            var share = change * value / pivot;
            (change, inverses[node], path[node]) = (change * before / pivot, 1 / pivot, 0);
            for (var at = pattern.ColumnStart[node]; at < pattern.ColumnStart[node + 1]; at++)
            {
                ref var factor = ref lower[below[at].Entry];
                factor += share * (path[below[at].Row] -= value * factor);
            }
        }

        path[pattern.Nodes] = 0;
        return isSound;
    }

    /// <summary>The effective resistance between the ends of an edge, from one path of the tree.</summary>
    public double Resistance(int from, int to)
    {
        var (path, below, sum) = (scratch, pattern.Below, 0.0);
        (path[from], path[to]) = (1, -1);
        for (var node = Math.Min(from, to); node < pattern.Nodes; node = pattern.Parents[node])
        {
            var value = path[node];
            (sum, path[node]) = (sum + (value * value * inverses[node]), 0);
            for (var at = pattern.ColumnStart[node]; at < pattern.ColumnStart[node + 1]; at++)
            {
                path[below[at].Row] -= value * lower[below[at].Entry];
            }
        }

        path[pattern.Nodes] = 0;
        return sum;
    }

    /// <summary>
    /// Asks for a node's potential in the next <see cref="SolveWanted"/>; it needs those of its ancestors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Want(int node)
    {
        for (; node < pattern.Nodes && (wanted[node >> 6] & (1UL << node)) == 0; node = pattern.Parents[node])
        {
            wanted[node >> 6] |= 1UL << node;
        }
    }

    /// <summary>
    /// Solves for a unit flow between two nodes, along their paths of the tree, and then for the wanted nodes alone.
    /// Other places of the vector are left as they were. Returns the entries used.
    /// </summary>
    public int SolveWanted(int from, int to, double amount, double[] vector)
    {
        var (path, starts, parents, used) = (scratch, pattern.ColumnStart, pattern.Parents, 0);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, path.Length);
        ref var x = ref MemoryMarshal.GetArrayDataReference(vector);
        ref var factors = ref MemoryMarshal.GetArrayDataReference(lower);
        ref var below = ref MemoryMarshal.GetArrayDataReference(pattern.Below);
        Want(from);
        Want(to);
        path[from] += amount;
        path[to] -= amount;
        for (int a = from, b = to, node; (node = Math.Min(a, b)) < pattern.Nodes;)
        {
            var value = path[node];
            for (int at = starts[node], end = starts[node + 1]; at < end; at++)
            {
                var (row, entry) = Unsafe.Add(ref below, at);
                path[row] -= value * Unsafe.Add(ref factors, entry);
            }

            used += starts[node + 1] - starts[node];
            (a, b) = (a == node ? parents[a] : a, b == node ? parents[b] : b);
        }

        for (var word = wanted.Length - 1; word >= 0; word--)
        {
            for (var bits = wanted[word]; bits != 0;)
            {
                var bit = BitOperations.Log2(bits);
                var node = (word << 6) + bit;
                var value = path[node] * inverses[node];
                for (int at = starts[node], end = starts[node + 1]; at < end; at++)
                {
                    var (row, entry) = Unsafe.Add(ref below, at);
                    value -= Unsafe.Add(ref factors, entry) * Unsafe.Add(ref x, row);
                }

                (vector[node], path[node], bits) = (value, 0, bits ^ (1UL << bit));
                used += 4 + starts[node + 1] - starts[node];
            }

            wanted[word] = 0;
        }

        vector[^1] = path[^1] = 0;
        return used;
    }

    /// <summary>Turns injections into potentials, in place. Say if few of them are other than 0.</summary>
    public void Solve(double[] vector, bool isSparse)
    {
        // The pattern's indices are within these arrays, so the inner loops go without bounds checks.
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, pattern.Nodes + 1);
        ref var x = ref MemoryMarshal.GetArrayDataReference(vector);
        ref var factors = ref MemoryMarshal.GetArrayDataReference(lower);
        ref var entries = ref MemoryMarshal.GetArrayDataReference(pattern.Entries);
        ref var below = ref MemoryMarshal.GetArrayDataReference(pattern.Below);
        var (starts, nodes) = (pattern.ColumnStart, pattern.Nodes);
        if (isSparse)
        {
            for (var node = Dense.NextNonZero(vector, 0); node < nodes; node = Dense.NextNonZero(vector, node + 1))
            {
                var value = vector[node];
                for (int at = starts[node], end = starts[node + 1]; at < end; at++)
                {
                    var (row, entry) = Unsafe.Add(ref below, at);
                    Unsafe.Add(ref x, row) -= value * Unsafe.Add(ref factors, entry);
                }
            }
        }
        else
        {
            // By columns on the way up and by rows on the way down, so that no step waits for the one before it.
            var columns = pattern.ColumnsBelow;
            for (var at = 0; at < columns.Length; at++)
            {
                var (row, entry) = Unsafe.Add(ref below, at);
                Unsafe.Add(ref x, (uint)row) -=
                    Unsafe.Add(ref factors, (uint)entry) * Unsafe.Add(ref x, (uint)columns[at]);
            }
        }

        Dense.Multiply(vector.AsSpan(0, nodes), inverses);
        vector[nodes] = 0;
        for (nint entry = lower.Length - 1; entry >= 0; entry--)
        {
            var (row, column) = Unsafe.Add(ref entries, entry);
            Unsafe.Add(ref x, (uint)column) -= Unsafe.Add(ref factors, entry) * Unsafe.Add(ref x, (uint)row);
        }
    }
}
