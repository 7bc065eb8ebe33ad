namespace Planner

/// The paper's iteration (Eqs. 3–9), whole or a step at a time. Where no plan exists, each function raises a
/// NoPlanException that names the bottleneck.
[<RequireQualifiedAccess>]
module Iteration =
    /// The first approximation: the cheapest flow under straight-line costs, rounded up to whole steps.
    val first: case: Case -> Iterate

    /// The first approximation, with your own β, limit, reading of Eq. 9 or unit costs.
    val firstWith: options: IterationOptions -> case: Case -> Iterate

    /// The iterate that follows. The one given stays as it is.
    val next: iterate: Iterate -> Iterate

    /// The iterate's flow as the primal-dual method builds it, for each period and snapshot.
    val internal paths: iterate: Iterate -> FlowPaths list

    /// Iterates until it stops, and adopts the cheapest iterate.
    val run: case: Case -> IterationTrace

    /// Iterates with the given options.
    val runWith: options: IterationOptions -> case: Case -> IterationTrace
