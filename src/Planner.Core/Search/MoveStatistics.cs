using Planner.Engine.Network;

namespace Planner.Engine.Search;

/// <summary>What a move has cost and earned.</summary>
internal sealed class MoveStatistics(IMove move)
{
    public IMove Move { get; } = move;

    public int Turns { get; private set; }

    /// <summary>The turns in which it improved the plan or the bound.</summary>
    public int Successes { get; private set; }

    /// <summary>The work that it may still do; below 0 after an overdraft.</summary>
    public double Due { get; set; }

    /// <summary>The part of its share that it now gets.</summary>
    public double Favour { get; private set; } = 1;

    public void Record(double work, bool hasEarned)
    {
        if (work > 0)
        {
            (Due, Turns, Successes) = (Due - work, Turns + 1, Successes + (hasEarned ? 1 : 0));
            Favour = hasEarned ? 1 : Math.Max(SearchParameters.LeastShare, Favour * SearchParameters.Disuse);
        }
    }
}
