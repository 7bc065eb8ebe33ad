/// A plan's report.
module internal Planner.Pages.ReportPage

open System
open Planner
open Planner.Drawing
open Planner.Wording

let write (case: Case) (plan: Plan) : string =
    let exists = Double.IsFinite plan.Cost
    let table frame = Html.table 200 frame
    let costs = [ for each in plan.Iterations -> each.Number, each.Cost ]

    let unit =
        Option.ofObj case.Settings.Currency |> Option.defaultValue "the case's own unit"

    let discounting =
        if case.Settings.DiscountRate.HasValue then
            $" A cost is a present value at {percent case.Settings.DiscountRate.Value} a year, and an outlay is the price paid."
        else
            ""

    [ Html.assets ()
      $"<h1>Expansion plan for {escape case.Name}</h1>"
      $"<p>{escape (string<Case> case)}. Power is in MW, and money in {escape unit}.{discounting}</p>"
      Html.summary
          { Summary.ofPlan plan with
              Sections = [] }

      if exists then
          table (Tabulation.costs plan)
          "<h2>Builds</h2>"

          if plan.Builds.Count = 0 then
              "<p>Nothing needs to be built.</p>"
          else
              table (Tabulation.builds plan)

          if case.Periods.Count > 1 && plan.Builds.Count > 0 then
              Html.chart (CostCharts.schedule case plan)

          if plan.Limits.Count > 0 then
              "<h2>Limits</h2>"
              table (Tabulation.limitsBeside case plan.Limits)
      elif plan.Bottlenecks.Count > 0 then
          "<h2>Bottlenecks</h2>"
          table (Tabulation.bottlenecks plan)

      "<h2>Diagram</h2>"
      Html.chart (Situations.ofPlan case plan)

      if not costs.IsEmpty then
          "<h2>The paper's iteration</h2>"

          // The iteration knows only the transport model, and a bound under stricter rules is no bound on it.
          let isComparable =
              plan.Physics = Physics.Transport
              && not plan.NMinusOne
              && plan.Security = Security.None

          if not isComparable then
              "<p>The iteration uses the transport model with no outages. Its plans were only a starting point.</p>"

          Html.chart (
              CostCharts.perIteration
                  case.Name
                  (Option.ofNullable plan.Stop)
                  (if isComparable then plan.LowerBound else nan)
                  costs
          )

          table (Tabulation.summaries (case.Periods |> Seq.map _.Name) plan.Iterations)

      if exists && plan.Method <> Method.Iterate && plan.History.Count > 1 then
          "<h2>The search</h2>"
          Html.chart (CostCharts.history plan) ]
    |> String.concat "\n"
    |> Html.page $"Expansion plan for {case.Name}"
