/// A system changed throughout: in other units, with awkward numbers, or with its rows in another order.
module Planner.Tests.Oracle.Variants

open System
open Planner

/// What becomes of each kind of number.
type private Changes =
    { Size: float -> float
      Price: float -> float
      Rate: float -> float
      ShedRate: float -> float
      Share: float -> float
      Impedance: float -> float }

let private changed (changes: Changes) (case: Case) : Case =
    let ifAny change =
        Option.ofNullable >> Option.map change >> Option.toNullable

    let size value =
        if Double.IsFinite value then changes.Size value else value

    let plant (row: Generator) =
        Generator(
            row.Name,
            row.Bus,
            size row.Capacity,
            MarginalCost = changes.Rate row.MarginalCost,
            Availability = changes.Share row.Availability,
            Period = row.Period,
            Snapshot = row.Snapshot
        )

    let load (row: Load) =
        Load(
            row.Name,
            row.Bus,
            size row.Demand,
            ShedCost = ifAny changes.ShedRate row.ShedCost,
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
            Reactance = ifAny changes.Impedance row.Reactance,
            OneWay = row.OneWay,
            FlowCost = changes.Rate row.FlowCost
        )

    let step (row: StepRow) =
        StepRow(
            row.Element,
            size row.Capacity,
            changes.Price row.Cost,
            Count = row.Count,
            UnitCost = ifAny changes.Rate row.UnitCost,
            Kind = row.Kind,
            Reactance = ifAny changes.Impedance row.Reactance,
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
        case.Snapshots,
        case.Name
    )

/// Every sum of money times `money` and every MW times `power`, with the costs of one MW or MWh converted.
let inUnits (money: float) (power: float) (case: Case) : Case =
    // Sizes go through decimal, so that 0.3 MW times 1000 is 300 as a user would type it.
    case
    |> changed
        { Size = fun value -> float (decimal value * decimal power)
          Price = (*) money
          Rate = (*) (money / power)
          ShedRate = (*) (money / power)
          Share = id
          Impedance = id }

/// Numbers like a real study's: none round, and costs and reactances spread over orders of magnitude.
let roughened (seed: int) (case: Case) : Case =
    let random = Random seed

    let spread low high value =
        value * 10.0 ** (low + (high - low) * random.NextDouble())

    case
    |> changed
        { Size = fun value -> Math.Round(spread -0.02 0.02 value, 3)
          Price = spread 3.0 6.0
          Rate = spread 3.0 5.0
          ShedRate = spread 4.0 7.0
          Share =
            fun value ->
                if value = 1.0 then
                    value
                else
                    Math.Round(spread -0.1 0.0 value, 3)
          Impedance = spread -2.0 0.5 }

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

/// The same system with a third of its costs, and of the free running costs, put anywhere from 1e-6 to 1e12.
let spread (seed: int) (case: Case) : Case =
    let random = Random seed

    let wild (value: float) =
        if random.Next 3 > 0 then
            value
        else
            float (random.Next(1, 10)) * Double.Parse $"1e{random.Next(-6, 12)}"

    case
    |> changed
        { Size = id
          Price = wild
          Rate = wild
          ShedRate = wild
          Share = id
          Impedance = id }
