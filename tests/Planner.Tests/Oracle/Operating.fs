/// Running a grid in one period and snapshot, as a linear program with one flow for each circuit.
module Planner.Tests.Oracle.Operating

open System
open Google.OrTools.LinearSolver
open Planner
open Planner.Tests.Oracle.Tables

/// A grid as it stands at one moment. `Lost` is a line and the index of the circuit that is out.
type State =
    { Case: Case
      Ladders: Ladder array
      Levels: int array
      Moment: Moment
      Physics: Physics
      Lost: (string * int) option }

type Goal =
    /// The weighted running cost, with all firm load served.
    | RunningCost
    /// The same, with every flow and output held at what a plan reports.
    | Reported of Operation
    /// The same, plus the cost of any fractions of steps: the relaxation, for one period and snapshot.
    | Fractions
    /// The MW of firm load that go unserved.
    | FirmShortfall

let private circuits (state: State) (line: Line) : (float * float option) list =
    List.replicate line.Circuits (line.Capacity, Option.ofNullable line.Reactance)
    @ [ for step in built state.Ladders state.Levels (ElementKind.Line, line.Name) -> step.Size, step.Impedance ]

/// One state for each different circuit that can be lost.
let outages (state: State) : State list =
    [ for line in state.Case.Lines do
          for index, _ in circuits state line |> List.indexed |> List.distinctBy snd ->
              { state with
                  Lost = Some(line.Name, index) } ]

type private Program(state: State, goal: Goal) =
    let solver = Solver.CreateSolver "GLOP"
    let objective = solver.Objective()

    let price =
        if goal = FirmShortfall then
            0.0
        else
            weight state.Case state.Moment

    let variable low high cost =
        let made = solver.MakeNumVar(low, high, "")
        objective.SetCoefficient(made, cost)
        made

    let row (low: float) (high: float) (terms: (Variable * float) list) =
        let made = solver.MakeConstraint(low, high)

        for term, factor in terms do
            made.SetCoefficient(term, factor)

        made

    let byBus make =
        dict [ for bus in state.Case.Buses -> bus.Name, make () ]

    let balances = byBus (fun () -> row 0.0 0.0 [])
    let inflows = byBus (fun () -> row -infinity infinity [])
    let angles = byBus (fun () -> variable -infinity infinity 0.0)

    let added owner =
        built state.Ladders state.Levels owner |> List.sumBy _.Size

    let fractions owner share =
        [ for ladder in state.Ladders do
              if goal = Fractions && ladder.Owner = owner then
                  let parts =
                      [ for step in ladder.Units -> variable 0.0 1.0 step.Price, -share * step.Size ]

                  for (first, _), (second, _) in List.pairwise parts do
                      row 0.0 infinity [ first, 1.0; second, -1.0 ] |> ignore

                  yield! parts ]

    let hold (pick: Operation -> Power seq) name terms =
        match goal with
        | Reported operation ->
            let value =
                pick operation |> Seq.filter (fun each -> each.Name = name) |> Seq.sumBy _.Value

            row (value - 1e-4) (value + 1e-4) terms |> ignore
        | _ -> ()

    let arrive bus flow =
        balances[bus].SetCoefficient(flow, 1.0)
        inflows[bus].SetCoefficient(flow, 1.0)

    let addPlant (plant: Generator) =
        let owner = ElementKind.Generator, plant.Name
        let output = variable 0.0 infinity (price * plant.MarginalCost)
        let usable = plant.Availability * (plant.Capacity + added owner)

        row -infinity usable ((output, 1.0) :: fractions owner plant.Availability)
        |> ignore

        arrive plant.Bus output
        hold (fun operation -> operation.Dispatch) plant.Name [ output, 1.0 ]

    let addLoad (load: Load) =
        let unserved =
            if load.ShedCost.HasValue then
                variable 0.0 load.Demand (price * load.ShedCost.Value)
            elif goal = FirmShortfall then
                variable 0.0 load.Demand 1.0
            else
                variable 0.0 0.0 0.0

        balances[load.Bus].SetCoefficient(variable load.Demand load.Demand 0.0, -1.0)
        balances[load.Bus].SetCoefficient(unserved, 1.0)
        hold (fun operation -> operation.Unserved) load.Name [ unserved, 1.0 ]

    let addCircuit (line: Line) (capacity, reactance) =
        let flow = variable -capacity capacity 0.0

        match reactance with
        | Some x when x <> 0.0 && state.Physics = Physics.DC ->
            row 0.0 0.0 [ flow, x; angles[line.From], -1.0; angles[line.To], 1.0 ] |> ignore
        | _ -> ()

        flow, -1.0

    let addLine (line: Line) =
        let forward = variable 0.0 infinity (price * line.FlowCost)

        let backward =
            variable 0.0 (if line.OneWay then 0.0 else infinity) (price * line.FlowCost)

        let net = [ forward, 1.0; backward, -1.0 ]

        let shares =
            [ for index, circuit in List.indexed (circuits state line) do
                  if state.Lost <> Some(line.Name, index) then
                      addCircuit line circuit ]

        let beyond = variable -infinity infinity 0.0
        let bought = fractions (ElementKind.Line, line.Name) 1.0

        for sign in [ 1.0; -1.0 ] do
            row -infinity 0.0 ((beyond, sign) :: bought) |> ignore

        row 0.0 0.0 ((beyond, -1.0) :: net @ shares) |> ignore

        for flow, leaves, enters in [ forward, line.From, line.To; backward, line.To, line.From ] do
            balances[leaves].SetCoefficient(flow, -1.0)
            arrive enters flow

        hold (fun operation -> operation.Flows) line.Name net

    let limitBus (bus: Bus) =
        let owner = ElementKind.Bus, bus.Name
        inflows[bus.Name].SetUb(bus.Capacity + added owner)

        for part, size in fractions owner 1.0 do
            inflows[bus.Name].SetCoefficient(part, size)

    member _.Minimum() : float option =
        List.iter addPlant (plantsAt state.Case state.Moment)
        List.iter addLoad (loadsAt state.Case state.Moment)
        Seq.iter addLine state.Case.Lines
        Seq.iter limitBus state.Case.Buses
        objective.SetMinimization()
        solver.SetSolverSpecificParametersAsString "use_preprocessing:false" |> ignore

        match solver.Solve() with
        | Solver.ResultStatus.OPTIMAL -> Some(objective.Value())
        | Solver.ResultStatus.INFEASIBLE -> None
        | status -> invalidOp $"The oracle's program ended {status}."

    interface IDisposable with
        member _.Dispose() = solver.Dispose()

/// The least value of a goal; None if it cannot be met.
let minimise (goal: Goal) (state: State) : float option =
    use program = new Program(state, goal)
    program.Minimum()

let shortfall (state: State) : float =
    minimise FirmShortfall state |> Option.get

/// The intact grid at one moment, after these builds.
let after (case: Case) (physics: Physics) (builds: Build seq) (moment: Moment) : State =
    { Case = case
      Ladders = ladders case
      Levels = levelsOf case builds moment.PeriodAt
      Moment = moment
      Physics = physics
      Lost = None }
