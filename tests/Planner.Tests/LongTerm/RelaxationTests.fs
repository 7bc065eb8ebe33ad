module Planner.Tests.RelaxationTests

open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

let private forPlannable count shape (check: Case -> unit) =
    forCases count shape (fun case ->
        if hasPlan case then
            check case
        else
            raised<NoPlanException>(fun () -> Relaxation.Of case) |> ignore)

/// Eqs. 16 and 23 from the published α, τ and σ and the extended network's capacities.
let private dualValue (case: Case) (duals: Duals) : float =
    let ofMoment (period: Period) (snapshot: Snapshot) =
        let arcs = ExtendedNetwork.Of(case, period.Name, snapshot.Name).Arcs

        let total =
            arcs |> Seq.filter (fun arc -> arc.Kind = ArcKind.Load) |> Seq.sumBy _.Capacity

        let alpha node =
            duals.Alpha
            |> Seq.find (fun each -> (each.Period, each.Snapshot, each.Node) = (period.Name, snapshot.Name, node))
            |> _.Value

        let rent (tau: ArcPrice) =
            if tau.Value = 0.0 || (tau.Period, tau.Snapshot) <> (period.Name, snapshot.Name) then
                0.0
            else
                tau.Value
                * (arcs |> Seq.find (fun arc -> (arc.Kind, arc.Name) = (tau.Kind, tau.Name))).Capacity

        total * (alpha "source" - alpha "sink") - Seq.sumBy rent duals.Tau

    (Seq.allPairs case.Periods case.Snapshots |> Seq.sumBy ((<||) ofMoment))
    - (duals.Sigma |> Seq.sumBy (fun sigma -> sigma.Limit * sigma.Value))

/// The same demands in a second period, which sends a case through the decomposition and changes nothing.
let private repeated (case: Case) : Case =
    let loads = [ for row in case.LoadsAt() -> Load(row.Name, row.Bus, row.Demand) ]

    let plants =
        [ for row in case.GeneratorsAt() -> Generator(row.Name, row.Bus, row.Capacity, Availability = row.Availability) ]

    Case(plants, loads, case.Lines, case.Steps, case.Buses, [ case.Periods[0]; Period("later", CostFactor = 0.1) ])

[<Tests>]
let tests =
    testList
        "Engine.LongTerm"
        [ for name, count, shape in
              [ "small", 100, RandomCases.mixed
                "large", 10, RandomCases.large
                "awkward", 20, { RandomCases.medium with Rough = true } ] do
              test $"the decomposition equals the undivided program and its own dual, in any order of rows: {name}" {
                  forPlannable count shape (fun case ->
                      let relaxed = Relaxation.Of(case, 1)
                      near relaxed.Cost (Relaxation.UndividedCost case) "the undivided program"
                      near relaxed.Duals.Value relaxed.Cost "the dual's value"
                      near (dualValue case relaxed.Duals) relaxed.Cost "Eqs. 16 and 23"
                      Expect.all relaxed.Duals.Tau (fun tau -> tau.Value >= 0.0) "Eq. 19"
                      Expect.all relaxed.Duals.Sigma (fun sigma -> sigma.Value >= 0.0) "Eq. 20"
                      near (Relaxation.Of(Variants.shuffled 1 case, 1).Cost) relaxed.Cost "another order")
              }

          test "one period equals the 0-1 program with fractions allowed" {
              forPlannable 150 RandomCases.onePeriod (fun case ->
                  let state =
                      Operating.after case Physics.Transport [] (List.head (Tables.allMoments case))

                  let factor = case.Periods[0].CostFactor

                  let ladders =
                      [| for each in state.Ladders ->
                             { each with
                                 Units =
                                     [| for step in each.Units ->
                                            { step with
                                                Price = step.Price * factor } |] } |]

                  let expected =
                      Operating.minimise Operating.Fractions { state with Ladders = ladders }

                  near (Relaxation.Of case).Cost (Option.get expected) "the relaxation")
          }

          test "the decomposition of one period, repeated, equals the minimum-cost flow" {
              forPlannable
                  60
                  { RandomCases.onePeriod with
                      Buses = 15
                      Plans = 1e30
                      RunningCosts = false }
                  (fun case ->
                      let divided = Relaxation.Of(repeated case)
                      Expect.isNonEmpty divided.Rounds "rounds"
                      near divided.Cost (Relaxation.Of case).Cost "the cost")
          }

          test "the master rises until nothing is short, and its rounds do not depend on the thread count" {
              forPlannable 10 RandomCases.large (fun case ->
                  let reported = ResizeArray()

                  let one, many =
                      Relaxation.Of(case, 1, observer reported.Add), Relaxation.Of(case, 4)

                  Expect.sequenceEqual many.Rounds one.Rounds "rounds"
                  Expect.sequenceEqual many.Purchases one.Purchases "purchases"
                  Expect.sequenceEqual reported one.Rounds "progress"

                  for earlier, later in Seq.pairwise one.Rounds do
                      atMost earlier.MasterValue later.MasterValue "the master's value"
                      Expect.isNonEmpty earlier.Cuts "a round that is not the last adds a row"

                  for last in Option.toList (Seq.tryLast one.Rounds) do
                      near last.MasterValue one.Cost "the last master"
                      Expect.all last.Shortfalls (fun each -> each.Unserved < 1e-4) "nothing is short")
          }

          test "two periods by hand" {
              let steps = [ StepRow("T", 100.0, 10.0, Count = 3) ]

              let relaxed =
                  Relaxation.Of(overTime [ 90.0, 1.0; 130.0, 0.5 ] [ corridor "T" ] steps)

              near relaxed.Cost (90.0 * 0.1 + 40.0 * 0.05) "Eq. 10"
              Expect.equal [ for each in relaxed.Purchases -> each.Period, each.Capacity ] [ "1", 90.0; "2", 40.0 ] "u"
              Expect.equal [ for each in relaxed.Rounds[0].Shortfalls -> each.Unserved ] [ 90.0; 130.0 ] "z of Eq. 26"

              Expect.equal
                  [ for cut in relaxed.Rounds[0].Cuts -> names cut.Elements, cut.Requirement ]
                  [ [ "T" ], 90.0; [ "T" ], 130.0 ]
                  "cuts"

              for tau in relaxed.Duals.Tau |> Seq.filter (fun each -> each.Name = "T") do
                  near tau.Value 0.05 $"τ in period {tau.Period}"
          }

          test "only the linking rows of Fig 5 reach into more than one block" {
              let matrix = BlockMatrix.Of(Samples.Load "paper-2")

              let blocks =
                  [ for entry in matrix.Entries -> matrix.Rows[entry.Row].Block, matrix.Columns[entry.Column].Block ]

              let own, linking = blocks |> List.partition (fun (row, _) -> row <> "linking")
              Expect.all own (fun (row, column) -> row = column) "a period's rows"
              Expect.equal own.Length (2 * 3 * (2 + 2 * 7 + 3)) "α, α and τ for each arc in each period"
              Expect.equal linking.Length (6 * 3 + 6 * 2) "σ, and τ of each period from the purchase on"
          }

          test "every relaxation of the reference cases" {
              for row in reference () |> List.filter (fun row -> row "relaxation" <> "") do
                  let expected, name = float (row "relaxation"), row "case"
                  let cost = Relaxation.Of(shared $"cases/{name}").Cost
                  Expect.isLessThanOrEqual (abs (cost - expected)) (max 5e-5 (1e-6 * expected)) $"{name}: {cost}"
          } ]
