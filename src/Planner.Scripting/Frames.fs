namespace Planner

open Deedle
open Planner.Formats
open Planner.Hosting

[<RequireQualifiedAccess>]
module Frames =
    let staircases (case: Case) : Frame<int, string> = Tabulation.staircases case

    let demand (case: Case) : Frame<int, string> = Tabulation.demand case

    let adequacy (adequacy: Adequacy) : Frame<int, string> = Tabulation.adequacy adequacy

    let arcs (network: ExtendedNetwork) : Frame<int, string> = Tabulation.arcs network

    let labelling (network: ExtendedNetwork) : Frame<int, string> =
        Tabulation.labelling (Case.labelling network)

    let labels (network: ExtendedNetwork) : Frame<int, string> =
        Tabulation.labels (Case.labelling network)

    let elements (iterate: Iterate) : Frame<int, string> = Tabulation.elements iterate

    let paths (iterate: Iterate) : Frame<int, string> =
        Tabulation.paths iterate.Case (Iteration.paths iterate)

    let prices (iterate: Iterate) : Frame<int, string> =
        Tabulation.prices iterate.Case (Iteration.paths iterate)

    let trace (trace: IterationTrace) : Frame<int, string> = Tabulation.trace trace

    let iterations (trace: IterationTrace) : Frame<int, string> = Tabulation.iterations trace

    let purchases (relaxation: Relaxation) : Frame<int, string> = Tabulation.purchases relaxation

    let rounds (relaxation: Relaxation) : Frame<int, string> = Tabulation.rounds relaxation

    let cuts (relaxation: Relaxation) : Frame<int, string> = Tabulation.cuts relaxation

    let alpha (relaxation: Relaxation) : Frame<int, string> = Tabulation.alpha relaxation

    let tau (relaxation: Relaxation) : Frame<int, string> = Tabulation.tau relaxation

    let sigma (relaxation: Relaxation) : Frame<int, string> = Tabulation.sigma relaxation

    let builds (plan: Plan) : Frame<int, string> = Tabulation.builds plan

    let limits (plan: Plan) : Frame<int, string> = Tabulation.limits plan.Limits

    let costs (plan: Plan) : Frame<int, string> = Tabulation.costs plan

    let history (plan: Plan) : Frame<int, string> = Tabulation.history plan

    let dispatch (plan: Plan) : Frame<int, string> = Tabulation.dispatch plan

    let flows (plan: Plan) : Frame<int, string> = Tabulation.flows plan

    let unserved (plan: Plan) : Frame<int, string> = Tabulation.unserved plan

    let busPrices (plan: Plan) : Frame<int, string> = Tabulation.busPrices plan

    let loading (plan: Plan) : Frame<int, string> = Tabulation.loading plan

    let storage (plan: Plan) : Frame<int, string> =
        Tabulation.ofTable (PlanTables.Stored plan)

    let scenarios (plan: Plan) : Frame<int, string> =
        Tabulation.ofTable (PlanTables.ScenarioCosts plan)

    let regret (regrets: Regret seq) : Frame<int, string> =
        Tabulation.ofTable (ResultTables.Regrets regrets)

    let congestion (case: Case) (plan: Plan) : Frame<int, string> =
        Host.watch (fun run -> LineCongestion.Of(case, plan, run.Interrupt))
        |> ResultTables.Congestion
        |> Tabulation.ofTable

    let reasons (explanation: Explanation) : Frame<int, string> =
        Tabulation.ofTable (ResultTables.Reasons explanation)

    let comparedBuilds (comparison: Comparison) : Frame<int, string> =
        Tabulation.ofTable (ComparisonTables.Builds comparison)

    let comparedCosts (comparison: Comparison) : Frame<int, string> =
        Tabulation.ofTable (ComparisonTables.Costs comparison)

    let comparedFlows (comparison: Comparison) : Frame<int, string> =
        Tabulation.ofTable (ComparisonTables.Flows comparison)

    let bottlenecks (plan: Plan) : Frame<int, string> = Tabulation.bottlenecks plan

    let failures (verification: Verification) : Frame<int, string> = Tabulation.failures verification

    let plans (plans: ('Key * Plan) seq) : Frame<'Key, string> = Tabulation.plans plans
