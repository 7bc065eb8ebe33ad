/// What a case or a result says of itself, wherever it is shown.
module internal Planner.Pages.Summary

open System
open Deedle
open Planner
open Planner.Formats
open Planner.Wording

/// A table under a caption. Its frame is made only if it is shown, and a folded one waits for a click.
type Section =
    { Caption: string
      Frame: Lazy<IFrame>
      IsFolded: bool }

type Summary =
    { Headline: string
      Notes: string list
      Sections: Section list }

let private section (isFolded: bool) (caption: string) (frame: unit -> Frame<int, string>) : Section =
    { Caption = caption
      Frame = lazy (frame () :> IFrame)
      IsFolded = isFolded }

let private shown = section false ""
let private folded = section true

let private messages (all: string seq) : string list =
    [ yield! Seq.truncate 5 all
      if Seq.length all > 5 then
          $"… and {number (float (Seq.length all - 5))} more." ]

let private skipped (outages: string seq) : string list =
    [ if not (Seq.isEmpty outages) then
          $"Outages left out, as they split today's grid: {some 12 outages}." ]

let private ofCase (case: Case) : Summary =
    let frames = lazy (Tabulation.caseTables case)

    { Headline = string<Case> case
      Notes = []
      Sections =
        [ for name in
              [ "buses"
                "generators"
                "loads"
                "lines"
                if case.Steps.Count > 0 then
                    "steps"
                if case.Periods.Count > 1 then
                    "periods"
                if case.Snapshots.Count > 1 then
                    "snapshots"
                if case.Settings <> CaseSettings() then
                    "settings"
                if case.Rules.Count > 0 then
                    "rules"
                if case.Limits.Count > 0 then
                    "limits"
                if case.Outages.Count > 0 then
                    "outages"
                if case.Storage.Count > 0 then
                    "storage"
                if case.Scenarios.Count > 0 then
                    "scenarios"
                if case.Profiles.Count > 0 then
                    "profiles" ] -> folded name (fun () -> frames.Value[name]) ] }

let private ofAdequacy (adequacy: Adequacy) : Summary =
    { Headline =
        if adequacy.IsAdequate then
            "Adequate as it stands"
        else
            "Not adequate as it stands"
      Notes =
        messages
            [ for period in adequacy.Periods do
                  for bottleneck in period.Bottlenecks -> bottleneck.Message ]
      Sections = [ shown (fun () -> Tabulation.adequacy adequacy) ] }

let private ofIterate (iterate: Iterate) : Summary =
    let penalised =
        [ for each in iterate.Elements do
              if each.IsPenalised then
                  staircase each.Element each.Period ]

    { Headline = $"Iteration {iterate.Number}: cost {number iterate.Cost}"
      Notes =
        [ (if iterate.Builds.Count = 0 then
               "Builds nothing. "
           else
               $"Builds {some 12 (Seq.map build iterate.Builds)}. ")
          + (if penalised.IsEmpty then
                 "Nothing is penalised."
             else
                 $"Penalised: {some 12 penalised}.")
          if iterate.Stop.HasValue then
              $"The iteration stops here: {stop iterate.Stop.Value}." ]
      Sections = [ shown (fun () -> Tabulation.rounding iterate) ] }

let private ofTrace (trace: IterationTrace) : Summary =
    { Headline =
        $"Iteration {trace.Adopted.Number} of {trace.Iterates.Count} is adopted: cost {number trace.Adopted.Cost}"
      Notes = [ $"The lower bound is {number trace.LowerBound}. It stopped when {stop trace.Stop}." ]
      Sections = [ shown (fun () -> Tabulation.iterations trace) ] }

let ofPlan (plan: Plan) : Summary =
    let rules =
        $"Method {phrase plan.Method}, {physics plan.Physics plan.NMinusOne plan.Security}."

    match plan.Status with
    | PlanStatus.Infeasible ->
        { Headline = "No plan exists"
          Notes = rules :: messages (plan.Bottlenecks |> Seq.map _.Message)
          Sections = [] }
    | PlanStatus.Unknown ->
        { Headline = "Stopped before any plan was found"
          Notes = rules :: messages plan.Warnings
          Sections = [] }
    | status ->
        let bound =
            if Double.IsFinite plan.Gap then
                $"Lower bound {number plan.LowerBound}, gap {percent plan.Gap}. "
            else
                ""

        { Headline = $"""{status} plan: cost {money plan.Currency plan.Cost}, {count plan.Builds.Count "build"}"""
          Notes =
            (bound + rules) :: underDC plan.HoldsUnderDC
            @ skipped plan.SkippedOutages
            @ messages plan.Warnings
          Sections =
            [ if plan.Builds.Count > 0 then
                  shown (fun () -> Tabulation.builds plan)
              if plan.Costs.Total <> plan.Costs.Construction then
                  shown (fun () -> Tabulation.costs plan)
              if plan.Limits.Count > 0 then
                  shown (fun () -> Tabulation.limits plan.Limits) ] }

let private ofVerification (verification: Verification) : Summary =
    let rules =
        physics verification.Physics verification.NMinusOne verification.Security

    { Headline =
        if verification.Holds then
            $"The plan holds ({rules}): cost {number verification.Cost}"
        else
            $"""The plan fails ({rules}): {count verification.Failures.Count "failure"}"""
      Notes =
        skipped verification.SkippedOutages
        @ messages (Seq.append (verification.Failures |> Seq.map _.Message) verification.Warnings)
      Sections =
        [ if not verification.Holds then
              folded "failures" (fun () -> Tabulation.failures verification) ] }

let private ofExplanation (explanation: Explanation) : Summary =
    let reasons = explanation.Builds |> Seq.map _.Message |> List.ofSeq

    if not explanation.Verification.Holds then
        ofVerification explanation.Verification
    else
        { Headline = $"Why the plan of cost {number explanation.Verification.Cost} is as it is"
          Notes =
            [ yield! List.truncate 30 reasons
              if reasons.Length > 30 then
                  $"… and {reasons.Length - 30} more."
              for each in explanation.Candidates do
                  each.Message
              for each in Option.toList (Option.ofObj explanation.Headroom) do
                  each.Message
              yield! underDC explanation.HoldsUnderDC
              yield! explanation.Warnings ]
          Sections = [] }

let private ofHeadroom (headroom: Headroom) : Summary =
    { Headline = headroom.Message
      Notes = []
      Sections = [] }

let private ofComparison (comparison: Comparison) : Summary =
    { Headline = string<Comparison> comparison
      Notes = List.ofSeq comparison.Notes
      Sections =
        [ shown (fun () -> Tabulation.ofTable (ComparisonTables.Costs comparison))
          shown (fun () -> Tabulation.ofTable (ComparisonTables.Builds comparison))
          folded "flows" (fun () -> Tabulation.ofTable (ComparisonTables.Flows comparison)) ] }

let private ofRelaxation (relaxation: Relaxation) : Summary =
    { Headline = $"""Relaxation: cost {number relaxation.Cost} after {count relaxation.Rounds.Count "round"}"""
      Notes = [ $"The dual's value is {number relaxation.Duals.Value}." ]
      Sections =
        [ shown (fun () -> Tabulation.purchases relaxation)
          folded "rounds" (fun () -> Tabulation.rounds relaxation) ] }

let private ofNetwork (network: ExtendedNetwork) : Summary =
    { Headline = string<ExtendedNetwork> network
      Notes = []
      Sections = [ folded "arcs" (fun () -> Tabulation.arcs network) ] }

let private ofMatrix (matrix: BlockMatrix) : Summary =
    { Headline = string<BlockMatrix> matrix
      Notes = []
      Sections = [] }

let private ofOutcome (outcome: Result<Plan, Plan>) : Summary =
    match outcome with
    | Ok plan
    | Result.Error plan -> ofPlan plan

/// Each type that has a summary, and how to make it.
let all: (Type * (obj -> Summary)) list =
    let entry (describe: 'T -> Summary) = typeof<'T>, unbox<'T> >> describe

    [ entry ofCase
      entry ofAdequacy
      entry ofIterate
      entry ofTrace
      entry ofPlan
      entry ofOutcome
      entry ofVerification
      entry ofExplanation
      entry ofHeadroom
      entry ofComparison
      entry ofRelaxation
      entry ofNetwork
      entry ofMatrix ]

let tryOf (value: obj) : Summary option =
    all
    |> List.tryFind (fun (kind, _) -> kind.IsInstanceOfType value)
    |> Option.map (fun (_, describe) -> describe value)
