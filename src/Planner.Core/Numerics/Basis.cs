using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// A basis of a <see cref="PotentialNetwork"/>'s program. Branches and side rows are rows, and only those at a limit
/// are active. Their shift factors on as many basic columns make the kernel, whose inverse is kept; every other shift
/// factor is had from one sparse solve when it is needed, and none is stored.
/// </summary>
internal sealed class Basis
{
    /// <summary>Shift factors are of the order of 1, and one below this is taken for noise.</summary>
    public const double LeastPivot = 1e-9;

    // The factor is made afresh after so many changes, before their rounding errors add up.
    private const int MostUpdates = 40;

    private readonly PotentialNetwork network;
    private readonly SparseLdl factor;
    private readonly DenseInverse inverse = new();
    private readonly int[] slots;
    private readonly double[] potentials;
    private readonly double[] direct;
    private readonly double[] left;
    private readonly double[] right;
    private readonly double[] gathered;
    private int updates;

    public Basis(PotentialNetwork network)
    {
        var columns = network.FirstBranch;
        (this.network, factor, Weights) = (network, new(network.Pattern), new double[network.Branches.Length]);
        (Sides, slots) = (new sbyte[network.Variables], new int[network.Variables]);
        (Basics, Actives, direct) = (new int[columns], new int[columns], new double[columns]);
        (left, right, gathered) = (new double[columns], new double[columns], new double[columns]);
        SideRows = [.. network.SideRows];
        End = network.FirstSideRow + Array.FindLastIndex(SideRows, terms => terms.Length > 0) + 1;
        potentials = new double[network.Ground + 1];
        Array.Fill<sbyte>(Sides, -1, 0, columns);
    }

    public int Size => inverse.Size;

    public double[] Weights { get; }

    /// <summary>The network's side rows. One that is not active may be replaced.</summary>
    public (int Variable, double Factor)[][] SideRows { get; }

    /// <summary>The variables from this one on are side rows with no terms.</summary>
    public int End { get; set; }

    /// <summary>
    /// −1 for a variable at its lower limit, 1 at its upper, 0 for a basic column or a row that is not active.
    /// </summary>
    public sbyte[] Sides { get; }

    public int[] Basics { get; }

    public int[] Actives { get; }

    /// <summary>Effort so far, in about nanoseconds of an ordinary machine, but the same on all.</summary>
    public long Work { get; set; }

    public void CopyFrom(Basis other)
    {
        factor.CopyFrom(other.factor);
        inverse.CopyFrom(other.inverse);
        other.Weights.CopyTo(Weights, 0);
        Array.Copy(other.SideRows, SideRows, Math.Max(End, other.End) - network.FirstSideRow);
        End = other.End;
        other.Sides.CopyTo(Sides, 0);
        other.slots.CopyTo(slots, 0);
        Array.Copy(other.Basics, Basics, Size);
        Array.Copy(other.Actives, Actives, Size);
        updates = other.updates;
        Work += (network.Pattern.Entries.Length + (5 * network.Variables) + (Size * Size)) / 4;
    }

    public double Resistance(int branch) =>
        factor.Resistance(network.Branches[branch].From, network.Branches[branch].To);

    public void Solve(double[] vector, bool isSparse)
    {
        factor.Solve(vector, isSparse);
        Work += 50 + (network.Ground / 2) + (network.Pattern.Entries.Length * (isSparse ? 1 : 2));
    }

    /// <summary>A row's value, from potentials and the columns' values, if any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RowValue(int row, double[] at, double[]? columns) =>
        row < network.FirstSideRow ? Flow(row - network.FirstBranch, at) : SideValue(row, at, columns);

    /// <summary>Makes every row inactive, and puts the basic columns at their lower limits.</summary>
    public void Clear()
    {
        for (var at = 0; at < Size; at++)
        {
            (Sides[Basics[at]], Sides[Actives[at]]) = (-1, 0);
        }

        inverse.Resize(0);
    }

    /// <summary>
    /// Factorises at the weights as they are, and inverts the kernel or else clears it; false if singular.
    /// </summary>
    public bool Refresh()
    {
        if (!Factorise())
        {
            return false;
        }

        for (var slot = 0; slot < Size; slot++)
        {
            ShiftFactors(Actives[slot]);
            for (var basic = 0; basic < Size; basic++)
            {
                inverse[slot, basic] = gathered[basic];
            }
        }

        Work += (long)Size * Size * Size / 4;
        if (!inverse.Invert(LeastPivot / 100))
        {
            Clear();
        }

        return true;
    }

    /// <summary>Changes one weight, which changes the factor and the kernel by rank one; false if singular.</summary>
    public bool Reweigh(int branch, double weight)
    {
        var (variable, (from, to), before) = (network.FirstBranch + branch, network.Branches[branch], Weights[branch]);
        if (weight == 0 && Sides[variable] != 0)
        {
            Release(variable);
        }

        var isSound = true;
        if (Size > 0)
        {
            WantActives();
            WantBasics();
            SolveWanted((from, to), 1);
            var share = (weight - before) / (1 + ((weight - before) * (potentials[from] - potentials[to])));
            for (var slot = 0; slot < Size; slot++)
            {
                gathered[slot] = RowValue(Actives[slot], potentials, null);
                isSound &= Actives[slot] < network.FirstSideRow || !Mentions(Actives[slot], variable);
            }

            inverse.Times(gathered, left);
            for (var slot = 0; slot < Size; slot++)
            {
                gathered[slot] = Across(Basics[slot], potentials);
            }

            // Sherman and Morrison's formula.
            inverse.After(gathered, right);
            var remaining = 1 - (share * Dense.Dot(gathered.AsSpan(0, Size), left));
            isSound &= Math.Abs(remaining) is > 1e-6 and < 1e6;
            inverse.AddProduct(share / remaining, left, right);
            for (var row = 0; row < Size && Sides[variable] != 0; row++)
            {
                inverse[row, slots[variable]] *= before / weight;
            }

            Count(3);
        }

        Weights[branch] = weight;
        return !isSound
            ? Refresh()
            : (++updates < MostUpdates && factor.Update(from, to, weight - before)) || Factorise();
    }

    /// <summary>How a basic variable moves with each active row's value.</summary>
    public void Row(int basic, double[] result)
    {
        if (basic < network.FirstBranch)
        {
            inverse.Row(slots[basic]).CopyTo(result);
            return;
        }

        ShiftFactors(basic);
        inverse.After(gathered, result);
        Count(1);
    }

    /// <summary>How each basic column moves with a variable that is not basic, while the other rows stay.</summary>
    public void Column(int variable, double[] result)
    {
        if (variable >= network.FirstBranch)
        {
            for (var row = 0; row < Size; row++)
            {
                result[row] = inverse[row, slots[variable]];
            }

            return;
        }

        WantActives();
        SolveWanted(network.Columns[variable], 1);
        direct[variable] = -1;
        for (var slot = 0; slot < Size; slot++)
        {
            gathered[slot] = RowValue(Actives[slot], potentials, direct);
        }

        direct[variable] = 0;
        inverse.Times(gathered, result);
        Count(1);
    }

    /// <summary>
    /// Sums the active rows, each times its multiplier, less some other variables likewise. Gives the node prices of
    /// that sum and its factor for so many columns, and the basic ones.
    /// </summary>
    public void Combine(
        double[] multipliers,
        ReadOnlySpan<(int Variable, double Factor)> less,
        double[] prices,
        double[] columns,
        int count
    )
    {
        Array.Clear(prices);
        Array.Clear(columns, 0, network.FirstBranch);
        for (var slot = 0; slot < Size; slot++)
        {
            Scatter(Actives[slot], multipliers[slot], prices, columns);
        }

        foreach (var (variable, share) in less)
        {
            Scatter(variable, -share, prices, columns);
        }

        Solve(prices, isSparse: Size * 16 < network.Ground);
        var ends = network.Columns;
        var own = columns.AsSpan(0, count);
        ref var at = ref MemoryMarshal.GetArrayDataReference(prices);
        for (var column = 0; column < own.Length; column++)
        {
            var (from, to) = ends[column];
            own[column] += Unsafe.Add(ref at, (uint)to) - Unsafe.Add(ref at, (uint)from);
        }

        foreach (var column in Basics.AsSpan(0, Size))
        {
            columns[column] += column < count ? 0 : Across(column, prices);
        }

        Work += count + (6 * Size);
    }

    /// <summary>The basic columns' moves for given moves of the active rows.</summary>
    public void Times(double[] rows, double[] result)
    {
        inverse.Times(rows, result);
        Count(1);
    }

    /// <summary>The active rows' multipliers for given costs of the basic columns.</summary>
    public void After(double[] costs, double[] result)
    {
        inverse.After(costs, result);
        Count(1);
    }

    /// <summary>
    /// Exchanges two variables, given the one's <see cref="Row"/> and the other's <see cref="Column"/>.
    /// </summary>
    public void Pivot(int leaving, int side, int entering, double pivot, double[] row, double[] column)
    {
        var (size, takesColumn, takesRow) = (Size, entering < network.FirstBranch, leaving >= network.FirstBranch);
        (Sides[leaving], Sides[entering]) = ((sbyte)side, 0);
        Count(1);
        inverse.AddProduct(-1 / pivot, column, row);
        if (!takesColumn && !takesRow)
        {
            var (basic, active) = (slots[leaving], slots[entering]);
            inverse.Remove(basic, active);
            (slots[Basics[basic] = Basics[Size]], slots[Actives[active] = Actives[Size]]) = (basic, active);
            return;
        }

        inverse.Resize(takesColumn && takesRow ? size + 1 : size);
        if (takesColumn)
        {
            var slot = slots[entering] = takesRow ? size : slots[leaving];
            Basics[slot] = entering;
            for (var at = 0; at < size; at++)
            {
                inverse[slot, at] = -row[at] / pivot;
            }
        }

        if (takesRow)
        {
            var slot = slots[leaving] = takesColumn ? size : slots[entering];
            Actives[slot] = leaving;
            for (var at = 0; at < Size; at++)
            {
                inverse[at, slot] = (at < size ? column[at] : 1) / pivot;
            }
        }
    }

    /// <summary>Makes a row inactive, together with the basic column that moves most with it.</summary>
    public void Release(int row)
    {
        Column(row, left);
        var best = 0;
        for (var slot = 1; slot < Size; slot++)
        {
            best = Math.Abs(left[slot]) > Math.Abs(left[best]) ? slot : best;
        }

        Row(Basics[best], right);
        Pivot(Basics[best], -1, row, left[best], right, left);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Flow(int branch, double[] at) =>
        Weights[branch] * (at[network.Branches[branch].From] - at[network.Branches[branch].To]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Across(int column, double[] at) => at[network.Columns[column].To] - at[network.Columns[column].From];

    private bool Factorise()
    {
        (updates, Work) = (0, Work + (12L * network.Pattern.Entries.Length));
        return factor.Factorise(network.Branches, network.Entries, Weights);
    }

    private void Count(int passes) => Work += passes * (20 + (Size * (24L + Size) / 5));

    private bool Mentions(int row, int variable) =>
        Array.Exists(SideRows[row - network.FirstSideRow], term => term.Variable == variable);

    private double SideValue(int row, double[] at, double[]? columns)
    {
        var sum = 0.0;
        Work += 3 * Math.Max(0, SideRows[row - network.FirstSideRow].Length - 3);
        foreach (var (variable, share) in SideRows[row - network.FirstSideRow])
        {
            sum += share * (variable < network.FirstBranch ? columns?[variable] ?? 0 : RowValue(variable, at, null));
        }

        return sum;
    }

    /// <summary>Gathers a row's factor for each basic column.</summary>
    private void ShiftFactors(int row)
    {
        if (row < network.FirstSideRow)
        {
            WantBasics();
            SolveWanted(network.Branches[row - network.FirstBranch], Weights[row - network.FirstBranch]);
        }
        else
        {
            Array.Clear(potentials);
            Scatter(row, 1, potentials, direct);
            Solve(potentials, isSparse: true);
        }

        for (var slot = 0; slot < Size; slot++)
        {
            gathered[slot] = Across(Basics[slot], potentials) + direct[Basics[slot]];
        }

        Array.Clear(direct, 0, row < network.FirstSideRow ? 0 : direct.Length);
    }

    private void SolveWanted((int From, int To) ends, double amount) =>
        Work += 50 + (2 * factor.SolveWanted(ends.From, ends.To, amount, potentials));

    private void WantBasics()
    {
        foreach (var column in Basics.AsSpan(0, Size))
        {
            factor.Want(network.Columns[column].From);
            factor.Want(network.Columns[column].To);
        }
    }

    private void WantActives()
    {
        foreach (var row in Actives.AsSpan(0, Size))
        {
            if (row < network.FirstSideRow)
            {
                WantEnds(row);
            }
            else
            {
                Array.ForEach(SideRows[row - network.FirstSideRow], term => WantEnds(term.Variable));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WantEnds(int variable)
    {
        if (variable >= network.FirstBranch)
        {
            factor.Want(network.Branches[variable - network.FirstBranch].From);
            factor.Want(network.Branches[variable - network.FirstBranch].To);
        }
    }

    private void Scatter(int variable, double share, double[] nodes, double[] columns)
    {
        if (variable < network.FirstBranch)
        {
            columns[variable] += share;
        }
        else if (variable < network.FirstSideRow)
        {
            var branch = variable - network.FirstBranch;
            nodes[network.Branches[branch].From] += share * Weights[branch];
            nodes[network.Branches[branch].To] -= share * Weights[branch];
        }
        else
        {
            foreach (var term in SideRows[variable - network.FirstSideRow])
            {
                Scatter(term.Variable, share * term.Factor, nodes, columns);
            }
        }
    }
}
