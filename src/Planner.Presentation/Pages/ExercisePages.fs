/// An exercise's sheet for the student, and its worked answer.
module internal Planner.Pages.ExercisePages

open System
open Planner
open Planner.Drawing
open Planner.Wording
open Planner.Pages.Handout

let private rules =
    [ "Lines carry power either way. The standing C(0) is free; each MW above it costs a, up to the top step."
      "Eq. 5: build k steps, where C(k−1) < f ≤ C(k). Eq. 6: λ = (f − C(k−1)) / (C(k) − C(k−1))."
      $"Eqs. 7–9: if 0 < λ ≤ β = {number (IterationOptions().Beta)}, the next unit cost is "
      + "a′ = a · (C(k) − C(0)) / (f − C(0)). Otherwise a′ = a." ]

let private questions =
    [ "Find the generation G, the load L and the maximum flow. Is the system adequate (Eqs. 1–2)?"
      "Find each staircase's first unit cost a: its whole cost over its whole capacity."
      "Find the cheapest flow that serves the load, path by path (Eqs. 3–4)."
      "Round each flow up to whole steps. What is built, and what does it cost?"
      "Find λ and a′ for each element that is built."
      "Repeat 3 to 5 until no unit cost changes. Which iteration is adopted, and what does it save on the first?" ]

let private listed (tag: string) (items: string list) : string =
    $"""<{tag}>{items |> List.map (fun item -> $"<li>{escape item}</li>") |> String.concat ""}</{tag}>"""

/// The steps of an exercise's staircase are all alike.
let private offers (case: Case) : string =
    table
        [ "element"; "steps on offer"; "MW of a step"; "cost of a step" ]
        [ for row in case.Steps -> [ row.Element; row.Count; row.Capacity; row.Cost ] ]

let private question (seed: int, case: Case) : string =
    sheet
        [ $"<h1>Exercise {seed}: expand a transmission system</h1>"
          "<p>Name: ______________________________</p>"
          Html.chart (Plate.titled "The system as it stands" "" (Situations.ofLastPeriod case))
          offers case
          listed "ul" rules
          listed "ol" questions ]

let private route (path: FlowPath) : string =
    let name (arc: PathArc) =
        if arc.Undoes.Count = 0 then
            arc.Name
        else
            $"""{arc.Name} (undoes path {String.Join(", ", arc.Undoes)})"""

    path.Arcs |> Seq.map name |> String.concat " → "

let private limits (path: FlowPath) : string =
    String.Join(", ", path.Arcs |> Seq.filter _.IsLimit |> Seq.map _.Name)

/// A unit cost as the sum that gives it.
let private summed (path: FlowPath) : string =
    let terms =
        [ for arc in path.Arcs do
              if arc.UnitCost <> 0.0 then
                  number arc.UnitCost ]

    if terms.Length > 1 then
        $"""{(String.concat " + " terms).Replace("+ -", "− ")} = {number path.UnitCost}"""
    else
        number path.UnitCost

let private adequacy (case: Case) : string =
    let found, network = (Adequacy.Of case).Periods[0], ExtendedNetwork.Of case

    let cut =
        [ for arc in network.Arcs do
              if arc.IsInCut then
                  $"{arc.Name} ({number arc.Capacity})" ]

    together
        [ "<h2>1. Adequacy</h2>"
          table
              [ "path"; "route"; "MW" ]
              [ for path in (FlowPaths.Labelling network).Paths -> [ path.Number; route path; path.Flow ] ]
          paragraph (
              $"G = {number found.Generation} MW and L = {number found.Load} MW. The maximum flow is "
              + $"""{number found.MaxFlow} MW, since it fills the cut {String.concat " + " cut}. """
              + $"""The system is {if found.IsAdequate then "" else "not "}adequate."""
          ) ]

let private unitCosts (case: Case) : string =
    let quotient (staircase: Staircase) =
        let cost, capacity =
            staircase.Steps |> Seq.sumBy _.Cost, staircase.Steps |> Seq.sumBy _.Capacity

        $"{staircase.Element}: {number cost} / {number capacity} = {number staircase.UnitCost}."

    together
        [ "<h2>2. First unit costs</h2>"
          paragraph (case.Staircases |> Seq.map quotient |> String.concat " ") ]

let private rounding (iterate: Iterate) : string =
    let row (each: StaircaseUse) : obj list =
        let ifBuilt (value: float) =
            if each.Step > 0 then box value else null

        let next =
            if each.IsPenalised then
                $"{number each.UnitCost} · {number (each.Capacity - each.Standing)} / "
                + $"{number (each.Flow - each.Standing)} = {number each.NextUnitCost}"
            else
                number each.NextUnitCost

        [ each.Element
          each.UnitCost
          each.Standing
          each.Flow
          each.Step
          ifBuilt each.CapacityBelow
          each.Capacity
          each.Cost
          ifBuilt each.Utilisation
          next ]

    table
        [ "element"; "a"; "C(0)"; "f"; "k"; "C(k−1)"; "C(k)"; "cost"; "λ"; "a′" ]
        [ for each in iterate.Elements -> row each ]

let private flows (iterate: Iterate) : string =
    let operation = iterate.Operations[0]

    [ for plant in operation.Dispatch do
          $"{plant.Name} {number plant.Value}"
      for line, flow in Seq.zip iterate.Case.Lines operation.Flows do
          let direction =
              if flow.Value > 0.0 then $" ({line.From} → {line.To})"
              elif flow.Value < 0.0 then $" ({line.To} → {line.From})"
              else ""

          $"{line.Name} {number (abs flow.Value)}{direction}" ]
    |> String.concat ", "

let private iteration (iterate: Iterate) : string =
    let found = (FlowPaths.Of iterate)[0]

    // The buses come first among the nodes.
    let prices =
        Seq.map2 (fun (bus: Bus) price -> $"{number price} at bus {bus.Name}") iterate.Case.Buses found.Prices

    let terms =
        [ for built in iterate.Builds -> $"{number built.Cost} ({build built})" ]

    together
        [ $"""<h2>{if iterate.Number = 1 then "3–5" else "6"}. Iteration {iterate.Number}</h2>"""
          table
              [ "path"; "route"; "MW"; "limited by"; "cost of one MW" ]
              [ for path in found.Paths -> [ path.Number; route path; path.Flow; limits path; summed path ] ]
          paragraph $"Flows in MW: {flows iterate}."
          paragraph $"""Node prices: {String.concat ", " prices}."""
          rounding iterate
          paragraph $"""The plan costs {String.concat " + " terms} = {number iterate.Cost}.""" ]

let private answer (seed: int, case: Case) : string =
    let trace = IterationTrace.Run case
    let first, adopted = trace.Iterates[0], trace.Adopted

    sheet
        [ $"<h1>Answer to exercise {seed}</h1>"
          paragraph (
              "Paths of equal cost may be taken in another order; each iteration's flows come out the same. Its node "
              + "prices prove them cheapest. The source has price 0. Across an element, the price rises by no more "
              + "than one more MW would cost, and by no less than its last MW did."
          )
          adequacy case
          unitCosts case
          for iterate in trace.Iterates do
              iteration iterate
          together
              [ "<h2>The adopted plan</h2>"
                paragraph (
                    $"The method stops because {stop trace.Stop}. Iteration {adopted.Number} is the cheapest and is "
                    + $"""adopted: {String.Join(", ", Seq.map build adopted.Builds)}. It saves {number first.Cost} − """
                    + $"{number adopted.Cost} = {number (first.Cost - adopted.Cost)}."
                ) ] ]

/// The sheets and the answers of `count` exercises from this seed on, each with its file's name.
let write (seed: int) (count: int) : struct (string * string) list =
    let most = 200

    if count < 1 || count > most then
        raise (PlannerException $"The count is {count}; it must be from 1 to {most}.")

    if seed > Int32.MaxValue - (count - 1) then
        raise (PlannerException $"The seed is {seed}; no exercise's number may pass {Int32.MaxValue}.")

    let cases =
        List.init count (fun index -> seed + index, Exercise.Generate(seed + index))

    let span =
        if count = 1 then
            $"{seed}"
        else
            $"{seed}-{seed + (count - 1)}"

    [ $"exercise-{span}.html", page $"Exercise {span}" (Html.assets () :: List.map question cases)
      $"answer-{span}.html", page $"Answer to exercise {span}" (List.map answer cases) ]
