namespace Planner

open System
open System.IO
open Planner.Drawing
open Planner.Formats
open Planner.Pages
open Planner.Wording

[<RequireQualifiedAccess>]
module Report =
    let private page (case: Case) (plan: Plan) : string =
        let exists = Double.IsFinite plan.Cost
        let table frame = Html.table 200 frame
        let costs = [ for each in plan.Iterations -> each.Number, each.Cost ]

        [ Html.assets ()
          $"<h1>Expansion plan for {escape case.Name}</h1>"
          $"<p>{escape (string<Case> case)}. Power is in MW, and money in the case's own unit.</p>"
          Html.summary
              { Summary.ofPlan plan with
                  Sections = [] }

          if exists then
              table (Frames.costs plan)
              "<h2>Builds</h2>"

              if plan.Builds.Count = 0 then
                  "<p>Nothing needs to be built.</p>"
              else
                  table (Frames.builds plan)

              if case.Periods.Count > 1 && plan.Builds.Count > 0 then
                  Html.chart (Charts.schedule case plan)
          elif plan.Bottlenecks.Count > 0 then
              "<h2>Bottlenecks</h2>"
              table (Frames.bottlenecks plan)

          "<h2>Diagram</h2>"
          Html.chart (Charts.plan case plan)

          if not costs.IsEmpty then
              "<h2>The paper's iteration</h2>"

              // The iteration knows only the transport model, and a bound under stricter rules is no bound on it.
              let isComparable = plan.Physics = Physics.Transport && not plan.NMinusOne

              if not isComparable then
                  "<p>The iteration uses the transport model with no outages. Its plans were only a starting point.</p>"

              Html.chart (
                  CostCharts.perIteration
                      case.Name
                      (Option.ofNullable plan.Stop)
                      (if isComparable then plan.LowerBound else nan)
                      costs
              )

              table (Frames.summaries (case.Periods |> Seq.map _.Name) plan.Iterations)

          if exists && plan.Method <> Method.Iterate && plan.History.Count > 1 then
              "<h2>The search</h2>"
              Html.chart (Charts.history plan) ]
        |> String.concat "\n"
        |> Html.page $"Expansion plan for {case.Name}"

    [<CompiledName "Complete">]
    let internal complete (folder: PlanFolder) (case: Case) (plan: Plan) : string =
        folder.SaveTables plan |> ignore
        folder.SavePage(page case plan)

    [<CompiledName "Save">]
    let save (folder: string) (case: Case) (plan: Plan) : string =
        let target = PlanFolder folder
        target.Claim plan
        target.Begin plan
        complete target case plan
