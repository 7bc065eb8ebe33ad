using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>One way to improve the best plan or its bound. It keeps its state from turn to turn.</summary>
internal interface IMove
{
    /// <summary>Its share of each round's work.</summary>
    double Share { get; }

    /// <summary>Whether it only bounds, so that it can run beside the others.</summary>
    bool IsBound => false;

    /// <summary>Whether a second thread would only repeat it.</summary>
    bool IsOpening => false;

    /// <summary>Whether it starts from the best plan, and so waits until there is one.</summary>
    bool NeedsPlan => !IsOpening && !IsBound;

    /// <summary>Whether it has nothing left to try.</summary>
    bool IsSpent => false;

    bool Supports(Problem problem);

    /// <summary>
    /// Takes a turn, and returns the work done. It may do less than is due, and the rest then stays due; or more, and
    /// it then waits. What it does must not depend on the clock.
    /// </summary>
    double Run(double due, CancellationToken token);
}
