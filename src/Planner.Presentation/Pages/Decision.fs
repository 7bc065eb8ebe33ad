/// The head of a report: what to build, when, for how much and how sure that is.
module internal Planner.Pages.Decision

open System
open Planner
open Planner.Formats
open Planner.Wording

let private amount (case: Case) (value: float) : string =
    money case.Settings.Currency (if abs value >= 1e5 then round value else value)

/// Short enough for a headline.
let private brief (case: Case) (value: float) : string =
    match
        [ 1e9, "billion"; 1e6, "million" ]
        |> List.tryFind (fun (size, _) -> abs value >= size)
    with
    | Some(size, word) -> $"{number (value / size)} {word} {case.Settings.Currency}".TrimEnd()
    | None -> amount case value

let private outlay (builds: Build seq) : float =
    builds |> Seq.sumBy (fun build -> build.Outlay.GetValueOrDefault build.Cost)

let list (style: string) (items: string seq) : string =
    if Seq.isEmpty items then
        ""
    else
        $"""<ul class="{style}">{items |> Seq.map (fun item -> $"<li>{escape item}</li>") |> String.concat ""}</ul>"""

let private figures (case: Case) (plan: Plan) : string =
    let cells =
        [ (if case.Settings.DiscountRate.HasValue then
               "Total cost, at present value"
           else
               "Total cost"),
          brief case plan.Cost
          "Outlay on builds", brief case (outlay plan.Builds)
          "Builds", number (float plan.Builds.Count)
          "How near the cheapest",
          if plan.Status = PlanStatus.Optimal then
              "proved optimal"
          elif Double.IsFinite plan.Gap then
              $"within {percent plan.Gap}"
          else
              "not known" ]

    $"""<dl class="figures">{String.concat "" [ for name, value in cells -> $"<div><dt>{name}</dt><dd>{escape value}</dd></div>" ]}</dl>"""

let private timetable (case: Case) (plan: Plan) : string list =
    [ for period, builds in plan.Builds |> Seq.groupBy _.Period do
          let start =
              if case.Periods.Count > 1 then
                  $"In {period}, build"
              else
                  "Build"

          let dearestFirst = builds |> Seq.sortByDescending (fun each -> outlay [ each ])
          $"{start} {some 8 (Seq.map build dearestFirst)}, for {amount case (outlay builds)}."
      if plan.Builds.Count = 0 then
          "Nothing needs to be built." ]

let private certainty (report: PlanReport) : string list =
    let case, plan = report.Case, report.Plan

    [ if report.IsVerified then
          $"It holds in every period and snapshot ({physics plan.Physics plan.NMinusOne plan.Security}), as checked by arithmetic that the search does not share."
      if plan.Status = PlanStatus.Optimal then
          "No plan is cheaper: that is proved."
      elif Double.IsFinite plan.Gap then
          $"A cheaper plan may exist, but none costs less than {amount case plan.LowerBound}."
      else
          "A cheaper plan may exist, and no bound on its cost is known."
      if report.Unserved > 0.0 then
          $"It leaves {number report.Unserved} MWh unserved in all, which is counted at {amount case plan.Costs.UnservedLoad}."
      yield! underDC report.HoldsUnderDC
      if plan.SkippedOutages.Count > 0 then
          $"Outages left out, as they split today's grid: {some 12 plan.SkippedOutages}."
      match Option.ofObj report.Explanation |> Option.bind (_.Headroom >> Option.ofObj) with
      | Some headroom -> headroom.Message
      | None -> () ]

let write (report: PlanReport) : string list =
    let case, plan = report.Case, report.Plan

    [ figures case plan
      "<h2>What to build</h2>"
      list "" (timetable case plan)
      "<h2>How sure it is</h2>"
      list "" (certainty report) ]
