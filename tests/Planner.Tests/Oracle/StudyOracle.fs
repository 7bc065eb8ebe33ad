/// A study's optimum by brute force: one linear program, with every outage written out, for each choice of levels.
module Planner.Tests.Oracle.StudyOracle

open System
open System.Collections.Generic
open Google.OrTools.LinearSolver
open Planner
open Planner.Tests.Oracle.StudyTables

/// Terms, where a null variable stands for the constant 1.
type private Sum = (Variable * float) list

let private times (factor: float) (sum: Sum) : Sum =
    [ for each, own in sum -> each, own * factor ]

let private constant (value: float) : Sum = [ null, value ]

/// What an outage may have to leave as it is.
type private Copy =
    {
        Outputs: Map<string, Sum>
        Unserved: Map<string, Sum>
        Controls: Map<string * int, Sum>
        /// What each store takes and gives.
        Stores: Map<string, Sum * Sum>
        Cost: Sum
    }

type private Program(case: Case, rules: SolveOptions, levels: Levels) =
    let solver = Solver.CreateSolver "GLOP"
    let isDC = rules.Physics = Physics.DC
    let periods = [ 0 .. case.Periods.Count - 1 ]

    let first: Moment = case.Snapshots[0].Name, fst (scenarios case).Head

    let variable least most : Sum =
        [ solver.MakeNumVar(least, most, ""), 1.0 ]

    let shares = Dictionary<string * int * int, Sum>()

    let require least most (sum: Sum) =
        let fixedPart, terms = sum |> List.partition (fst >> isNull)

        let row =
            solver.MakeConstraint(least - List.sumBy snd fixedPart, most - List.sumBy snd fixedPart)

        for each, factor in terms do
            row.SetCoefficient(each, row.GetCoefficient each + factor)

    let atMost (sum: Sum) (limit: Sum) =
        require -infinity 0.0 (sum @ times -1.0 limit)

    let equal (sum: Sum) (other: Sum) =
        require 0.0 0.0 (sum @ times -1.0 other)

    let share (step: Step) (period: int) : Sum =
        let key, top =
            (step.Row.Element, step.Number, period),
            (if period < 0 then
                 0
             else
                 begun levels step.Row.Element period)

        if step.Number > top then
            []
        elif step.Number < top || not step.Row.Divisible then
            constant 1.0
        else
            if not (shares.ContainsKey key) then
                shares[key] <- variable 0.0 1.0

            shares[key]

    let builtIn step period =
        share step period @ times -1.0 (share step (period - 1))

    let allSteps = levels.Keys |> Seq.collect (stepsOf case) |> List.ofSeq

    let installed (element: string) (today: float) (period: int) : Sum =
        constant (if isReplaced case levels element period then 0.0 else today)
        @ List.collect (fun step -> times step.Row.Capacity (share step period)) (standing case levels element period)

    let plantsAt period snapshot =
        applying
            (fun (row: Generator) -> row.Name, (row.Period, row.Snapshot, row.Scenario))
            case.Generators
            case.Periods[period].Name
            snapshot

    let linesAt period snapshot =
        applying
            (fun (row: Line) -> row.Name, (row.Period, row.Snapshot, row.Scenario))
            case.Lines
            case.Periods[period].Name
            snapshot

    let today (line: Line) period =
        if
            isBefore case period line.Retires
            && not (isReplaced case levels line.Name period)
        then
            line.Circuits
        else
            0

    /// A line's circuits: 0 for each of today's, else the step's number. Divisible steps alone are one of today's.
    let circuits (line: Line) period : int list =
        let divisible, whole =
            standing case levels line.Name period |> List.partition _.Row.Divisible

        List.replicate (max (today line period) (min 1 divisible.Length)) 0
        @ List.map _.Number whole

    /// The flow into a line at each end, what arrives at each, and what a preventive rule holds.
    let addLine (line: Line) period (lost: int list) (factor: float) (across: Sum) =
        let steps, had = standing case levels line.Name period, today line period
        let gone = lost |> List.filter ((=) 0) |> List.length
        let own = line.Reactance.GetValueOrDefault()

        let left =
            List.replicate (max 0 (had - gone)) (line.Capacity, own)
            @ [ for step in steps do
                    if not step.Row.Divisible && not (List.contains step.Number lost) then
                        step.Row.Capacity, step.Row.Reactance.GetValueOrDefault own ]

        let kept = 1.0 - float gone / float (max 1 had)

        let extra =
            [ for step in steps do
                  if step.Row.Divisible && kept > 0.0 then
                      yield! times (step.Row.Capacity * kept) (share step period) ]

        let reactive, links = left |> List.partition (fun (_, x) -> isDC && x <> 0.0)
        let isUprated = isDC && own <> 0.0 && not extra.IsEmpty
        let reverse = if line.OneWay then 0.0 else line.ReverseShare

        let linkRating =
            times factor (constant (List.sumBy fst links) @ (if isUprated then [] else extra))

        let forward, backward = variable 0.0 infinity, variable 0.0 infinity
        atMost forward linkRating
        atMost backward (times line.ReverseShare linkRating)

        let degrees (value: Nullable<float>) =
            line.Shift.GetValueOrDefault(value.GetValueOrDefault()) * Math.PI / 180.0
            * case.Settings.BaseMva

        let shift = variable (degrees line.ShiftMin) (degrees line.ShiftMax)

        let susceptance =
            if reactive.IsEmpty && isUprated then
                1.0 / own
            else
                reactive |> List.sumBy (fun (_, x) -> 1.0 / x)

        let driven = times susceptance (across @ times -1.0 shift)

        let angle =
            if reactive.IsEmpty then
                0.0
            else
                reactive |> List.map (fun (mw, x) -> mw * abs x) |> List.min

        let rating =
            times factor (constant (abs susceptance * angle) @ (if isUprated then extra else []))

        atMost driven rating
        atMost (times -1.0 driven) (times line.ReverseShare rating)

        let along, against =
            variable 0.0 infinity, variable 0.0 (if reverse = 0.0 then 0.0 else infinity)

        if line.Efficiency < 1.0 then
            equal along forward
            equal against backward
        else
            equal (along @ times -1.0 against) (forward @ times -1.0 backward @ driven)

        along, against, [ forward; backward; shift ]

    let addCopy period (snapshot: Moment) (lost: (string * int) list) (isEmergency: bool) : Copy =
        let entering, leaving = ResizeArray<string * Sum>(), ResizeArray<string * Sum>()
        let angles = Map [ for bus in case.Buses -> bus.Name, variable -infinity infinity ]
        let cost = ResizeArray<Variable * float>()
        let shape name = profile case name (fst snapshot)

        let stores =
            [ for store in case.Storage do
                  let taken, given = variable 0.0 infinity, variable 0.0 infinity
                  atMost taken (installed store.Name store.Capacity period)
                  atMost given (installed store.Name store.Capacity period)
                  entering.Add(store.Bus, given @ times -1.0 taken)
                  cost.AddRange(times store.MarginalCost given)
                  store.Name, (taken, given) ]

        let outputs =
            [ for plant in plantsAt period snapshot do
                  let size =
                      if List.contains (plant.Name, 0) lost then
                          []
                      else
                          installed plant.Name plant.Capacity period

                  let output = variable 0.0 infinity
                  let available = plant.Availability * shape plant.Profile
                  atMost output (times available size)
                  atMost (times (min plant.Minimum available) size) output
                  entering.Add(plant.Bus, output)
                  cost.AddRange(times plant.MarginalCost output)
                  plant.Name, output ]

        let unserved =
            [ for load in
                  applying
                      (fun (row: Load) -> row.Name, (row.Period, row.Snapshot, row.Scenario))
                      case.Loads
                      case.Periods[period].Name
                      snapshot do
                  let shed =
                      variable
                          0.0
                          (if load.ShedCost.HasValue then
                               max 0.0 (load.Demand * shape load.Profile)
                           else
                               0.0)

                  leaving.Add(load.Bus, constant (load.Demand * shape load.Profile) @ times -1.0 shed)
                  cost.AddRange(times (load.ShedCost.GetValueOrDefault()) shed)
                  load.Name, shed ]

        let controls =
            [ for line in linesAt period snapshot do
                  let factor =
                      if isEmergency then
                          line.EmergencyCapacity.GetValueOrDefault line.Capacity / line.Capacity
                      else
                          1.0

                  let own =
                      [ for name, circuit in lost do
                            if name = line.Name then
                                circuit ]

                  let along, against, held =
                      addLine
                          line
                          period
                          own
                          (factor * shape line.Profile)
                          (angles[line.From] @ times -1.0 angles[line.To])

                  leaving.AddRange [ line.From, along; line.To, against ]

                  entering.AddRange
                      [ line.To, times line.Efficiency along
                        line.From, times line.Efficiency against ]

                  cost.AddRange(times line.FlowCost (along @ against))
                  yield! held |> List.mapi (fun at each -> (line.Name, at), each) ]

        for bus in case.Buses do
            let sum (all: ResizeArray<string * Sum>) =
                [ for name, each in all do
                      if name = bus.Name then
                          yield! each ]

            equal (sum entering) (sum leaving)

            if bus.Capacity < infinity then
                atMost (sum entering) (installed bus.Name bus.Capacity period)

        { Outputs = Map outputs
          Unserved = Map unserved
          Controls = Map controls
          Stores = Map stores
          Cost = List.ofSeq cost }

    let splitsToday (named: string list) =
        let reach (lost: string list) =
            let lines =
                linesAt 0 first
                |> List.filter (fun line -> line.Circuits > List.length (List.filter ((=) line.Name) lost))

            (Map [ for bus in case.Buses -> bus.Name, bus.Name ], List.collect (fun _ -> lines) lines)
            ||> List.fold (fun label line ->
                label
                    .Add(line.From, min label[line.From] label[line.To])
                    .Add(line.To, min label[line.From] label[line.To]))

        reach named <> reach []

    let outages period snapshot : (string * int) list list =
        let lines = linesAt period snapshot

        let lists =
            if case.Outages.Count = 0 then
                [ for line in lines -> [ line.Name ] ]
            else
                [ for _, rows in case.Outages |> Seq.groupBy _.Name -> [ for row in rows -> row.Element ] ]

        let takeOne (ways: (string * int) list list) (name: string) =
            let all =
                lines
                |> List.tryFind (fun line -> line.Name = name)
                |> Option.map (fun line -> circuits line period)
                |> Option.defaultValue [ 0 ]

            let isLeft way circuit =
                List.length (List.filter ((=) (name, circuit)) way) < List.length (List.filter ((=) circuit) all)

            [ for way in ways do
                  match List.filter (isLeft way) all with
                  | [] -> way
                  | left -> yield! [ for circuit in left -> List.sort ((name, circuit) :: way) ] ]
            |> List.distinct

        [ for named in lists do
              if
                  (rules.NMinusOne || rules.Security <> Security.None)
                  && not (rules.SkipRadial && splitsToday named)
              then
                  yield! List.fold takeOne [ [] ] named |> List.filter (List.isEmpty >> not) ]

    let addCondition period snapshot : Copy =
        let intact = addCopy period snapshot [] false

        for lost in outages period snapshot do
            let after = addCopy period snapshot lost (rules.Security <> Security.None)

            let hold (before: Map<'Key, Sum>) (later: Map<'Key, Sum>) =
                Map.iter (fun key each -> equal each later[key]) before

            if rules.Security <> Security.None then
                hold intact.Unserved after.Unserved

            if
                rules.Security = Security.Preventive
                && not (lost |> List.exists (fst >> intact.Outputs.ContainsKey))
            then
                let net = Map.map (fun _ (taken, given) -> given @ times -1.0 taken)
                hold intact.Outputs after.Outputs
                hold (net intact.Stores) (net after.Stores)

                if isDC then
                    hold intact.Controls after.Controls

        intact

    let addSequence (copies: (int * Snapshot * Copy) list) (store: Store) =
        let contents = [ for _ in copies -> variable 0.0 infinity ]

        let start =
            if store.Initial.HasValue then
                constant store.Initial.Value
            else
                List.last contents

        for (period, snapshot, copy), (before, after) in List.zip copies (List.pairwise (start :: contents)) do
            let taken, given = copy.Stores[store.Name]
            let inflow = variable 0.0 (store.Inflow * profile case store.Profile snapshot.Name)

            let net =
                times store.ChargeEfficiency taken
                @ times (-1.0 / store.DischargeEfficiency) given
                @ inflow

            atMost after (times store.Hours (installed store.Name store.Capacity period))

            equal
                after
                (times ((1.0 - store.Loss) ** snapshot.Duration) before
                 @ times snapshot.Duration net)

    let addProjects () =
        for step, period in List.allPairs allSteps periods do
            atMost [] (builtIn step period)

            if not (isBefore case period step.Row.Latest) then
                require 1.0 1.0 (share step period)

        for rule, period in Seq.allPairs case.Rules periods do
            if rule.Kind = RuleKind.Excludes then
                require 0.0 0.0 (constant (float (begun levels rule.Element period * begun levels rule.Other period)))
            elif
                rule.Kind = RuleKind.Requires
                && not (standing case levels rule.Element period).IsEmpty
            then
                require
                    1.0
                    1.0
                    (standing case levels rule.Other period
                     |> List.truncate 1
                     |> List.collect (fun step -> share step period))

    let addLimit (copies: (int * Snapshot * Copy) list) (limit: SystemLimit) =
        let within =
            require (limit.Min.GetValueOrDefault -infinity) (limit.Max.GetValueOrDefault infinity)

        let own =
            periods
            |> List.filter (fun period -> isNull limit.Period || periodOf case limit.Period = period)

        let counts name =
            isNull limit.Carrier
            || case.Generators
               |> Seq.exists (fun plant -> plant.Name = name && plant.Carrier = limit.Carrier)

        match limit.Kind with
        | LimitKind.Budget ->
            within
                [ for step, period in List.allPairs allSteps own do
                      if counts step.Row.Element then
                          yield! times step.Row.Cost (builtIn step period) ]
        | LimitKind.Capacity ->
            for period in own do
                within
                    [ for plant in plantsAt period first do
                          if counts plant.Name then
                              yield! installed plant.Name plant.Capacity period ]
        | kind ->
            within
                [ for period, snapshot, copy in copies do
                      for plant in plantsAt period (snapshot.Name, snd first) do
                          if counts plant.Name && List.contains period own then
                              let hours =
                                  snapshot.Hours * (if isNull limit.Period then years case period else 1.0)

                              yield!
                                  times
                                      (hours * (if kind = LimitKind.Emissions then plant.Emissions else 1.0))
                                      copy.Outputs[plant.Name] ]

    member _.Solve() : float =
        use _ = solver
        addProjects ()

        let futures =
            [ for scenario, probability in scenarios case ->
                  probability,
                  [ for period, snapshot in Seq.allPairs periods case.Snapshots ->
                        period, snapshot, addCondition period (snapshot.Name, scenario) ] ]

        for _, copies in futures do
            Seq.iter (addLimit copies) case.Limits

            for _, sequence in copies |> List.groupBy (fun (period, snapshot, _) -> period, snapshot.Sequence) do
                Seq.iter (addSequence sequence) case.Storage

        let total = variable -infinity infinity

        equal
            total
            [ for step, period in List.allPairs allSteps periods do
                  yield! times (price case step.Row period) (builtIn step period)
              for probability, copies in futures do
                  for period, snapshot, copy in copies do
                      yield! times (probability * snapshot.Hours * weight case period) copy.Cost ]

        solver.Objective().SetCoefficient(fst total.Head, 1.0)

        match solver.Solve() with
        | Solver.ResultStatus.OPTIMAL -> solver.Objective().Value()
        | Solver.ResultStatus.INFEASIBLE -> infinity
        | status -> failwith $"The oracle's program ended {status}."

/// Infinity if there is no plan.
let optimum (rules: SolveOptions) (case: Case) : float =
    allLevels case
    |> List.map (fun levels -> Program(case, rules, levels).Solve())
    |> List.min
