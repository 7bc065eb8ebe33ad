/// Cases for the façade's tests.
module Planner.Tests.Scripting.Systems

open Planner

/// One plant feeds one load over one line of 100 MW, which may get two more circuits at 10 each.
/// By hand: "soon" needs 130 MW and buys one circuit for 10; "later" needs 250 MW and buys the other for 10 × 0.5.
let feeder () : Case =
    Case(
        name = "feeder",
        generators = [ Generator("G", "a", 400.0) ],
        loads =
            [ Load("L", "b", 60.0, Snapshot = "night")
              Load("L", "b", 130.0, Period = "soon", Snapshot = "day")
              Load("L", "b", 250.0, Period = "later", Snapshot = "day") ],
        lines = [ Line("T", "a", "b", 100.0, Reactance = 0.1) ],
        steps = [ StepRow("T", 100.0, 10.0, Count = 2) ],
        periods = [ Period "soon"; Period("later", CostFactor = 0.5) ],
        snapshots = [ Snapshot "day"; Snapshot "night" ]
    )

/// By hand: DC power flow puts two thirds of the 120 MW on the direct line, which carries 50.
let triangle () : Case =
    Case(
        name = "triangle",
        generators = [ Generator("G", "a", 120.0) ],
        loads = [ Load("L", "b", 120.0) ],
        lines =
            [ Line("direct", "a", "b", 50.0, Reactance = 0.1)
              Line("out", "a", "c", 100.0, Reactance = 0.1)
              Line("back", "c", "b", 100.0, Reactance = 0.1) ]
    )

let markup: string = "<img src=x onerror=alert(1)>"

/// Every name that a user can choose is markup, or would end a script element.
let hostile () : Case =
    let far, first, second = $"</script>{markup}", $"{markup} 1", $"{markup} 2"

    Case(
        name = markup,
        generators = [ Generator($"{markup} G", markup, 400.0) ],
        loads =
            [ Load(markup, far, 130.0, Period = first)
              Load(markup, far, 250.0, Period = second) ],
        lines =
            [ Line(markup, markup, far, 100.0)
              Line("<a href='x'>$a$ %{x} &lt;</a>", markup, far, 1.0) ],
        steps = [ StepRow(markup, 100.0, 10.0, Count = 2, Kind = ElementKind.Line) ],
        periods = [ Period first; Period second ],
        snapshots = [ Snapshot markup; Snapshot "other" ]
    )

/// A seeded square mesh with no positions, in which every line may get more circuits.
let mesh (size: int) : Case =
    let random = System.Random 1
    let places = List.allPairs [ 1..size ] [ 1..size ]

    Case(
        name = "mesh",
        generators =
            [ for x, y in places do
                  if x % 5 = 1 && y % 5 = 1 then
                      Generator($"G{x}/{y}", $"{x}/{y}", 1500.0) ],
        loads = [ for x, y in places -> Load($"L{x}/{y}", $"{x}/{y}", random.Next(20, 70)) ],
        lines =
            [ for x, y in places do
                  for u, v in [ x + 1, y; x, y + 1 ] do
                      if max u v <= size then
                          Line($"{x}/{y}-{u}/{v}", $"{x}/{y}", $"{u}/{v}", random.Next(40, 120)) ]
    )
    |> Case.withParallelCircuits 12 (fun _ -> random.Next(20, 60))

/// Every chart of a case that has a plan, by name.
let charts (case: Case) : (string * Plotly.NET.GenericChart) list =
    let trace, plan = Iteration.run case, Plan.solve case

    [ "costPerIteration", Charts.costPerIteration trace
      "history", Charts.history plan
      "diagram", Charts.diagram case
      "plan", Charts.plan case plan
      "planAt", Charts.planAt case.Periods[0].Name case.Snapshots[0].Name case plan
      "verification",
      plan
      |> Plan.verifyWith Physics.Transport true case
      |> Charts.verification case plan
      "iterate", Charts.iterate trace.Adopted
      "iterations", Charts.iterations trace
      "extendedNetwork", case |> Case.extendedNetwork |> Charts.extendedNetwork
      "labelling", case |> Case.extendedNetwork |> Charts.labelling
      "paths", Charts.paths trace.Adopted
      "staircases", Charts.staircases case
      "rounding", Charts.rounding trace.Iterates[0]
      "utilisation", Charts.utilisation trace.Iterates[0]
      "schedule", Charts.schedule case plan
      "dispatch", Charts.dispatch case plan
      "priceDuration", Charts.priceDuration case plan
      "outlay", Charts.outlay case plan
      "comparison", Charts.comparison case (Plan.compare [ markup, plan; "same", plan ])
      "blockMatrix", case |> Case.blockMatrix |> Charts.blockMatrix
      "convergence", case |> Case.relax |> Charts.convergence ]
