using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>Runs a schedule's grid under one physics. It keeps its last solution, so one thread uses it.</summary>
internal interface IOperator
{
    /// <summary>Effort so far, in about nanoseconds, the same on every machine.</summary>
    long Work { get; }

    /// <summary>Rises with each run that had to solve something, and is copied with the solution.</summary>
    long Version { get; }

    /// <summary>After a run that failed: by how much, in the unit of its appraisal.</summary>
    double Shortfall { get; }

    /// <summary>The intact grid's running cost; infinite if firm load would go unserved.</summary>
    double Run(Schedule schedule, Condition condition, CancellationToken token);

    /// <summary>After a run that held: whether the firm load is served after an outage too.</summary>
    bool Withstands(Schedule schedule, Condition condition, Outage outage, CancellationToken token);

    /// <summary>
    /// Garver's overload model, after a run or an outage that failed: the MW by which elements must pass their limits,
    /// at the least cost for these prices a MW. It may be called again after each purchase, until there are none. Null
    /// if no overloads will do. The shortfall is then their cost.
    /// </summary>
    List<(int Element, double Megawatts)>? Overloads(
        Schedule schedule,
        Contingency failed,
        OverloadPrices price,
        CancellationToken token);

    /// <summary>
    /// Estimates, from the prices of the last run or of the outage that it failed, what each staircase's next step
    /// would take off the shortfall or the running cost, and what doing without its top step would add. Both are added
    /// to.
    /// </summary>
    void Appraise(Schedule schedule, Condition condition, double[] gains, double[]? losses);

    /// <summary>
    /// After a run that held: its dispatch and, if it is to be reported, the tidiest one and its proof.
    /// </summary>
    OperatingPoint Point(Schedule schedule, Condition condition, bool isReported, CancellationToken token);

    /// <summary>The outages that raised the last run's cost, or made it fail.</summary>
    IEnumerable<Outage> Binding => [];

    void CopyFrom(IOperator other);
}
