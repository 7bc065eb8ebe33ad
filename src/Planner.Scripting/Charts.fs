namespace Planner

open Plotly.NET
open Planner.Drawing

[<RequireQualifiedAccess>]
module Charts =
    let costPerIteration (trace: IterationTrace) : GenericChart =
        trace.Iterates
        |> Seq.map (fun iterate -> iterate.Number, iterate.Cost)
        |> List.ofSeq
        |> CostCharts.perIteration trace.Adopted.Case.Name (Some trace.Stop) trace.LowerBound

    let history (plan: Plan) : GenericChart = CostCharts.history plan

    let diagram (case: Case) : GenericChart = Situations.ofCase case

    let plan (case: Case) (plan: Plan) : GenericChart = Situations.ofPlan case plan

    let planAt (period: string) (snapshot: string) (case: Case) (plan: Plan) : GenericChart =
        Situations.ofPlanAt period snapshot case plan

    let verification (case: Case) (plan: Plan) (verification: Verification) : GenericChart =
        Situations.ofVerification case plan verification

    let iterate (iterate: Iterate) : GenericChart = Situations.ofIterate iterate

    let iterations (trace: IterationTrace) : GenericChart = Situations.ofTrace trace

    let extendedNetwork (network: ExtendedNetwork) : GenericChart = NetworkChart.draw network

    let labelling (network: ExtendedNetwork) : GenericChart =
        PathChart.ofLabelling network (Case.labelling network)

    let paths (iterate: Iterate) : GenericChart =
        PathChart.ofIterate iterate (Iteration.paths iterate)

    let staircases (case: Case) : GenericChart = StaircaseCharts.ofCase case

    let rounding (iterate: Iterate) : GenericChart = StaircaseCharts.ofIterate iterate

    let utilisation (iterate: Iterate) : GenericChart = StaircaseCharts.utilisation iterate

    let schedule (case: Case) (plan: Plan) : GenericChart = CostCharts.schedule case plan

    let dispatch (case: Case) (plan: Plan) : GenericChart = OperationCharts.dispatch case plan

    let priceDuration (case: Case) (plan: Plan) : GenericChart = OperationCharts.priceDuration case plan

    let storage (case: Case) (plan: Plan) : GenericChart = StorageCharts.content case plan

    let scenarios (case: Case) (plan: Plan) : GenericChart = StorageCharts.scenarios case plan

    let outlay (case: Case) (plan: Plan) : GenericChart = OperationCharts.outlay case plan

    let comparison (case: Case) (comparison: Comparison) : GenericChart = Situations.ofComparison case comparison

    let blockMatrix (matrix: BlockMatrix) : GenericChart = MatrixChart.draw matrix

    let convergence (relaxation: Relaxation) : GenericChart = CostCharts.convergence relaxation
