/// Cases and results as frames.
module internal Planner.Tabulation

open System
open Deedle
open Planner.Formats

/// A column's name, and how to fill it from the rows.
type private Column<'Row> = string * ('Row array -> ISeries<int>)

let private column (name: string) (read: 'Row -> 'T) : Column<'Row> =
    name, (fun rows -> Series<int, 'T>(Array.init rows.Length id, Array.map read rows) :> ISeries<int>)

let private table (rows: 'Row seq) (columns: Column<'Row> list) : Frame<int, string> =
    let all = Array.ofSeq rows
    Frame<int, string>(List.map fst columns, columns |> List.map (fun (_, fill) -> fill all))

/// The columns of a row's part, for rows that pair it with what it belongs to.
let private ofSecond (columns: Column<'Row> list) : Column<'Owner * 'Row> list =
    columns |> List.map (fun (name, fill) -> name, Array.map snd >> fill)

let private pairs (parts: 'Owner -> #seq<'Row>) (owners: 'Owner seq) : ('Owner * 'Row) seq =
    owners
    |> Seq.collect (fun owner -> parts owner |> Seq.map (fun part -> owner, part))

/// The column of the rows' scenarios, if they have any.
let private scenario (rows: 'Row seq) (read: 'Row -> string) : Column<'Row> list =
    [ if rows |> Seq.exists (read >> isNull >> not) then
          column "scenario" read ]

let private names (elements: ElementId seq) : string =
    String.Join(", ", elements |> Seq.map _.Name)

let private finite (value: float) : float =
    if Double.IsFinite value then value else nan

let private listed (builds: Build seq) : string =
    String.Join(", ", builds |> Seq.map Wording.build)

let staircases (case: Case) : Frame<int, string> =
    let steps = case.Staircases |> pairs (fun staircase -> Seq.indexed staircase.Steps)

    table
        steps
        [ column "kind" (fun (staircase, _) -> Wording.phrase staircase.Kind)
          column "element" (fun (staircase, _) -> staircase.Element)
          column "period" (fun (staircase, _) -> staircase.Period)
          column "step" (fun (_, (index, _)) -> index + 1)
          column "capacity" (fun (_, (_, step)) -> step.Capacity)
          column "cost" (fun (_, (_, step)) -> step.Cost)
          column "earliest" (fun (_, (_, step)) -> step.Earliest)
          column "unit_cost" (fun (staircase, _) -> staircase.UnitCost) ]

let demand (case: Case) : Frame<int, string> =
    let conditions =
        [ for period in case.Periods do
              for scenario in Wording.scenarios case do
                  for snapshot in case.Snapshots do
                      period.Name, (snapshot.Name, scenario), case.LoadsAt(period.Name, snapshot.Name, scenario) ]

    // A load may have any name, even that of one of our own columns.
    let title (load: Load) =
        if
            load.Name = "period"
            || load.Name = "snapshot"
            || (load.Name = "scenario" && case.Scenarios.Count > 0)
        then
            $"{load.Name} (load)"
        else
            load.Name

    table
        conditions
        [ column "period" (fun (period, _, _) -> period)
          if case.Snapshots.Count > 1 then
              column "snapshot" (fun (_, (snapshot, _), _) -> snapshot)
          if case.Scenarios.Count > 0 then
              column "scenario" (fun (_, (_, scenario), _) -> scenario)
          for index, load in Seq.indexed (case.LoadsAt()) do
              column (title load) (fun (_, _, loads) -> loads[index].Demand) ]

let adequacy (adequacy: Adequacy) : Frame<int, string> =
    table
        adequacy.Periods
        [ column "period" _.Period
          column "snapshot" _.Snapshot
          yield! scenario adequacy.Periods _.Scenario
          column "generation" _.Generation
          column "load" _.Load
          column "max_flow" _.MaxFlow
          column "adequate" _.IsAdequate ]

let arcs (network: ExtendedNetwork) : Frame<int, string> =
    table
        network.Arcs
        [ column "kind" (fun arc -> Wording.phrase arc.Kind)
          column "name" _.Name
          column "from" (fun arc -> network.Nodes[arc.From].Name)
          column "to" (fun arc -> network.Nodes[arc.To].Name)
          column "capacity" _.Capacity
          column "flow" _.Flow
          column "in_cut" _.IsInCut ]

let private useColumns () : Column<StaircaseUse> list =
    [ column "kind" (fun (element: StaircaseUse) -> Wording.phrase element.Kind)
      column "element" _.Element
      column "period" _.Period
      column "unit_cost" _.UnitCost
      column "standing" _.Standing
      column "flow" _.Flow
      column "step" _.Step
      column "capacity" _.Capacity
      column "utilisation" _.Utilisation
      column "penalised" _.IsPenalised
      column "next_unit_cost" _.NextUnitCost
      column "capacity_below" _.CapacityBelow
      column "cost" _.Cost ]

let elements (iterate: Iterate) : Frame<int, string> = table iterate.Elements (useColumns ())

/// Eqs. 5–9 for what is built, in the order of a hand calculation and under the paper's symbols, and the total.
let rounding (iterate: Iterate) : Frame<int, string> =
    let built = iterate.Elements |> Seq.filter (fun each -> each.Step > 0) |> List.ofSeq

    let running =
        iterate.Cost - List.sumBy (fun (each: StaircaseUse) -> each.Cost) built

    let sums =
        [ if abs running > 1e-9 * abs iterate.Cost then
              "running the grid", running
          "total", iterate.Cost ]

    let columns = dict (useColumns ())

    // Titles run over several lines, so that the table fits a page.
    let titled =
        [ "element", columns["element"]
          "period", columns["period"]
          "unit\ncost\na", columns["unit_cost"]
          "standing\nC(0)", columns["standing"]
          "flow\nf", columns["flow"]
          "step\nk", columns["step"]
          "capacity\nbelow\nC(k−1)", columns["capacity_below"]
          "capacity\nC(k)", columns["capacity"]
          "utilisation\nλ", columns["utilisation"]
          "penalised", columns["penalised"]
          "next unit\ncost\na′", columns["next_unit_cost"]
          "cost", columns["cost"] ]

    table sums [ column "element" fst; column "cost" snd ]
    |> Frame.mapRowKeys ((+) built.Length)
    |> Frame.merge (table built titled)

let private pathColumns (sink: int) : Column<FlowPath> list =
    // A load's arc that does not end at the sink stands for going without.
    let name (arc: PathArc) =
        if arc.Kind = ArcKind.Load && arc.To <> sink then
            $"{arc.Name} unserved"
        else
            arc.Name

    let limit (path: FlowPath) =
        match
            [ for arc in path.Arcs do
                  if arc.IsLimit then
                      name arc ]
        with
        | [] -> "a tie"
        | all -> String.Join(", ", all)

    let undone (path: FlowPath) =
        [ for arc in path.Arcs do
              for earlier in arc.Undoes -> $"path {earlier} on {name arc}" ]

    [ column "path" _.Number
      column "buses" (fun path -> String.Join(" → ", path.Buses))
      column "elements" (fun path -> String.Join(", ", Seq.map name path.Arcs))
      column "flow" _.Flow
      column "unit_cost" _.UnitCost
      column "limit" limit
      column "undoes" (fun path -> String.Join(", ", undone path)) ]

/// The period and the snapshot of a flow, each left blank where the case has only one.
let private timeColumns (case: Case) : Column<FlowPaths * 'Row> list =
    [ column "period" (fun (flow, _) -> if case.Periods.Count > 1 then flow.Period else null)
      column "snapshot" (fun (flow, _) -> if case.Snapshots.Count > 1 then flow.Snapshot else null) ]

let paths (case: Case) (flows: FlowPaths seq) : Frame<int, string> =
    table (flows |> pairs _.Paths) (timeColumns case @ ofSecond (pathColumns ((Seq.head flows).Nodes.Count - 1)))

let prices (case: Case) (flows: FlowPaths seq) : Frame<int, string> =
    table
        (flows |> pairs (fun flow -> Seq.zip flow.Nodes flow.Prices))
        (timeColumns case @ ofSecond [ column "node" fst; column "price" snd ])

let labelling (flow: FlowPaths) : Frame<int, string> =
    table
        flow.Paths
        (pathColumns (flow.Nodes.Count - 1)
         |> List.filter (fun (name, _) -> name <> "unit_cost"))

let labels (flow: FlowPaths) : Frame<int, string> =
    table (Seq.zip flow.Nodes flow.Prices) [ column "node" fst; column "labelled" (fun (_, price) -> price = 0.0) ]

let trace (trace: IterationTrace) : Frame<int, string> =
    table
        (trace.Iterates |> pairs _.Elements)
        [ column "iteration" (fun (iterate, _) -> iterate.Number)
          yield! ofSecond (useColumns ()) ]

let summaries (periods: string seq) (iterations: IterationSummary seq) : Frame<int, string> =
    let adopted = iterations |> Seq.sortBy _.Cost |> Seq.tryHead |> Option.map _.Number

    let title (period: string) =
        if Seq.length periods = 1 then
            "built"
        else
            $"built in {period}"

    table
        iterations
        [ column "iteration" _.Number
          for period in periods do
              column (title period) (fun each ->
                  each.Builds |> Seq.filter (fun build -> build.Period = period) |> listed)
          column "cost" _.Cost
          column "adopted" (fun each -> Some each.Number = adopted) ]

let iterations (trace: IterationTrace) : Frame<int, string> =
    trace.Iterates
    |> Seq.map (fun iterate -> IterationSummary(iterate.Number, iterate.Cost, Builds = iterate.Builds))
    |> summaries (trace.Adopted.Case.Periods |> Seq.map _.Name)

let purchases (relaxation: Relaxation) : Frame<int, string> =
    table
        relaxation.Purchases
        [ column "kind" (fun purchase -> Wording.phrase purchase.Kind)
          column "element" _.Element
          column "period" _.Period
          column "capacity" _.Capacity ]

let rounds (relaxation: Relaxation) : Frame<int, string> =
    table
        relaxation.Rounds
        [ column "round" _.Number
          column "master_value" _.MasterValue
          for period, shortfalls in Shortfalls.byPeriod relaxation do
              column $"short in {period}" (fun round -> shortfalls[round.Number])
          column "cuts" _.Cuts.Count
          column "bought" (fun round ->
              round.Purchases
              |> Seq.map (fun each -> $"{each.Element} +{Wording.number each.Capacity} in {each.Period}")
              |> String.concat ", ") ]

let cuts (relaxation: Relaxation) : Frame<int, string> =
    table
        (relaxation.Rounds |> pairs _.Cuts)
        [ column "round" (fun (round, _) -> round.Number)
          column "period" (fun (_, cut) -> cut.Period)
          column "snapshot" (fun (_, cut) -> cut.Snapshot)
          column "kind" (fun (_, cut) -> Wording.phrase cut.Kind)
          column "elements" (fun (_, cut) -> names cut.Elements)
          column "requirement" (fun (_, cut) -> cut.Requirement) ]

let alpha (relaxation: Relaxation) : Frame<int, string> =
    table
        relaxation.Duals.Alpha
        [ column "period" _.Period
          column "snapshot" _.Snapshot
          column "node" _.Node
          column "alpha" _.Value ]

let tau (relaxation: Relaxation) : Frame<int, string> =
    table
        relaxation.Duals.Tau
        [ column "period" _.Period
          column "snapshot" _.Snapshot
          column "kind" (fun price -> Wording.phrase price.Kind)
          column "arc" _.Name
          column "tau" _.Value ]

let sigma (relaxation: Relaxation) : Frame<int, string> =
    table
        relaxation.Duals.Sigma
        [ column "kind" (fun price -> Wording.phrase price.Kind)
          column "element" _.Element
          column "period" _.Period
          column "limit" _.Limit
          column "sigma" _.Value ]

let builds (plan: Plan) : Frame<int, string> =
    table
        plan.Builds
        [ column "kind" (fun build -> Wording.phrase build.Kind)
          column "element" _.Element
          column "period" _.Period
          column "steps" _.Steps
          column "capacity" _.Capacity
          column "cost" _.Cost
          column "outlay" (fun build -> build.Outlay.GetValueOrDefault nan)
          column "from" _.From
          column "to" _.To ]

let limits (uses: LimitUse seq) : Frame<int, string> =
    table uses [ column "name" _.Name; column "value" _.Value; column "price" _.Price ]

let costs (plan: Plan) : Frame<int, string> =
    let parts =
        [ "construction", plan.Costs.Construction
          "generation", plan.Costs.Generation
          "carriage", plan.Costs.Carriage
          "unserved load", plan.Costs.UnservedLoad ]

    table parts [ column "part" fst; column "cost" snd ]

let history (plan: Plan) : Frame<int, string> =
    table
        plan.History
        [ column "seconds" _.Seconds
          column "cost" (fun point -> finite point.Cost)
          column "lower_bound" (fun point -> finite point.LowerBound) ]

let private ofOperation (plan: Plan) (columns: Column<'Row> list) : Column<Operation * 'Row> list =
    [ column "period" (fun (operation: Operation, _) -> operation.Period)
      column "snapshot" (fun (operation: Operation, _) -> operation.Snapshot)
      if plan.Operations |> Seq.exists (_.Scenario >> isNull >> not) then
          column "scenario" (fun (operation: Operation, _) -> operation.Scenario)
      yield! ofSecond columns ]

let private powers (name: string) (value: string) (read: Operation -> Power seq) (plan: Plan) =
    table
        (pairs read plan.Operations)
        (ofOperation plan [ column name (fun (power: Power) -> power.Name); column value _.Value ])

let dispatch (plan: Plan) : Frame<int, string> =
    powers "generator" "output" (fun each -> each.Dispatch) plan

let flows (plan: Plan) : Frame<int, string> =
    powers "line" "flow" (fun each -> each.Flows) plan

let unserved (plan: Plan) : Frame<int, string> =
    powers "load" "unserved" (fun each -> each.Unserved) plan

let busPrices (plan: Plan) : Frame<int, string> =
    table
        (plan.Operations |> pairs _.Prices)
        (ofOperation
            plan
            [ column "bus" (fun (price: BusPrice) -> price.Bus)
              column "price" _.Value
              column "unique" _.IsUnique ])

let loading (plan: Plan) : Frame<int, string> =
    table
        (plan.Operations |> pairs _.Loading)
        (ofOperation
            plan
            [ column "line" (fun (line: LineLoading) -> line.Line)
              column "loading" _.Value ])

let bottlenecks (plan: Plan) : Frame<int, string> =
    table
        plan.Bottlenecks
        [ column "period" _.Period
          column "snapshot" _.Snapshot
          yield! scenario plan.Bottlenecks _.Scenario
          column "outage" _.Outage
          column "cause" (fun bottleneck -> Wording.phrase bottleneck.Cause)
          column "shortfall" _.Shortfall
          column "buses" (fun bottleneck -> String.Join(", ", bottleneck.Buses))
          column "elements" (fun bottleneck -> names bottleneck.Elements) ]

let failures (verification: Verification) : Frame<int, string> =
    table
        verification.Failures
        [ column "period" _.Period
          column "snapshot" _.Snapshot
          yield! scenario verification.Failures _.Scenario
          column "outage" _.Outage
          column "shortfall" _.Shortfall
          column "buses" (fun failure -> String.Join(", ", failure.Buses))
          column "elements" (fun failure -> names failure.Elements)
          column "message" _.Message ]

let plans (plans: ('Key * Plan) seq) : Frame<'Key, string> =
    let keys, results = plans |> Array.ofSeq |> Array.unzip

    table
        results
        [ column "status" (fun plan -> Wording.phrase plan.Status)
          column "cost" (fun plan -> finite plan.Cost)
          column "lower_bound" (fun plan -> finite plan.LowerBound)
          column "gap" (fun plan -> finite plan.Gap)
          column "iterations" _.Iterations.Count
          column "seconds" (fun plan -> plan.History |> Seq.tryLast |> Option.map _.Seconds |> Option.defaultValue nan)
          column "built" (fun plan -> listed plan.Builds) ]
    |> Frame.indexRowsWith keys

let reproduction (found: Reproduction) : Frame<int, string> =
    table
        found.Results
        [ column "result" _.Result
          column "printed" _.Printed
          column "yours" _.Found
          column "reproduced" _.IsReproduced
          column "scaling" (fun _ -> Wording.phrase found.Scaling)
          column "stand_in" (fun _ -> found.IsStandIn) ]

let ofTable (table: Table) : Frame<int, string> =
    let column (index: int) (title: string) =
        let cells = table.Rows |> Seq.map (fun row -> row[index]) |> Array.ofSeq

        let typed (read: obj -> 'T) : ISeries<int> =
            Series.ofOptionalObservations (cells |> Seq.mapi (fun row cell -> row, Option.map read (Option.ofObj cell)))

        match Array.tryFind (isNull >> not) cells with
        | Some first when
            cells
            |> Array.exists (fun cell -> not (isNull cell) && cell.GetType() <> first.GetType())
            ->
            title, typed id
        | Some(:? float) -> title, typed unbox<float>
        | Some(:? int) -> title, typed unbox<int>
        | Some(:? bool) -> title, typed unbox<bool>
        | Some _ -> title, typed unbox<string>
        | None -> title, typed id

    let titles, columns = table.Columns |> Seq.mapi column |> Array.ofSeq |> Array.unzip
    Frame<int, string>(titles, columns)

let caseTables (case: Case) : Map<string, Frame<int, string>> =
    Map [ for table in CaseFile.ToTables case -> table.Name, ofTable table ]
