/// Each feature of a study on a case that can be worked by hand, and verification against plans that break it.
module Planner.Tests.Study.HandTests

open System.Threading
open Expecto
open Planner
open Planner.Engine.Investment
open Planner.Engine.Network
open Planner.Engine.Numerics
open Planner.Engine.Operating
open Planner.Tests
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks

let private dc = SolveOptions(Physics = Physics.DC)
let private fivePercent = CaseSettings(DiscountRate = 0.05)

let private values (powers: Power seq) =
    [ for each in powers -> System.Math.Round(each.Value, 4) ]

let private line (name: string) (capacity: float) =
    Line(name, "A", "B", capacity, Reactance = 0.1)

/// Coal at 10 and a tonne for each MWh, gas at 30 and half a tonne, and 100 MW of load.
let private fuels (periods: Period list) =
    Case(
        [ Generator("coal", "A", 200.0, MarginalCost = 10.0, Emissions = 1.0, Carrier = "coal")
          Generator("gas", "A", 200.0, MarginalCost = 30.0, Emissions = 0.5) ],
        [ Load("L", "B", 100.0) ],
        [ line "T" 200.0 ],
        periods = periods
    )

let private capped =
    (fuels []).WithLimits [ SystemLimit("cap", LimitKind.Emissions, Max = 75.0) ]

/// 150 MW behind two circuits of 100 MW, or 120 after an outage, with 30 MW of dearer plant beside the load.
let private twoCircuits =
    Case(
        [ Generator("far", "A", 500.0, MarginalCost = 10.0)
          Generator("near", "B", 30.0, MarginalCost = 50.0) ],
        [ Load("L", "B", 150.0, ShedCost = 100.0) ],
        [ Line("T", "A", "B", 100.0, Circuits = 2, Reactance = 0.1, EmergencyCapacity = 120.0) ]
    )

/// 150 MW over a line of 100, and two new routes.
let private routes (steps: StepRow list) =
    Case(
        [ Generator("G", "A", 500.0) ],
        [ Load("L", "B", 150.0) ],
        [ line "old" 100.0
          Line("north", "A", "B", 40.0, Circuits = 0)
          Line("south", "A", "B", 40.0, Circuits = 0) ],
        steps
    )

let private both = [ StepRow("north", 40.0, 10.0); StepRow("south", 40.0, 20.0) ]

let private build (element: string) =
    Build(ElementKind.Line, element, "1", 1, nan, nan)

let private stating (outputs: (string * float) list) (flow: float) =
    [ Operation("1", "1", Dispatch = [ for name, value in outputs -> Power(name, value) ], Flows = [ Power("T", flow) ]) ]

[<Tests>]
let tests =
    testList
        "Engine.Study.by hand"
        [ test "the manual's annuity" {
              let case =
                  Case(
                      [ Generator("G", "A", 100.0, MarginalCost = 1.0) ],
                      [ Load("L", "B", 1.0, Period = "2030"); Load("L", "B", 20.0, Period = "2040") ],
                      [ line "T" 10.0 ],
                      [ StepRow("T", 10.0, 1000.0, Lifetime = 40.0) ],
                      periods = [ Period "2030"; Period "2040" ]
                  )

              for method in [ Method.Iterate; Method.Search ] do
                  let plan =
                      Planning.Solve(case.WithSettings fivePercent, SolveOptions(Method = method))

                  let built = Seq.exactlyOne plan.Builds

                  Expect.equal
                      (built.Period, built.Outlay.Value, built.From, built.To)
                      ("2040", 1000.0, "A", "B")
                      "the build"

                  near built.Cost (58.27816 * 4.977499) "its present cost"
                  near plan.Costs.Generation (8.107822 + 20.0 * 4.977499) "the periods' weights"
          }

          test "splitting a period in two changes no running cost" {
              let cost periods =
                  Planning.Solve((fuels periods).WithSettings fivePercent).Cost

              near (cost [ Period "2030"; Period "2035" ]) (cost [ Period("2030", Years = 10.0) ]) "by their names"
              near (cost [ Period("a", Years = 5.0); Period("b", Years = 5.0) ]) 8107.822 "by their lengths"
          }

          test "a carbon cap has the price of switching fuel, in its period's own money" {
              let plan = Planning.Solve capped
              Expect.equal (plan.Cost, List.ofSeq plan.Limits) (2000.0, [ LimitUse("cap", 75.0, 40.0) ]) "one hour"
              let later = SystemLimit("cap", LimitKind.Emissions, Max = 75.0, Period = "2040")

              let study =
                  (fuels [ Period "2030"; Period "2040" ]).WithSettings(fivePercent).WithLimits [ later ]

              near (Planning.Solve(study, dc).Limits[0].Price) 40.0 "discounted"
          }

          test "a max that means never does not drown its min" {
              let plants =
                  [ Generator("coal", "A", 200.0, Carrier = "coal", MarginalCost = 30.0)
                    Generator("wind", "A", 200.0) ]

              let case =
                  Case(plants, [ Load("L", "B", 100.0) ], [ line "T" 200.0 ], [ StepRow("coal", 50.0, 7.0) ])

              let least kind (size: float) =
                  Planning
                      .Solve(
                          case.WithLimits
                              [ SystemLimit("x", kind, Min = System.Nullable size, Max = 1e15, Carrier = "coal") ]
                      )
                      .Cost

              Expect.equal (least LimitKind.Energy 10.0, least LimitKind.Capacity 210.0) (300.0, 7.0) "the costs"
          }

          test "the three rules for outages" {
              let solve nMinusOne security =
                  Planning.Solve(
                      twoCircuits,
                      SolveOptions(Physics = Physics.DC, NMinusOne = nMinusOne, Security = security)
                  )

              let costs =
                  [ for each in [ Security.Corrective; Security.Preventive ] -> (solve false each).Cost ]

              Expect.equal costs [ 1500.0; 120.0 * 10.0 + 30.0 * 50.0 ] "corrective and preventive"
              Expect.stringContains (Seq.exactlyOne (solve true Security.None).Warnings) "priced load" "N-1 warns"
          }

          test "a positive shift lowers the flow, by base × radians / reactance" {
              let shifted =
                  Line("S", "A", "B", 200.0, Reactance = 0.1, Shift = 0.1 * 180.0 / System.Math.PI)

              let case =
                  Case([ Generator("G", "A", 500.0) ], [ Load("L", "B", 100.0) ], [ shifted; line "T" 200.0 ])

              Expect.equal (values (Planning.Solve(case, dc).Operations[0].Flows)) [ 0.0; 100.0 ] "the flows"
          }

          test "a divisible step is cut to size, and a budget that holds it back has a price" {
              let case = routes [ StepRow("north", 200.0, 1000.0, Divisible = true) ]
              let built = Seq.exactlyOne (Planning.Solve case).Builds
              Expect.equal (built.Steps, built.Capacity, built.Cost) (1, 50.0, 250.0) "the build"

              let plan =
                  Planning.Solve(case.WithShedCost(20.0).WithLimits [ SystemLimit("b", LimitKind.Budget, Max = 100.0) ])

              near plan.Cost (100.0 + 30.0 * 20.0) "the cost"
              near plan.Limits[0].Price (20.0 / 5.0 - 1.0) "one more unit buys 0.2 MW"
          }

          for words, case in
              [ "'north excludes south' is to blame",
                (routes both).WithRules [ ProjectRule("north", RuleKind.Excludes, "south") ]
                "'north replaces old' is to blame",
                (routes both).WithRules [ ProjectRule("north", RuleKind.Replaces, "old") ]
                "rise by 5, from 25 to 30", (routes both).WithLimits [ SystemLimit("b", LimitKind.Budget, Max = 25.0) ]
                "rise by 10 t, from 40 to 50",
                (fuels []).WithLimits [ SystemLimit("c", LimitKind.Emissions, Max = 40.0) ]
                "nowhere to go",
                Case([ Generator("G", "A", 200.0, Minimum = 0.6) ], [ Load("L", "B", 100.0) ], [ line "T" 200.0 ]) ] do
              test $"with no plan it says {words}" {
                  let plan = Planning.Solve case
                  Expect.equal plan.Status PlanStatus.Infeasible "the status"
                  Expect.stringContains (Seq.exactlyOne plan.Bottlenecks).Message words "the reason"
              }

          let all = Plan(Builds = [ build "north"; build "south" ])

          for words, case, plan in
              [ "'north excludes south' is broken",
                (routes both).WithRules [ ProjectRule("north", RuleKind.Excludes, "south") ],
                all
                "'north requires south' is broken",
                (routes both).WithShedCost(1.0).WithRules [ ProjectRule("north", RuleKind.Requires, "south") ],
                Plan(Builds = [ build "north" ])
                "must stand by period 1",
                (routes [ StepRow("north", 40.0, 10.0, Latest = "1") ]).WithShedCost 1.0,
                Plan()
                "uses 30, and its max is 25",
                (routes both).WithLimits [ SystemLimit("b", LimitKind.Budget, Max = 25.0) ],
                all
                "reaches 500, and its min is 600",
                (routes both).WithLimits [ SystemLimit("c", LimitKind.Capacity, Min = 600.0) ],
                all
                "states an outlay of 11",
                routes both,
                Plan(Builds = [ Build(ElementKind.Line, "north", "1", 1, nan, nan, Outlay = 11.0) ])
                "uses 100, and its max is 75", capped, Plan(Operations = stating [ "coal", 100.0 ] 100.0)
                "not the cheapest", capped, Plan(Operations = stating [ "gas", 100.0 ] 100.0)
                "as the security rule asks",
                twoCircuits,
                Plan(Security = Security.Preventive, Operations = stating [ "far", 150.0 ] 150.0)
                "below its minimum",
                Case(
                    [ Generator("G", "A", 100.0, Minimum = 0.5); Generator("H", "A", 100.0) ],
                    [ Load("L", "B", 80.0) ],
                    [ line "T" 200.0 ]
                ),
                Plan(Operations = stating [ "H", 80.0 ] 80.0) ] do
              test $"verification refuses a plan: {words}" {
                  Expect.stringContains $"{Verification.Of(case, plan)}" words "the first failure"
              }

          test "the paper's method names what it cannot express" {
              let refusals: (unit -> obj) list =
                  [ fun () -> Planning.Solve(capped, SolveOptions(Method = Method.Iterate))
                    fun () -> Relaxation.Of capped
                    fun () -> IterationTrace.Run capped ]

              for each in refusals do
                  Expect.stringContains (raised<PlannerException> each).Message "limits. Use the method search" "why"
          }

          test "taking an element out takes its rules, its outages and what required it" {
              let case =
                  (routes both).WithRules([ ProjectRule("north", RuleKind.Requires, "south") ]).WithOutages
                      [ OutageRow("O", "south"); OutageRow("O", "old") ]

              let left = case.Without "south"

              Expect.equal
                  (left.Steps.Count, left.Rules.Count, List.ofSeq left.Outages)
                  (0, 0, [ OutageRow("O", "old") ])
                  "what is left"
          }

          test "GLOP, which stands in after numerical trouble, finds the simplex's own optimum" {
              OptimumTests.forStudies 600_000 60 (fun case ->
                  let grid = Grid case
                  let program = DcProgram(DcNetwork(Problem(grid, Physics.DC, false)))
                  let simplex = program.Simplex

                  let cost (outcome: Outcome) =
                      if outcome = Outcome.Optimal then
                          Seq.map2 (*) simplex.Costs simplex.Values |> Seq.sum
                      else
                          infinity

                  let own =
                      cost (program.Solve(Schedule.Full grid, grid.Conditions[0], null, null, CancellationToken.None))

                  near (cost (simplex.SolveGenerally CancellationToken.None)) own "the cost")
          }

          test "a transport grid too large for the simplex is run and proved on GLOP" {
              let grid = SyntheticGrid.Generate(1600, 1, 1)

              let plants =
                  [ for each in grid.Generators ->
                        Generator(each.Name, each.Bus, each.Capacity, MarginalCost = float each.Name.Length) ]

              let plain = Case(plants, grid.Loads, grid.Lines).WithShedCost 50.0
              let idle = Line("idle", "0", "1", 0.0, ReverseShare = 0.5)
              let check = Verification.Of(plain.WithLine idle, Plan())
              Expect.isTrue check.Holds $"{check}"
              near check.Cost (Verification.Of(plain, Plan()).Cost) "the minimum-cost flow's cost"
          }

          for name, cost in [ "negative-demand", 900.0; "seasonal-rating", 0.0 ] do
              test $"the reported fault {name} is mended" {
                  let plan = Planning.Solve(SmallCases.shared $"faults/model/{name}")
                  Expect.equal (plan.Status, plan.Cost) (PlanStatus.Optimal, cost) "the plan"
              } ]
