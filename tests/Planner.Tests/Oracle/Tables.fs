/// What a case's rows mean, read afresh from the case format. It calls nothing of the engine's but the rows' properties.
module Planner.Tests.Oracle.Tables

open System
open Planner

/// A period and a snapshot, by index.
type Moment = { PeriodAt: int; SnapshotAt: int }

/// One step that may be built; `Ready` is the first period in which it can stand.
type Unit =
    { Size: float
      Price: float
      Impedance: float option
      Ready: int }

/// A staircase, with the one period in which it is on offer if it has one.
type Ladder =
    { Owner: ElementKind * string
      Only: int option
      Units: Unit array }

let periodIndex (case: Case) (name: string) : int =
    case.Periods |> Seq.findIndex (fun period -> period.Name = name)

let moments (case: Case) (period: int) : Moment list =
    List.init case.Snapshots.Count (fun snapshot ->
        { PeriodAt = period
          SnapshotAt = snapshot })

let allMoments (case: Case) : Moment list =
    List.init case.Periods.Count (moments case) |> List.concat

let weight (case: Case) (moment: Moment) : float =
    let period = case.Periods[moment.PeriodAt]
    case.Snapshots[moment.SnapshotAt].Hours * period.Years * period.CostFactor

let private applying (case: Case) (moment: Moment) (scope: 'Row -> string * string * string) (rows: 'Row seq) =
    let rank row =
        let _, period, snapshot = scope row

        let score (given: string) wanted points =
            if isNull given then 0
            elif given = wanted then points
            else -9

        score period case.Periods[moment.PeriodAt].Name 2
        + score snapshot case.Snapshots[moment.SnapshotAt].Name 1

    rows
    |> Seq.filter (fun row -> rank row >= 0)
    |> Seq.sortByDescending rank
    |> Seq.distinctBy (fun row ->
        let name, _, _ = scope row
        name)
    |> List.ofSeq

let loadsAt (case: Case) (moment: Moment) : Load list =
    case.Loads
    |> applying case moment (fun row -> row.Name, row.Period, row.Snapshot)

/// A plant with no row that applies has nothing standing, but what has been built for it still runs.
let plantsAt (case: Case) (moment: Moment) : Generator list =
    let given =
        case.Generators
        |> applying case moment (fun row -> row.Name, row.Period, row.Snapshot)

    let idle =
        [ for row in case.Generators -> Generator(row.Name, row.Bus, 0.0, MarginalCost = row.MarginalCost) ]

    given @ idle |> List.distinctBy _.Name

let ladders (case: Case) : Ladder array =
    let lineOf (row: StepRow) =
        case.Lines |> Seq.tryFind (fun line -> line.Name = row.Element)

    let kindOf (row: StepRow) =
        if row.Kind.HasValue then
            row.Kind.Value
        elif Option.isSome (lineOf row) then
            ElementKind.Line
        elif case.Generators |> Seq.exists (fun plant -> plant.Name = row.Element) then
            ElementKind.Generator
        else
            ElementKind.Bus

    let greatestLoad =
        allMoments case |> List.map (loadsAt case >> List.sumBy _.Demand) |> List.max

    let period = Option.ofObj >> Option.map (periodIndex case)

    let units (row: StepRow) =
        Array.create
            row.Count
            { Size =
                if Double.IsFinite row.Capacity then
                    row.Capacity
                else
                    greatestLoad
              Price = row.Cost
              Impedance =
                Option.ofNullable row.Reactance
                |> Option.orElse (lineOf row |> Option.bind (fun line -> Option.ofNullable line.Reactance))
              Ready = period row.Earliest |> Option.defaultValue 0 }

    [| for (owner, only), rows in
           case.Steps
           |> Seq.groupBy (fun row -> (kindOf row, row.Element), period row.Period) ->
           { Owner = owner
             Only = only
             Units = rows |> Seq.collect units |> Array.ofSeq } |]

/// The steps of an element that stand at these levels, one level for each ladder.
let built (all: Ladder array) (levels: int array) (owner: ElementKind * string) : Unit list =
    [ for ladder, level in Array.zip all levels do
          if ladder.Owner = owner then
              yield! Array.take level ladder.Units ]

/// The level of each ladder in a period, after these builds.
let levelsOf (case: Case) (builds: Build seq) (period: int) : int array =
    [| for ladder in ladders case ->
           builds
           |> Seq.filter (fun build ->
               let at = periodIndex case build.Period

               (build.Kind, build.Element) = ladder.Owner
               && at <= period
               && Option.forall ((=) at) ladder.Only)
           |> Seq.sumBy _.Steps |]
