/// Chooses what each kind of diagram shows at each position of its slider.
module internal Planner.Drawing.Situations

open System
open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Scene

let private situation (case: Case) (period: string) (snapshot: string) (named: string) : Situation =
    let scenario = if isNull named then (scenarios case).Head else named

    { Name = conditionIn case period snapshot scenario
      Caption =
        String.concat
            ""
            [ if case.Periods.Count > 1 then
                  $"Period {period}. "
              if case.Scenarios.Count > 1 then
                  $"Scenario {scenario}. "
              if case.Snapshots.Count > 1 then
                  $"Snapshot {snapshot}. " ]
        |> _.TrimEnd()
      Period = period
      Snapshot = snapshot
      Scenario = scenario
      Builds = None
      Operation = None
      Fault = None
      Compared = [] }

/// Every period and snapshot in order or, if there is no room for all, those with the most load.
let private conditions (case: Case) (room: int) : Situation list =
    let all =
        [ for period in case.Periods do
              for scenario in scenarios case do
                  for snapshot in case.Snapshots -> situation case period.Name snapshot.Name scenario ]

    let load (each: Situation) =
        case.LoadsAt(each.Period, each.Snapshot, each.Scenario) |> Seq.sumBy _.Demand

    if all.Length <= room then
        all
    else
        all
        |> List.indexed
        |> List.sortByDescending (fun (index, each) -> load each, index)
        |> List.take room
        |> List.sortBy fst
        |> List.map snd

let private planned (builds: Build seq) (operations: Operation seq) (bare: Situation) : Situation =
    { bare with
        Builds = Some builds
        Operation =
            operations
            |> Seq.tryFind (fun each ->
                each.Period = bare.Period
                && each.Snapshot = bare.Snapshot
                && each.Scenario = bare.Scenario) }

/// Opens on the last period, when everything has been built.
let private overTime (title: string) (case: Case) (fill: Situation -> Situation) : GenericChart =
    let shown = conditions case (Diagram.room case)

    let note =
        Figure.showing
            shown.Length
            (case.Periods.Count * case.Snapshots.Count * max 1 case.Scenarios.Count)
            "conditions, by load"

    let last =
        shown |> List.findIndex (fun each -> each.Period = (List.last shown).Period)

    Diagram.draw title note case last (List.map fill shown)

let ofCase (case: Case) : GenericChart = overTime case.Name case id

/// With no slider, for print.
let ofLastPeriod (case: Case) : GenericChart =
    Diagram.draw case.Name "" case 0 [ situation case (Seq.last case.Periods).Name case.Snapshots[0].Name null ]

let private faults (title: string) (case: Case) (all: Situation list) : GenericChart =
    let shown = List.truncate (Diagram.room case) all
    Diagram.draw title (Figure.showing shown.Length all.Length "failures") case 0 shown

let private faulty
    (case: Case)
    (period: string, snapshot: string, scenario: string)
    (shortfall: float)
    (fault: Fault)
    : Situation =
    let orElse (fallback: string) (name: string) =
        if String.IsNullOrEmpty name then fallback else name

    let bare =
        situation case (orElse (Seq.last case.Periods).Name period) (orElse case.Snapshots[0].Name snapshot) scenario

    let lost =
        [ if not (isNull fault.Outage) then
              fault.Outage ]

    { bare with
        Name = lost @ [ bare.Name ] |> List.filter ((<>) "") |> String.concat " · "
        Caption =
            [ bare.Caption
              for line in lost do
                  if case.Outages.Count > 0 then
                      $"After the outage {line}."
                  else
                      $"A circuit of {line} is lost."
              if shortfall > 0.0 then
                  $"{number shortfall} MW cannot be served."
              if not (Seq.isEmpty fault.Elements) then
                  $"At fault: {some 6 (fault.Elements |> Seq.map _.Name)}." ]
            |> String.concat " "
        Fault = Some fault }

let private planTitle (case: Case) (plan: Plan) : string =
    $"{case.Name}: {phrase plan.Status} plan, cost {number plan.Cost} ({physics plan.Physics plan.NMinusOne plan.Security})"

let ofPlan (case: Case) (plan: Plan) : GenericChart =
    if Double.IsFinite plan.Cost then
        overTime (planTitle case plan) case (planned plan.Builds plan.Operations)
    elif plan.Bottlenecks |> Seq.forall (fun each -> each.Cause = BottleneckCause.Limit) then
        overTime $"{case.Name}: no plan" case id
    else
        faults
            $"{case.Name}: no plan exists, whatever is built"
            case
            [ for each in plan.Bottlenecks ->
                  faulty
                      case
                      (each.Period, each.Snapshot, each.Scenario)
                      each.Shortfall
                      { Elements = each.Elements
                        Buses = each.Buses
                        Outage = each.Outage } ]

let ofPlanAt (period: string) (snapshot: string) (case: Case) (plan: Plan) : GenericChart =
    Diagram.draw
        (planTitle case plan)
        ""
        case
        0
        [ situation case period snapshot null |> planned plan.Builds plan.Operations ]

let ofVerification (case: Case) (plan: Plan) (verification: Verification) : GenericChart =
    let rules =
        physics verification.Physics verification.NMinusOne verification.Security

    if verification.Holds then
        overTime $"{case.Name}: the plan holds ({rules})" case (planned plan.Builds verification.Operations)
    else
        faults
            $"{case.Name}: the plan fails ({rules})"
            case
            [ for each in verification.Failures ->
                  faulty
                      case
                      (each.Period, each.Snapshot, each.Scenario)
                      each.Shortfall
                      { Elements = each.Elements
                        Buses = each.Buses
                        Outage = each.Outage }
                  |> planned plan.Builds [] ]

/// First what all of the plans build and what only some do, and then each plan at the heaviest load.
let ofComparison (case: Case) (comparison: Comparison) : GenericChart =
    let last = (Seq.last case.Periods).Name

    let heaviest =
        case.Snapshots
        |> Seq.maxBy (fun snapshot -> case.LoadsAt(last, snapshot.Name) |> Seq.sumBy _.Demand)

    let bare = situation case last heaviest.Name null

    let shown =
        Seq.zip comparison.Names comparison.Plans
        |> Seq.truncate (max 2 (Diagram.room case))
        |> List.ofSeq

    Diagram.draw
        $"{case.Name}: {comparison.Plans.Count} plans compared"
        (Figure.showing shown.Length comparison.Plans.Count "plans")
        case
        0
        [ { bare with
              Name = "all"
              Caption = "What they build. The slider shows each one's flows."
              Builds = Some []
              Compared = comparison.Elements }
          for name, plan in shown do
              { planned plan.Builds plan.Operations bare with
                  Name = name
                  Caption = $"{shorten 30 name}: cost {number plan.Cost}. {bare.Caption}".TrimEnd() } ]

let ofIterate (iterate: Iterate) : GenericChart =
    let title =
        $"{iterate.Case.Name}: iteration {iterate.Number}, cost {number iterate.Cost}"

    overTime title iterate.Case (planned iterate.Builds iterate.Operations)

let ofTrace (trace: IterationTrace) : GenericChart =
    let case = trace.Adopted.Case
    let room = Diagram.room case
    let isAdopted (iterate: Iterate) = iterate.Number = trace.Adopted.Number

    let iterates =
        trace.Iterates
        |> Seq.sortBy (isAdopted >> not)
        |> Seq.truncate room
        |> Seq.sortBy _.Number
        |> List.ofSeq

    let shown = conditions case (room / iterates.Length)

    let note =
        Figure.showing iterates.Length trace.Iterates.Count "iterations"
        + Figure.showing shown.Length (case.Periods.Count * case.Snapshots.Count) "conditions"

    Diagram.draw
        $"{case.Name}: the iterations"
        note
        case
        (shown.Length - 1)
        [ for iterate in iterates do
              let verdict = if isAdopted iterate then ", adopted" else ""
              let outcome = $"Iteration {iterate.Number}: cost {number iterate.Cost}{verdict}."

              for bare in shown ->
                  { planned iterate.Builds iterate.Operations bare with
                      Name =
                          if shown.Length = 1 then
                              $"{iterate.Number}"
                          elif case.Periods.Count > 1 then
                              $"{iterate.Number}, period {bare.Name}"
                          else
                              $"{iterate.Number}, {bare.Name}"
                      Caption = $"{outcome} {bare.Caption}".TrimEnd() } ]
