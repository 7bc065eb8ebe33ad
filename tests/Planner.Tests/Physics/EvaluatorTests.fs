/// The evaluator's short cuts against GLOP, which solves each grid afresh.
module Planner.Tests.EvaluatorTests

open System
open System.Threading
open Expecto
open Planner
open Planner.Engine.Investment
open Planner.Engine.Network
open Planner.Engine.Operating
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks

let private token = CancellationToken.None

/// Schedules from everything built on, each a few staircases away from the last.
let private walk (grid: Grid) (length: int) : Schedule list =
    let random = Random grid.Stairs.Length

    let change (last: Schedule) _ =
        let levels =
            Map [ for _ in 0 .. random.Next 3 -> random.Next grid.Stairs.Length, random.Next 4 ]

        Schedule.Of(
            grid,
            fun stairs period ->
                min (stairs.TopAt period) (defaultArg (levels.TryFind stairs.Index) last[stairs, period])
        )

    List.scan change (Schedule.Full grid) [ 1..length ]

let private byGlop (schedule: Schedule) (condition: Condition) : float =
    use program = new PowerFlowProgram(schedule.Grid, condition)

    if program.TryDispatch(schedule, token) then
        program.Cost
    else
        infinity

let private shapes =
    [ "small", 150, RandomCases.sturdy
      "awkward", 60, { RandomCases.sturdy with Rough = true }
      "larger", 25, { RandomCases.large with Sturdy = true } ]

[<Tests>]
let tests =
    testList
        "Engine.Physics.evaluator"
        [ for name, count, shape in shapes do
              test $"the shift-factor simplex agrees with GLOP, and seldom needs it: {name}" {
                  let (runs, served, fallbacks) = (ref 0, ref 0, ref 0)

                  forCases count shape (fun case ->
                      let grid = Grid case
                      let own = DcOperator(DcNetwork(Problem(grid, Physics.DC, false)))

                      for schedule in walk grid 6 do
                          for condition in grid.Conditions do
                              let expected = byGlop schedule condition
                              near (own.Run(schedule, condition, token)) expected "the running cost"
                              Interlocked.Increment runs |> ignore
                              Interlocked.Add(served, (if expected < infinity then 1 else 0)) |> ignore

                      Interlocked.Add(fallbacks, own.Fallbacks) |> ignore)

                  Expect.isGreaterThan served.Value (runs.Value / 5) "runs that serve the load"
                  Expect.isLessThan fallbacks.Value (runs.Value / 20) "runs left to GLOP"
              }

              test $"screening misses no outage that a full solve finds: {name}" {
                  forCases (count / 3) shape (fun case ->
                      let grid = Grid case
                      let problem = Problem(grid, Physics.DC, true)
                      let own, condition = problem.NewOperator(), Array.last grid.Conditions
                      use full = new PowerFlowProgram(grid, condition)

                      for schedule in walk grid 3 do
                          if own.Run(schedule, condition, token) < infinity then
                              for line in grid.Lines do
                                  for outage in problem.OutagesOf(schedule, condition, line) do
                                      Expect.equal
                                          (own.Withstands(schedule, condition, outage, token))
                                          (full.Shortfall(schedule, outage, token) = 0.0)
                                          $"{outage}")
              }

          for physics in [ Physics.Transport; Physics.DC ] do
              for outages in [ false; true ] do
                  test $"an incremental evaluation equals a fresh one: {physics}, outages {outages}" {
                      forCases
                          30
                          { RandomCases.medium with
                              Sturdy = true }
                          (fun case ->
                              let problem = Problem(Grid case, physics, outages)
                              let kept = Evaluator(problem, 1)

                              for at, schedule in List.indexed (walk problem.Grid 15) do
                                  near
                                      (kept.Cost(schedule, token))
                                      (Evaluator(problem, 1).Cost(schedule, token))
                                      $"change {at}"

                                  match at % 5 with
                                  | 1 -> kept.Save(at % 2)
                                  | 4 -> kept.Restore(at % 2)
                                  | _ -> ())
                  } ]
