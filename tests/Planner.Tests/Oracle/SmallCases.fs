/// Short ways to write the cases that are worked by hand.
module Planner.Tests.Oracle.SmallCases

open Planner
open Planner.Formats
open Planner.Tests

/// A plant of 1000 MW at bus A, and these loads, lines and steps.
let fedFromA (loads: Load list) (lines: Line list) (steps: StepRow list) : Case =
    Case([ Generator("G", "A", 1000.0) ], loads, lines, steps)

/// The same with a load at bus B over periods named from 1, each with its demand and its cost factor.
let overTime (periods: (float * float) list) (lines: Line list) (steps: StepRow list) : Case =
    let named = periods |> List.mapi (fun index period -> $"{index + 1}", period)

    Case(
        [ Generator("G", "A", 1000.0) ],
        [ for name, (demand, _) in named -> Load("L", "B", demand, Period = name) ],
        lines,
        steps,
        periods = [ for name, (_, factor) in named -> Period(name, CostFactor = factor) ]
    )

/// A new corridor from bus A to bus B.
let corridor (name: string) : Line =
    Line(name, "A", "B", 100.0, Circuits = 0)

let loadAtB (demand: float) : Load list = [ Load("L", "B", demand) ]

/// A plan of these builds that states no cost.
let planOf (builds: Build seq) : Plan =
    Plan(Status = PlanStatus.Feasible, Builds = Array.ofSeq builds)

/// Steps of a line, with no capacity or cost stated.
let lineBuild (name: string) (period: string) (steps: int) : Build =
    Build(ElementKind.Line, name, period, steps, nan, nan)

let names (elements: ElementId seq) : string list =
    List.sort [ for element in elements -> element.Name ]

/// A case from the optional public data; without that the test is skipped.
let shared (relative: string) : Case =
    CaseFile.Load(Support.dataPath relative).Case

/// The rows of reference.csv, each as a lookup by column.
let reference () : (string -> string) list =
    let rows =
        System.IO.File.ReadAllLines(Support.dataPath "cases/reference.csv")
        |> Array.map _.Split(',')

    [ for row in Array.tail rows -> fun column -> row[Array.findIndex ((=) column) rows[0]] ]

let referenceValue (column: string) (physics: string) (name: string) : float =
    let row =
        reference ()
        |> List.find (fun row -> row "case" = name && row "physics" = physics)

    float (row column)
