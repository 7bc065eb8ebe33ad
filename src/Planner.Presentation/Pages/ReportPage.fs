/// A plan's report.
module internal Planner.Pages.ReportPage

open System
open Planner
open Planner.Drawing
open Planner.Formats
open Planner.Wording

let private note (text: string) : string = $"<p class=\"note\">{escape text}</p>"

let private sheet (case: Case) (rows: int) (table: Table) : string =
    Html.sheet rows (ResultTables.Titled(table, case.Settings.Currency))

let private only (columns: string list) (table: Table) : Table =
    let places =
        columns |> List.map (fun name -> Seq.findIndex ((=) name) table.Columns)

    Table(table.Name, Array.ofList columns, [| for row in table.Rows -> [| for at in places -> row[at] |] |])

/// The columns of a table, without the period where the case has only one.
let private timed (case: Case) (table: Table) : Table =
    only
        [ for name in table.Columns do
              if name <> "period" || case.Periods.Count > 1 then
                  name ]
        table

let private assumptions (report: PlanReport) : string list =
    let text (name: string) (value: obj) =
        match value with
        | :? float as share when name = "discount rate" -> $"{percent share} a year"
        | :? float as amount -> number amount
        | _ -> string<obj> value

    let settings =
        [ for row in report.Settings().Rows ->
              $"<dt>{escape (string<obj> row[0])}</dt><dd>{escape (text (string<obj> row[0]) row[1])}</dd>" ]

    [ "<h2>What it assumes</h2>"
      $"""<dl class="settings">{String.concat "" settings}</dl>"""
      Decision.list "warnings" report.Warnings ]

let private builds (report: PlanReport) : string list =
    let case, plan = report.Case, report.Plan

    [ if plan.Builds.Count > 0 then
          "<h2>Builds</h2>"
          note "An outlay is the price paid, and a cost its present value. Choose a row to find it on the diagram."
          sheet case 5000 (timed case (PlanTables.Builds plan))

      "<h2>Diagram</h2>"
      Html.chart (Situations.ofPlan case plan)

      if not (isNull report.Explanation) && report.Explanation.Builds.Count > 0 then
          "<h2>Why each build is there</h2>"

          note
              "A build is needed if the plan fails without it, with the others kept. The best plan without it may build anything else."

          ResultTables.Reasons report.Explanation
          |> only [ "kind"; "element"; "needed"; "message" ]
          |> sheet case 5000 ]

let private costs (report: PlanReport) : string list =
    let case, plan = report.Case, report.Plan

    [ "<h2>Costs</h2>"

      if report.IsVerified then
          note "All but the outlay are present values. A build's whole cost stands in the period in which it is built."
          sheet case 200 (timed case (ResultTables.Costs(case, plan)))
      else
          Html.table 200 (Tabulation.costs plan)

      if case.Periods.Count > 1 && plan.Builds.Count > 0 then
          Html.chart (OperationCharts.outlay case plan)
          Html.chart (CostCharts.schedule case plan)

      if plan.Scenarios.Count > 1 then
          "<h2>Scenarios</h2>"
          Html.chart (StorageCharts.scenarios case plan)
          sheet case 1000 (PlanTables.ScenarioCosts plan)

      if plan.Limits.Count > 0 then
          "<h2>Limits</h2>"
          note "A price is what easing the limit by one unit would save, with the builds as they are."
          sheet case 1000 (ResultTables.Limits(case, plan.Limits)) ]

let private operation (report: PlanReport) : string list =
    let case, plan = report.Case, report.Plan
    let prices = plan.Operations |> Seq.collect _.Prices
    let isPriced = prices |> Seq.exists (fun price -> price.Value <> 0.0)
    let ambiguous = prices |> Seq.filter (fun price -> not price.IsUnique) |> Seq.length
    let congestion = ResultTables.Congestion report.Congestion

    [ if report.Congestion.Count > 0 then
          "<h2>Congestion</h2>"

          note (
              "The hours in which a line is at its limit, before anything is built and after. "
              + if isPriced then
                    "Its rent is its flow times the difference in price between its ends, and is blank where firm load would go unserved."
                else
                    "With no running costs these are the flows of one dispatch among many."
          )

          (if isPriced then
               congestion
           else
               only [ "period"; "line"; "hours_before"; "hours_after" ] congestion)
          |> timed case
          |> sheet case 1000

      if isPriced && report.IsVerified then
          "<h2>Dispatch and prices</h2>"
          Html.chart (OperationCharts.dispatch case plan)
          Html.chart (OperationCharts.priceDuration case plan)

          if ambiguous > 0 then
              note
                  $"{number (float ambiguous)} of the {number (float (Seq.length prices))} prices are not unique: one MWh more costs more than one MWh less saves. prices.csv marks them."

      if report.IsVerified && case.Storage.Count > 0 then
          "<h2>Storage</h2>"
          Html.chart (StorageCharts.content case plan) ]

let private working (case: Case) (plan: Plan) : string list =
    // The iteration knows only the transport model, so under stricter rules its costs would mislead.
    let isComparable =
        plan.Physics = Physics.Transport
        && not plan.NMinusOne
        && plan.Security = Security.None

    [ if isComparable && plan.Iterations.Count > 0 then
          "<h2>The paper's iteration</h2>"

          [ for each in plan.Iterations -> each.Number, each.Cost ]
          |> CostCharts.perIteration case.Name (Option.ofNullable plan.Stop) plan.LowerBound
          |> Html.chart

          Html.table 200 (Tabulation.summaries (case.Periods |> Seq.map _.Name) plan.Iterations)

      if
          Double.IsFinite plan.Cost
          && plan.Method <> Method.Iterate
          && plan.History.Count > 1
      then
          "<h2>The search</h2>"
          Html.chart (CostCharts.history plan) ]

let write (report: PlanReport) : string =
    let case, plan = report.Case, report.Plan
    let summary = Summary.ofPlan plan

    [ Html.assets ()
      $"<h1>Expansion plan for {escape case.Name}</h1>"

      if report.HasPlan then
          note summary.Headline
          yield! Decision.write report
          yield! assumptions report
          yield! builds report
          yield! costs report
          yield! operation report
      else
          Html.summary summary

          if plan.Bottlenecks.Count > 0 then
              "<h2>Bottlenecks</h2>"
              Html.table 200 (Tabulation.bottlenecks plan)

          "<h2>Diagram</h2>"
          Html.chart (Situations.ofPlan case plan)
          yield! assumptions report

      yield! working case plan

      if Earth.isGeographic case then
          note "Coastlines and borders are from Natural Earth, which is in the public domain."

      Html.tableControls () ]
    |> String.concat "\n"
    |> Html.page $"Expansion plan for {case.Name}"
