/// A study's money and its standing steps, read from its rows by the manual's definitions alone.
module Planner.Tests.Oracle.StudyTables

open Planner

/// One step of an element's staircase. The generator of studies gives each element one staircase and its own name.
type Step = { Row: StepRow; Number: int }

/// How many steps of each element have been begun, by period.
type Levels = Map<string, int list>

let periodOf (case: Case) (name: string) : int =
    case.Periods |> Seq.findIndex (fun period -> period.Name = name)

let isBefore (case: Case) (period: int) (name: string) : bool =
    isNull name || period < periodOf case name

let stepsOf (case: Case) (element: string) : Step list =
    [ for row in case.Steps do
          if row.Element = element then
              yield! List.replicate row.Count row ]
    |> List.mapi (fun at row -> { Row = row; Number = at + 1 })

/// Periods of a study with a rate are named by their years, and leave their lengths blank.
let years (case: Case) (period: int) : float =
    let year at = float case.Periods[at].Name

    if not case.Settings.DiscountRate.HasValue then
        case.Periods[period].Years
    elif period + 1 < case.Periods.Count then
        year (period + 1) - year period
    elif period > 0 then
        year period - year (period - 1)
    else
        1.0

let private discounted (case: Case) (period: int) (later: int) : float =
    if case.Settings.DiscountRate.HasValue then
        (1.0 + case.Settings.DiscountRate.Value)
        ** (float case.Periods[0].Name - float case.Periods[period].Name - float later)
    else
        case.Periods[period].CostFactor

let weight (case: Case) (period: int) : float =
    List.sumBy (discounted case period) [ 0 .. int (years case period) - 1 ]

/// The present cost of building a step in a period.
let price (case: Case) (row: StepRow) (period: int) : float =
    let standing =
        [ period .. case.Periods.Count - 1 ]
        |> List.filter (fun at -> isBefore case at row.Retires)
        |> List.sumBy (weight case)

    let rate = case.Settings.DiscountRate.GetValueOrDefault()

    let capital =
        if row.Lifetime.HasValue then
            standing
            / List.sumBy (fun year -> (1.0 + rate) ** -year) [ 1.0 .. row.Lifetime.Value ]
        else
            discounted case period 0

    row.Cost * capital + row.AnnualCost * standing

/// A snapshot's name and a scenario's, which is null if the case has none.
type Moment = string * string

let scenarios (case: Case) : (string * float) list =
    if case.Scenarios.Count = 0 then
        [ null, 1.0 ]
    else
        [ for each in case.Scenarios -> each.Name, each.Probability ]

let profile (case: Case) (name: string) (snapshot: string) : float =
    case.Profiles
    |> Seq.tryFind (fun each -> each.Name = name)
    |> Option.fold (fun _ each -> each.Values[case.Snapshots |> Seq.findIndex (fun own -> own.Name = snapshot)]) 1.0

/// Each name's most specific row, if any applies.
let applying
    (scope: 'Row -> string * (string * string * string))
    (rows: 'Row seq)
    (period: string)
    ((snapshot, scenario): Moment)
    : 'Row list =
    [ for _, own in rows |> Seq.groupBy (scope >> fst) do
          yield!
              [ for p in [ period; null ] do
                    for s, c in List.allPairs [ snapshot; null ] [ scenario; null ] -> p, s, c ]
              |> List.tryPick (fun key -> own |> Seq.tryFind (scope >> snd >> (=) key))
              |> Option.toList ]

let begun (levels: Levels) (element: string) (period: int) : int =
    levels.TryFind element |> Option.map (List.item period) |> Option.defaultValue 0

let standing (case: Case) (levels: Levels) (element: string) (period: int) : Step list =
    stepsOf case element
    |> List.take (begun levels element period)
    |> List.filter (fun step -> isBefore case period step.Row.Retires)

let isReplaced (case: Case) (levels: Levels) (element: string) (period: int) : bool =
    case.Rules
    |> Seq.exists (fun rule ->
        rule.Kind = RuleKind.Replaces
        && rule.Other = element
        && begun levels rule.Element period > 0)

/// Every way to begin the steps in order, within their lead times.
let allLevels (case: Case) : Levels list =
    let ways (element: string) =
        let top period =
            stepsOf case element
            |> List.takeWhile (fun step -> isNull step.Row.Earliest || periodOf case step.Row.Earliest <= period)
            |> List.length

        ([ [] ], [ 0 .. case.Periods.Count - 1 ])
        ||> List.fold (fun sofar period ->
            [ for way in sofar do
                  for level in defaultArg (List.tryLast way) 0 .. top period -> way @ [ level ] ])

    ([ Map.empty ], case.Steps |> Seq.map _.Element |> Seq.distinct)
    ||> Seq.fold (fun sofar element ->
        List.allPairs sofar (ways element)
        |> List.map (fun (map, way) -> map.Add(element, way)))
