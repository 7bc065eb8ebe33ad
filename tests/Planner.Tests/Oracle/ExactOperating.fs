/// Running an intact grid in one period and snapshot, in exact arithmetic.
module Planner.Tests.Oracle.ExactOperating

open System
open Planner
open Planner.Tests.Oracle.Rational
open Planner.Tests.Oracle.Tables

/// The least weighted running cost; None if firm load cannot be served.
let runningCost (state: Operating.State) : float option =
    let costs, rows = ResizeArray(), ResizeArray()
    let one, price = exactly 1.0, exactly (weight state.Case state.Moment)
    let negated = List.map (fun (variable: int, factor: Fraction) -> variable, -factor)

    let variable (cost: float) =
        costs.Add(price * exactly cost)
        costs.Count - 1, one

    let atMost (limit: float) terms =
        if Double.IsFinite limit then
            rows.Add(terms, exactly limit)

    let signed () =
        variable 0.0 :: negated [ variable 0.0 ]

    let steps owner = built state.Ladders state.Levels owner

    let byBus make =
        dict [ for bus in state.Case.Buses -> bus.Name, make () ]

    let entering, others, angles =
        byBus ResizeArray, byBus ResizeArray, byBus (fun () -> lazy (signed ()))

    let loads = loadsAt state.Case state.Moment

    for plant in plantsAt state.Case state.Moment do
        let output = variable plant.MarginalCost

        let size =
            plant.Capacity + List.sumBy _.Size (steps (ElementKind.Generator, plant.Name))

        atMost (plant.Availability * size) [ output ]
        entering[plant.Bus].Add output

    for load in loads |> List.filter _.ShedCost.HasValue do
        let unserved = variable load.ShedCost.Value
        atMost load.Demand [ unserved ]
        others[load.Bus].Add unserved

    for line in state.Case.Lines do
        let reactive, links =
            List.replicate line.Circuits (line.Capacity, Option.ofNullable line.Reactance)
            @ [ for step in steps (ElementKind.Line, line.Name) -> step.Size, step.Impedance ]
            |> List.partition (fun (_, x) -> state.Physics = Physics.DC && Option.exists ((<>) 0.0) x)

        let flowOn (x: float) =
            [ for term, factor in angles[line.From].Value @ negated angles[line.To].Value -> term, factor / exactly x ]

        let ways =
            [ variable line.FlowCost, line.From, line.To, one
              if not line.OneWay then
                  variable line.FlowCost, line.To, line.From, -one ]

        for flow, leaves, enters, _ in ways do
            entering[enters].Add flow
            others[leaves].AddRange(negated [ flow ])

        let onLinks =
            [ for (flow, _), _, _, sign in ways -> flow, sign ]
            @ List.collect (fun (_, x: float option) -> negated (flowOn x.Value)) reactive

        for limit, terms in
            (List.sumBy fst links, onLinks)
            :: [ for size, x in List.distinct reactive -> size, flowOn x.Value ] do
            atMost limit terms
            atMost limit (negated terms)

    for bus in state.Case.Buses do
        let demand =
            loads
            |> List.sumBy (fun load -> if load.Bus = bus.Name then load.Demand else 0.0)

        let supply = List.ofSeq (Seq.append entering[bus.Name] others[bus.Name])
        atMost demand supply
        atMost -demand (negated supply)
        atMost (bus.Capacity + List.sumBy _.Size (steps (ElementKind.Bus, bus.Name))) (List.ofSeq entering[bus.Name])

    minimum (costs.ToArray()) (rows.ToArray()) |> Option.map _.Float
