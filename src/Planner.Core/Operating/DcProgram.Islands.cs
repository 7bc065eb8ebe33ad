using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

// Susceptances, and the ties that keep islands in one matrix.
internal sealed partial class DcProgram
{
    private bool SetSusceptance(int branch, double susceptance, bool isBulk)
    {
        var (basis, variable) = (Simplex.Basis, network.FirstBranch + branch);
        var before = basis.Weights[branch];
        if (susceptance == 0 && (before == 0 || IsTie(branch)))
        {
            return true;
        }

        if (susceptance == 0)
        {
            // It stays as a tie unless there is another way round.
            ties.Add(branch);
            return isBulk
                || (
                    Math.Abs(1 - (before * basis.Resistance(branch))) > 1e-3
                        ? Untie(branch, inPlace: true)
                        : SetTies(inPlace: true)
                );
        }

        if (ties.Remove(branch) && basis.Sides[variable] != 0)
        {
            basis.Release(variable);
        }

        if (isBulk)
        {
            basis.Weights[branch] = susceptance;
            return true;
        }

        return (before == susceptance || basis.Reweigh(branch, susceptance))
            && (before != 0 || ties.Count == 0 || SetTies(inPlace: true));
    }

    /// <summary>Keeps the ties that still join islands, and makes any more that a fresh grid needs.</summary>
    private bool SetTies(bool inPlace)
    {
        var (basis, islands, count) = (Simplex.Basis, Connected(), layout.LinesOfBranches.Length);
        bool Joins(int branch) => islands.Join(network.Branches[branch].From, network.Branches[branch].To);

        foreach (var branch in ties.FindAll(branch => !Joins(branch)))
        {
            if (!Untie(branch, inPlace))
            {
                return false;
            }
        }

        for (var branch = 0; branch < count; branch++)
        {
            if (basis.Weights[branch] == 0 && Joins(branch))
            {
                basis.Weights[branch] = layout.Susceptance;
                ties.Add(branch);
            }
        }

        return true;
    }

    private DisjointSets Connected()
    {
        var (islands, isTie) = (new DisjointSets(network.Ground), new bool[layout.LinesOfBranches.Length]);
        ties.ForEach(branch => isTie[branch] = true);
        for (var branch = 0; branch < isTie.Length; branch++)
        {
            var (from, to) = network.Branches[branch];
            _ = Simplex.Basis.Weights[branch] != 0 && !isTie[branch] && islands.Join(from, to);
        }

        Simplex.Basis.Work += 8 * isTie.Length;
        return islands;
    }

    private bool Untie(int branch, bool inPlace)
    {
        ties.Remove(branch);
        if (inPlace)
        {
            return Simplex.Basis.Reweigh(branch, 0);
        }

        if (Simplex.Basis.Sides[network.FirstBranch + branch] != 0)
        {
            Simplex.Basis.Release(network.FirstBranch + branch);
        }

        Simplex.Basis.Weights[branch] = 0;
        return true;
    }
}
