using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// Solves a <see cref="PotentialNetwork"/>'s program from its last basis, after any change of limits, costs, demands or
/// weights: the dual simplex on shifted costs finds a feasible point, and the primal one finishes at the true costs.
/// </summary>
internal sealed partial class ShiftFactorSimplex
{
    // Beyond this a dense kernel loses to a sparse solver.
    private const int LargestKernel = 2500;

    private readonly PotentialNetwork network;
    private readonly double[] reduced;
    private readonly double[] rates;
    private readonly double[] row;
    private readonly double[] column;
    private readonly double[] residuals;
    private readonly double[] corrections;
    private double[]? scratch;
    private int pivotsLeft;

    public ShiftFactorSimplex(PotentialNetwork network)
    {
        var (all, columns, nodes) = (network.Variables, network.FirstBranch, network.Ground + 1);
        (this.network, Basis, Costs) = (network, new(network), new double[columns]);
        (Lower, Upper, Values) = (new double[all], new double[all], new double[all]);
        (Demands, Potentials, Prices) = (new double[nodes], new double[nodes], new double[nodes]);
        (reduced, rates, lengths) = (new double[all], new double[all], new double[all]);
        (row, column) = (new double[columns], new double[columns]);
        (residuals, corrections) = (new double[columns], new double[columns]);
        candidates = new (double, int)[(2 * network.FirstBypass) + (2 * columns) + 2];
    }

    public Basis Basis { get; }

    public double[] Costs { get; }

    /// <summary>A column's lower limit must be finite.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Demands { get; }

    /// <summary>How far a value may pass a limit.</summary>
    public double Tolerance { get; set; }

    public double[] Values { get; }

    public double[] Potentials { get; }

    /// <summary>
    /// What one more unit of demand at each node adds to the cost or, with no solution, to the deficit.
    /// </summary>
    public double[] Prices { get; }

    /// <summary>With no solution: the variable that cannot be brought within its limits, and by how much.</summary>
    public (int Variable, double Amount) Deficit { get; private set; }

    /// <summary>What raising a variable that is at a limit adds to the cost or the deficit; 0 for the others.</summary>
    public double ReducedCost(int variable) => reduced[variable];

    /// <summary>Takes over another's program and basis, and its solution too if asked.</summary>
    public void CopyFrom(ShiftFactorSimplex other, bool withSolution)
    {
        Basis.CopyFrom(other.Basis);
        other.Costs.CopyTo(Costs, 0);
        other.Lower.CopyTo(Lower, 0);
        other.Upper.CopyTo(Upper, 0);
        other.Demands.CopyTo(Demands, 0);
        other.Values.CopyTo(Values, 0);
        Excesses.Clear();
        (Tolerance, Deficit) = (other.Tolerance, other.Deficit);
        if (withSolution)
        {
            other.Potentials.CopyTo(Potentials, 0);
            other.Prices.CopyTo(Prices, 0);
            other.reduced.CopyTo(reduced, 0);
        }
    }

    /// <summary>Optimal, infeasible or, after numerical trouble, unknown.</summary>
    public Outcome Solve(CancellationToken token)
    {
        pivotsLeft = 200 + (4 * network.Variables);
        var isPriced = Dense.Largest(Costs) > 0;
        for (var round = 0; round < 12; round++)
        {
            ShiftCosts(isPriced || beyond.Count > 0);
            var outcome = RunDual(token);
            if (outcome == Outcome.Infeasible)
            {
                return outcome;
            }

            if (outcome == Outcome.Optimal && !isPriced && beyond.Count == 0)
            {
                Array.Clear(Prices);
                Array.Clear(reduced);
                return outcome;
            }

            if (outcome == Outcome.Optimal && RunPrimal(token) && Fits(Values))
            {
                return outcome;
            }

            if (round == 8)
            {
                Basis.Clear();
            }

            if (pivotsLeft <= 0 || !Basis.Refresh())
            {
                break;
            }
        }

        return Outcome.Unknown;
    }

    /// <summary>
    /// All variables' values if a branch took another weight and the columns stayed as they are in the last solution:
    /// outage distribution factors. They last until the next call. Null if the branch is a bridge.
    /// </summary>
    public double[]? ValuesWith(int branch, double weight)
    {
        var ((from, to), before) = (network.Branches[branch], Basis.Weights[branch]);
        var moved = scratch ??= new double[Potentials.Length];
        Array.Clear(moved);
        (moved[from], moved[to]) = (1, -1);
        Basis.Solve(moved, isSparse: true);
        var remaining = 1 + ((weight - before) * (moved[from] - moved[to]));
        if (Math.Abs(remaining) < 1e-4)
        {
            return null;
        }

        Dense.Add(moved, -1 - ((weight - before) * (Potentials[from] - Potentials[to]) / remaining), moved);
        Dense.Add(moved, 1, Potentials);
        Array.Copy(Values, rates, network.FirstBranch);
        Basis.Weights[branch] = weight;
        FillRows(moved, rates);
        Basis.Weights[branch] = before;
        return rates;
    }

    /// <summary>Works out the rows among these values of all variables from their columns.</summary>
    public void Complete(double[] values)
    {
        Array.Clear(Potentials);
        Dense.Add(Potentials, -1, Demands);
        for (var at = 0; at < network.FirstBypass; at++)
        {
            Potentials[network.Columns[at].To] += values[at];
            Potentials[network.Columns[at].From] -= values[at];
        }

        Basis.Solve(Potentials, isSparse: false);
        FillRows(Potentials, values);
    }

    /// <summary>How a sum of variables moves with each column that has a bearing on it.</summary>
    public (int Column, double Factor)[] ShiftFactors(params (int Variable, double Factor)[] sum)
    {
        var factors = new double[Costs.Length];
        Basis.Combine(
            new double[Basis.Size],
            Array.ConvertAll(sum, term => (term.Variable, -term.Factor)),
            new double[Prices.Length],
            factors,
            network.FirstBypass
        );
        List<(int, double)> found = [];
        for (var at = 0; at < network.FirstBypass; at++)
        {
            if (Math.Abs(factors[at]) > Basis.LeastPivot / 10)
            {
                found.Add((at, factors[at]));
            }
        }

        return [.. found];
    }

    /// <summary>Whether no value is beyond a limit by more than the tolerance.</summary>
    public bool Fits(double[] values) => ListViolated(values) == 0;

    /// <summary>The variables beyond a limit, and by how much. The list lasts until the next call.</summary>
    public List<(int Variable, double Amount)> Violated(double[] values)
    {
        ListViolated(values);
        return violated;
    }

    /// <summary>The node prices that a multiplier on one row gives.</summary>
    public double[] PricesOf(int variable, double multiplier)
    {
        var prices = new double[Prices.Length];
        Basis.Combine(new double[Basis.Size], [(variable, -multiplier)], prices, new double[Costs.Length], 0);
        return prices;
    }

    /// <summary>
    /// Puts every variable that is not basic on its limit and works out the rest; false if that fails.
    /// </summary>
    private bool Settle()
    {
        var (basis, values, potentials, ends) = (Basis, Values, Potentials, network.Columns);
        for (var tries = 0; tries < 5; tries++)
        {
            Array.Clear(potentials);
            Dense.Add(potentials, -1, Demands);
            for (int at = 0, columns = network.FirstBypass; at < columns + basis.Size; at++)
            {
                var variable = at < columns ? at : basis.Basics[at - columns];
                if (values[variable] is not 0 and var value && (at < columns || variable >= columns))
                {
                    potentials[ends[variable].To] += value;
                    potentials[ends[variable].From] -= value;
                }
            }

            basis.Solve(potentials, isSparse: false);
            basis.Work += (2 * network.FirstBypass) + (6 * basis.Size);
            for (var slot = 0; slot < basis.Size; slot++)
            {
                var active = basis.Actives[slot];
                residuals[slot] = Limit(active) - basis.RowValue(active, potentials, values);
            }

            if (Dense.Largest(residuals.AsSpan(0, basis.Size)) <= Tolerance / 4)
            {
                FillRows(potentials, values);
                return true;
            }

            basis.Times(residuals, corrections);
            for (var slot = 0; slot < basis.Size; slot++)
            {
                values[basis.Basics[slot]] += corrections[slot];
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Limit(int variable) => Basis.Sides[variable] < 0 ? Lower[variable] : Upper[variable];

    /// <summary>Completes a vector of all variables, whose columns are given, from the potentials.</summary>
    private void FillRows(double[] potentials, double[] variables)
    {
        var branches = network.Branches;
        var flows = variables.AsSpan(network.FirstBranch, branches.Length);
        ref var at = ref MemoryMarshal.GetArrayDataReference(potentials);
        for (var branch = 0; branch < flows.Length; branch++)
        {
            var (from, to) = branches[branch];
            flows[branch] = Unsafe.Add(ref at, (uint)from) - Unsafe.Add(ref at, (uint)to);
        }

        Dense.Multiply(flows, Basis.Weights);
        for (var side = network.FirstSideRow; side < Basis.End; side++)
        {
            variables[side] = Basis.RowValue(side, potentials, variables);
        }

        Basis.Work += branches.Length + (10 * (Basis.End - network.FirstSideRow));
    }

    private int ListViolated(double[] values)
    {
        var (lower, upper, width) = (Lower, Upper, Vector<double>.Count);
        var worst = Tolerance;
        violated.Clear();
        for (int start = 0, end = Basis.End; start < end; start += width)
        {
            if (start + width <= values.Length)
            {
                var wide = new Vector<double>(values, start);
                var beyond = Vector.MaxNative(
                    wide - new Vector<double>(upper, start),
                    new Vector<double>(lower, start) - wide
                );
                if (!Vector.GreaterThanAny(beyond, new(worst)))
                {
                    continue;
                }
            }

            for (var at = start; at < Math.Min(start + width, values.Length); at++)
            {
                if (Math.Max(values[at] - upper[at], lower[at] - values[at]) is var beyond && beyond > worst)
                {
                    violated.Add((at, beyond));
                }
            }
        }

        Basis.Work += Basis.End / 3;
        return violated.Count;
    }

    private bool MayPivot(CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        Basis.Work += 600;
        return --pivotsLeft > 0 && Basis.Size < LargestKernel;
    }
}
