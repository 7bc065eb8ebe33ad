namespace Planner

open Plotly.NET

/// Plotly.NET charts, to show, save or restyle. A diagram has a slider where there are several periods or snapshots,
/// and a chart of a large grid leaves out detail and says so.
[<RequireQualifiedAccess>]
module Charts =
    /// The cost of each iteration (Fig. 8), with the adopted one marked and the lower bound.
    val costPerIteration: trace: IterationTrace -> GenericChart

    /// The best cost and the lower bound over time.
    val history: plan: Plan -> GenericChart

    /// The one-line diagram of a case as it stands: plants, loads, capacities and what may be built.
    val diagram: case: Case -> GenericChart

    /// The one-line diagram with a plan's builds, loading and prices or, where no plan exists, its bottlenecks.
    val plan: case: Case -> plan: Plan -> GenericChart

    /// The diagram of a plan in one period and snapshot.
    val planAt: period: string -> snapshot: string -> case: Case -> plan: Plan -> GenericChart

    /// The diagram of each failure that a check found or, if the plan holds, of its flows under that physics.
    val verification: case: Case -> plan: Plan -> verification: Verification -> GenericChart

    /// The one-line diagram with one iterate's builds and flows.
    val iterate: iterate: Iterate -> GenericChart

    /// The iterations as a slider over the one-line diagram.
    val iterations: trace: IterationTrace -> GenericChart

    /// The extended network (Fig. 2), with a maximum flow and the minimum cut.
    val extendedNetwork: network: ExtendedNetwork -> GenericChart

    /// The labelling method's paths to the maximum flow, as a slider over the extended network.
    val labelling: network: ExtendedNetwork -> GenericChart

    /// The primal-dual method's paths to an iterate's flow, as a slider over the extended network.
    val paths: iterate: Iterate -> GenericChart

    /// Each staircase with its first straight line (Figs. 4, 7 and 10).
    val staircases: case: Case -> GenericChart

    /// Each staircase with its current straight line, its flow and the step that Eq. 5 rounds to.
    val rounding: iterate: Iterate -> GenericChart

    /// The utilisation λ of each element that is built (Eq. 6), against β.
    val utilisation: iterate: Iterate -> GenericChart

    /// What is built in each period.
    val schedule: case: Case -> plan: Plan -> GenericChart

    /// The plants' output by carrier, in each period and snapshot.
    val dispatch: case: Case -> plan: Plan -> GenericChart

    /// The price that the load pays, from the dearest hour of each period to the cheapest.
    val priceDuration: case: Case -> plan: Plan -> GenericChart

    /// What the stores hold, from snapshot to snapshot.
    val storage: case: Case -> plan: Plan -> GenericChart

    /// What the plan costs in each scenario, in parts, beside its expected cost.
    val scenarios: case: Case -> plan: Plan -> GenericChart

    /// What is paid for the builds in each period's first year.
    val outlay: case: Case -> plan: Plan -> GenericChart

    /// The diagram of what all or only some of several plans build, with each one's flows on a slider.
    val comparison: case: Case -> comparison: Comparison -> GenericChart

    /// The blocks of the dual's coefficient matrix (Fig. 5).
    val blockMatrix: matrix: BlockMatrix -> GenericChart

    /// The master's value and each period's shortfall, round by round.
    val convergence: relaxation: Relaxation -> GenericChart
