using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>A program kept in lists, to be handed to a native solver in bulk.</summary>
internal abstract class StoredProgram : LinearProgram
{
    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    public List<double> Costs { get; } = [];

    /// <summary>1 for each whole variable, and else 0.</summary>
    public List<int> AreWhole { get; } = [];

    public List<double> RowLower { get; } = [];

    public List<double> RowUpper { get; } = [];

    /// <summary>The factors that no solver has yet.</summary>
    public List<(int Row, int Variable, double Factor)> Pending { get; } = [];

    /// <summary>The last solution.</summary>
    public double[] Values { get; set; } = [];

    public override int Variables => Costs.Count;

    public override int Rows => RowLower.Count;

    public override double Value => Dense.Dot(Values, CollectionsMarshal.AsSpan(Costs));

    public override int AddVariable(double least, double most, double cost = 0, bool whole = false)
    {
        Lower.Add(least);
        Upper.Add(most);
        Costs.Add(cost);
        AreWhole.Add(whole ? 1 : 0);
        return Costs.Count - 1;
    }

    public override int AddRow(double least, double most, params IEnumerable<(int Variable, double Factor)> terms)
    {
        RowLower.Add(least);
        RowUpper.Add(most);
        foreach (var (variable, factor) in terms)
        {
            SetFactor(Rows - 1, variable, factor);
        }

        return Rows - 1;
    }

    public override void SetFactor(int row, int variable, double factor)
    {
        Pending.Add((row, variable, factor));
        Terms++;
    }

    public override void SetCost(int variable, double cost) => Costs[variable] = cost;

    public override void SetBounds(int variable, double least, double most) =>
        (Lower[variable], Upper[variable]) = (least, most);

    public override void SetRowBounds(int row, double least, double most) =>
        (RowLower[row], RowUpper[row]) = (least, most);

    /// <summary>A variable that has been added since the last solve is 0.</summary>
    public override double ValueOf(int variable) => variable < Values.Length ? Values[variable] : 0;

    /// <summary>The pending factors by new column or by new row; one below 0 is not among them.</summary>
    public (int[] Starts, int[] Indices, double[] Factors) Packed(int count, Func<int, int, (int Own, int Other)> place)
    {
        var starts = new int[count + 1];
        foreach (var (row, variable, _) in Pending)
        {
            if (place(row, variable).Own is >= 0 and var own)
            {
                starts[own + 1]++;
            }
        }

        for (var at = 0; at < count; at++)
        {
            starts[at + 1] += starts[at];
        }

        var (next, indices, factors) = (starts[..], new int[starts[^1]], new double[starts[^1]]);
        foreach (var (row, variable, factor) in Pending)
        {
            if (place(row, variable) is ( >= 0 and var own, var other))
            {
                (indices[next[own]], factors[next[own]++]) = (other, factor);
            }
        }

        return (starts, indices, factors);
    }
}
