/// The optimum of a small case, by trying every level of every staircase in every period.
module Planner.Tests.Oracle.BruteForce

open Planner
open Planner.Tests.Oracle.Tables
open Planner.Tests.Oracle.Operating

/// What a plan must hold under.
type Rules = { Physics: Physics; NMinusOne: bool }

let transport: Rules =
    { Physics = Physics.Transport
      NMinusOne = false }

let dc: Rules = { transport with Physics = Physics.DC }
let secure (rules: Rules) : Rules = { rules with NMinusOne = true }

/// The name in reference.csv.
let label (rules: Rules) : string =
    (if rules.Physics = Physics.DC then "dc" else "transport")
    + (if rules.NMinusOne then " n-1" else "")

/// The running cost of a period at these levels; infinite if some firm load cannot be served.
let private running
    (run: State -> float option)
    (case: Case)
    (all: Ladder array)
    (rules: Rules)
    (period: int)
    (levels: int array)
    : float =
    let costAt moment =
        let state =
            { Case = case
              Ladders = all
              Levels = levels
              Moment = moment
              Physics = rules.Physics
              Lost = None }

        match run state with
        | Some cost when
            not rules.NMinusOne
            || outages state |> List.forall (fun lost -> shortfall lost < 1e-6)
            ->
            cost
        | _ -> infinity

    (0.0, moments case period)
    ||> List.fold (fun sum moment -> if sum = infinity then sum else sum + costAt moment)

/// The cost of going from some levels to others in a period; infinite if that is not allowed.
let private construction (case: Case) (all: Ladder array) (period: int) (before: int array) (now: int array) : float =
    let climb (ladder: Ladder) low high =
        let steps = ladder.Units[low .. high - 1]

        if high = low then
            0.0
        elif
            high < low
            || Option.exists ((<>) period) ladder.Only
            || steps |> Array.exists (fun step -> step.Ready > period)
        then
            infinity
        else
            case.Periods[period].CostFactor * Array.sumBy _.Price steps

    Array.map3 climb all before now |> Array.sum

let private optimumBy (run: State -> float option) (rules: Rules) (case: Case) : float =
    let all = ladders case

    let everyLevel =
        (all, [ [] ])
        ||> Array.foldBack (fun ladder rests -> List.allPairs [ 0 .. ladder.Units.Length ] rests |> List.map List.Cons)
        |> List.map Array.ofList

    let cheapest costs = List.fold min infinity costs

    let advance reached period =
        [ for levels in everyLevel do
              let sofar =
                  cheapest [ for before, cost in reached -> cost + construction case all period before levels ]

              if sofar < infinity then
                  levels, sofar + running run case all rules period levels ]

    List.fold advance [ Array.zeroCreate all.Length, 0.0 ] [ 0 .. case.Periods.Count - 1 ]
    |> List.map snd
    |> cheapest

let private costBy (run: State -> float option) (rules: Rules) (case: Case) (builds: Build seq) : float =
    let all = ladders case

    List.init case.Periods.Count (fun period ->
        let levels = levelsOf case builds period

        construction case all period (levelsOf case builds (period - 1)) levels
        + running run case all rules period levels)
    |> List.sum

/// The least cost of any plan; infinite if there is none.
let optimum: Rules -> Case -> float = optimumBy (minimise RunningCost)

/// What these builds cost, with running the grid; infinite if they cannot be built or do not hold.
let costOf (rules: Rules) (case: Case) (builds: Build seq) : float =
    costBy (minimise RunningCost) rules case builds

/// The same two with every dispatch found in exact arithmetic, which is slow.
let exactOptimum: Rules -> Case -> float = optimumBy ExactOperating.runningCost

let exactCostOf (rules: Rules) (case: Case) (builds: Build seq) : float =
    costBy ExactOperating.runningCost rules case builds
