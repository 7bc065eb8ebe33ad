namespace Planner

open Deedle

/// Cases and results as Deedle frames. Power is in MW, and money in the case's own unit.
[<RequireQualifiedAccess>]
module Frames =
    /// Every step on offer, with its staircase's first unit cost.
    val staircases: case: Case -> Frame<int, string>

    /// Each load's demand in MW, with a row for each period and snapshot, as in the paper's Table 1.
    val demand: case: Case -> Frame<int, string>

    /// Generation, load and maximum flow (Eqs. 1–2) in each period's worst snapshot.
    val adequacy: adequacy: Adequacy -> Frame<int, string>

    /// The arcs of an extended network, with a maximum flow and the minimum cut.
    val arcs: network: ExtendedNetwork -> Frame<int, string>

    /// The paths by which the labelling method reaches the network's maximum flow, each with what limits it.
    val labelling: network: ExtendedNetwork -> Frame<int, string>

    /// The nodes that the last labelling reaches. The arcs that leave them are full, which proves the flow greatest.
    val labels: network: ExtendedNetwork -> Frame<int, string>

    /// Each staircase in one iterate: unit cost, flow, rounded step, utilisation λ, next unit cost and what it costs.
    val elements: iterate: Iterate -> Frame<int, string>

    /// The paths by which the primal-dual method reaches the iterate's flow, in each period and snapshot: buses, MW,
    /// unit cost, what limits each and which earlier ones it undoes.
    val paths: iterate: Iterate -> Frame<int, string>

    /// The node prices that prove the iterate's flow cheapest.
    val prices: iterate: Iterate -> Frame<int, string>

    /// The elements of every iterate, one below the other.
    val trace: trace: IterationTrace -> Frame<int, string>

    /// What each iteration builds in each period, and its cost, as in the paper's Table 2.
    val iterations: trace: IterationTrace -> Frame<int, string>

    /// The capacity u that the relaxation buys.
    val purchases: relaxation: Relaxation -> Frame<int, string>

    /// Each round of the decomposition: the master's value and purchases, each period's shortfall and the cuts.
    val rounds: relaxation: Relaxation -> Frame<int, string>

    /// The cuts that the decomposition added to its master.
    val cuts: relaxation: Relaxation -> Frame<int, string>

    /// The dual values α of the nodes' balances (Eq. 11).
    val alpha: relaxation: Relaxation -> Frame<int, string>

    /// The dual values τ of the arcs' capacities (Eq. 12).
    val tau: relaxation: Relaxation -> Frame<int, string>

    /// The dual values σ of the limits on building (Eq. 13).
    val sigma: relaxation: Relaxation -> Frame<int, string>

    /// What a plan builds and when, with the outlay and its present cost.
    val builds: plan: Plan -> Frame<int, string>

    /// What a plan uses of each limit on the whole system, and the limit's price.
    val limits: plan: Plan -> Frame<int, string>

    /// A plan's cost in parts: construction, generation, carriage and unserved load.
    val costs: plan: Plan -> Frame<int, string>

    /// The best cost and the lower bound over time.
    val history: plan: Plan -> Frame<int, string>

    /// Each plant's output in MW, in each period and snapshot.
    val dispatch: plan: Plan -> Frame<int, string>

    /// Each line's flow in MW, positive from its first bus to its second, in each period and snapshot.
    val flows: plan: Plan -> Frame<int, string>

    /// The load left unserved in MW, in each period and snapshot.
    val unserved: plan: Plan -> Frame<int, string>

    /// The price of one MWh at each bus in each period and snapshot, and whether it is unique.
    val busPrices: plan: Plan -> Frame<int, string>

    /// Each line's flow as a share of its rating, in each period and snapshot.
    val loading: plan: Plan -> Frame<int, string>

    /// The lines by their hours at the limit and their congestion rent in a year, before and after the builds.
    val congestion: case: Case -> plan: Plan -> Frame<int, string>

    /// The MWh that each store holds at the end of each snapshot, and the MW that it takes in.
    val storage: plan: Plan -> Frame<int, string>

    /// The plan's cost in each scenario, in parts.
    val scenarios: plan: Plan -> Frame<int, string>

    /// For each scenario: the common plan's cost, that of its own plan, and the difference.
    val regret: regrets: Regret seq -> Frame<int, string>

    /// For each build: whether it is needed, what it saves, and the cost of the best plan without it.
    val reasons: explanation: Explanation -> Frame<int, string>

    /// The MW that each plan builds, with each element marked as in all, some or none of them.
    val comparedBuilds: comparison: Comparison -> Frame<int, string>

    /// Each plan's cost in parts.
    val comparedCosts: comparison: Comparison -> Frame<int, string>

    /// Each line's greatest flow in each plan, from the line on which they differ most.
    val comparedFlows: comparison: Comparison -> Frame<int, string>

    /// Why no plan exists.
    val bottlenecks: plan: Plan -> Frame<int, string>

    /// Where a plan fails: period, snapshot, outage, the elements at fault and the MW short.
    val failures: verification: Verification -> Frame<int, string>

    /// Several plans side by side, a row for each key: status, cost, lower bound, gap, seconds and what is built.
    val plans: plans: ('Key * Plan) seq -> Frame<'Key, string> when 'Key: equality
