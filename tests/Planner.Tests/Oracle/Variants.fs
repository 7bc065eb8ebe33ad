/// The same system written another way: in other units, or with its rows in another order.
module Planner.Tests.Oracle.Variants

open System
open Planner

/// Every sum of money times `money` and every MW times `power`, with the costs of one MW or MWh converted.
let inUnits (money: float) (power: float) (case: Case) : Case =
    let rate (value: float) = value * money / power
    let rateIfAny = Option.ofNullable >> Option.map rate >> Option.toNullable

    // Through decimal, so that 0.3 MW times 1000 is 300 as a user would type it.
    let size (value: float) =
        if Double.IsFinite value then
            float (decimal value * decimal power)
        else
            value

    let plant (row: Generator) =
        Generator(
            row.Name,
            row.Bus,
            size row.Capacity,
            MarginalCost = rate row.MarginalCost,
            Availability = row.Availability,
            Period = row.Period,
            Snapshot = row.Snapshot
        )

    let load (row: Load) =
        Load(
            row.Name,
            row.Bus,
            size row.Demand,
            ShedCost = rateIfAny row.ShedCost,
            Period = row.Period,
            Snapshot = row.Snapshot
        )

    let line (row: Line) =
        Line(
            row.Name,
            row.From,
            row.To,
            size row.Capacity,
            Circuits = row.Circuits,
            Reactance = row.Reactance,
            OneWay = row.OneWay,
            FlowCost = rate row.FlowCost
        )

    let step (row: StepRow) =
        StepRow(
            row.Element,
            size row.Capacity,
            row.Cost * money,
            Count = row.Count,
            UnitCost = rateIfAny row.UnitCost,
            Kind = row.Kind,
            Reactance = row.Reactance,
            Earliest = row.Earliest,
            Period = row.Period
        )

    Case(
        Seq.map plant case.Generators,
        Seq.map load case.Loads,
        Seq.map line case.Lines,
        Seq.map step case.Steps,
        [ for row in case.Buses -> Bus(row.Name, Capacity = size row.Capacity) ],
        case.Periods,
        case.Snapshots
    )

/// Buses, plants, loads, lines and whole staircases in a random order.
let shuffled (seed: int) (case: Case) : Case =
    let random = Random seed

    let mix (rows: 'Row seq) =
        rows |> List.ofSeq |> List.randomShuffleWith random

    // A plant's first row gives its cost where none applies, so its rows stay in their order.
    let mixBy (key: 'Row -> string) (rows: 'Row seq) =
        rows |> Seq.groupBy key |> mix |> Seq.collect snd

    Case(
        case.Generators |> mixBy _.Name,
        mix case.Loads,
        mix case.Lines,
        case.Steps |> mixBy _.Element,
        mix case.Buses,
        case.Periods,
        case.Snapshots
    )
