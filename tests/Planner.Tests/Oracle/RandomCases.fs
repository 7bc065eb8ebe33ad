/// Seeded cases that mix every feature of the format, and are small enough for brute force.
module Planner.Tests.Oracle.RandomCases

open System
open Planner

/// The most that a case may have. `Plans` bounds the combinations of levels in one period.
type Shape =
    {
        Buses: int
        Periods: int
        Snapshots: int
        Plans: float
        RunningCosts: bool
        /// Lighter loads and more lines, so that a plan often exists under DC physics and outages too.
        Sturdy: bool
        /// Awkward numbers in place of round ones.
        Rough: bool
    }

let mixed: Shape =
    { Buses = 6
      Periods = 3
      Snapshots = 2
      Plans = 100.0
      RunningCosts = true
      Sturdy = false
      Rough = false }

let onePeriod: Shape =
    { mixed with
        Periods = 1
        Snapshots = 1
        Plans = 200.0 }

let sturdy: Shape =
    { mixed with
        Buses = 5
        Periods = 2
        Plans = 50.0
        Sturdy = true }

/// Too large for brute force.
let large: Shape =
    { mixed with
        Buses = 30
        Periods = 4
        Plans = 1e30 }

/// Too large for brute force, but quick for an integer program.
let medium: Shape = { large with Buses = 14; Periods = 3 }

type private Maker(shape: Shape, seed: int) =
    let random = Random seed
    let chance share = random.NextDouble() < share
    let pick (items: 'T list) = items[random.Next items.Length]
    let between low high = float (random.Next(low, high + 1))

    // Round figures make ties and exact fits; tenths are not exact in binary.
    let grain = pick [ 10.0; 10.0; 5.0; 0.1 ]

    let megawatts low high =
        Math.Round(Math.Round(between low high / grain + random.NextDouble() - 0.5) * grain, 1)

    let cents = chance 0.5
    let priced = shape.RunningCosts && chance 0.5

    let buses =
        List.init (random.Next(max 3 (shape.Buses / 2), shape.Buses + 1)) (fun index -> $"B{index}")

    let periods =
        let trend = pick [ 0.8; 0.8; 0.5; 1.0; 1.25 ]

        List.init (random.Next(1, shape.Periods + 1)) (fun index ->
            let factor = if chance 0.1 then pick [ 0.6; 1.5 ] else pown trend index
            Period($"P{index}", CostFactor = factor, Years = pick [ 1.0; 1.0; 2.0; 5.0 ]))

    let snapshots =
        List.init (random.Next(1, shape.Snapshots + 1)) (fun index ->
            Snapshot($"S{index}", Hours = pick [ 1.0; 1.0; 1.0; 0.5; 3.0; 0.0 ]))

    /// Mostly one row for all times, and then some for a period, a snapshot or both.
    let scopes share : (string * string) list =
        [ for period in null :: List.map (fun (row: Period) -> row.Name) periods do
              for snapshot in null :: List.map (fun (row: Snapshot) -> row.Name) snapshots do
                  if chance (if isNull period && isNull snapshot then 0.92 else share) then
                      period, snapshot ]
        |> function
            | [] -> [ null, null ]
            | some -> some

    let plant index =
        let bus = pick buses

        let size =
            if index = 0 then
                megawatts 150 400 * float (1 + buses.Length / 5)
            else
                pick [ 0.0; megawatts 20 150 ]

        [ for period, snapshot in scopes 0.15 ->
              Generator(
                  $"G{index}",
                  bus,
                  (if isNull period then
                       size
                   else
                       pick [ size; size / 2.0; 0.0 ]),
                  MarginalCost =
                      (if priced then
                           pick [ 0.0; 0.05; 0.1; 0.3; 0.7; -0.1 ]
                       else
                           0.0),
                  Availability =
                      (if chance 0.25 then
                           pick [ 0.9; 0.75; 0.5; 0.3; 0.0 ]
                       else
                           1.0),
                  Period = period,
                  Snapshot = snapshot
              ) ]

    let load index =
        let bus = pick buses

        [ for period, snapshot in scopes 0.35 ->
              Load(
                  $"L{index}",
                  bus,
                  megawatts 0 (if shape.Sturdy then 90 else 130),
                  ShedCost =
                      (if priced && chance 0.3 then
                           Nullable(pick [ 0.0; 0.2; 1.0; 50.0 ])
                       else
                           Nullable()),
                  Period = period,
                  Snapshot = snapshot
              ) ]

    let reactance () = pick [ 0.1; 0.1; 0.2; 0.25; 0.4; 0.03 ]

    let line index (one, other) =
        let from, into = if chance 0.5 then one, other else other, one

        Line(
            $"T{index}",
            from,
            into,
            (if chance 0.07 then infinity else megawatts 20 100),
            Circuits =
                pick (
                    if shape.Sturdy then
                        [ 0; 1; 1; 1; 2 ]
                    else
                        [ 0; 0; 1; 1; 1; 2 ]
                ),
            Reactance =
                pick
                    [ Nullable()
                      Nullable 0.0
                      Nullable -0.07
                      yield! List.init 12 (fun _ -> Nullable(reactance ())) ],
            OneWay = chance 0.12,
            FlowCost =
                (if priced && chance 0.4 then
                     pick [ 0.01; 0.05; 0.2 ]
                 else
                     0.0)
        )

    let lines =
        let tree =
            [ for index in 1 .. buses.Length - 1 -> buses[index], buses[random.Next index] ]

        let more =
            List.init (random.Next((if shape.Sturdy then 2 else 1), buses.Length + 1)) (fun _ ->
                let one = pick buses
                one, pick (List.except [ one ] buses))

        List.mapi line (tree @ more)

    let plants = List.init (random.Next(1, 2 + buses.Length / 2)) plant |> List.concat
    let loads = List.init (random.Next(2, 2 + buses.Length * 2 / 3)) load |> List.concat

    let substations =
        [ for name in buses -> Bus(name, Capacity = if chance 0.12 then megawatts 50 250 else infinity) ]

    let staircase (kind, name) (period: string) =
        List.init (pick [ 1; 1; 2 ]) (fun index ->
            StepRow(
                name,
                (if chance 0.07 then
                     infinity
                 else
                     max grain (megawatts 30 160)),
                (if chance 0.07 then 0.0
                 elif cents then between 100 6000 / 100.0
                 else between 1 30),
                Count = pick [ 1; 1; 1; 2 ],
                Kind = (if chance 0.3 then Nullable kind else Nullable()),
                UnitCost =
                    (if index = 0 && chance 0.1 then
                         Nullable(between 0 50 / 100.0)
                     else
                         Nullable()),
                Reactance =
                    (if kind = ElementKind.Line && chance 0.2 then
                         Nullable(reactance ())
                     else
                         Nullable()),
                Earliest = (if chance 0.2 then (pick periods).Name else null),
                Period = period
            ))

    let offer element =
        if chance 0.2 then
            [ for period in periods do
                  if chance 0.8 then
                      yield! staircase element period.Name ]
        else
            staircase element null

    let plans (rows: StepRow list) =
        rows
        |> List.groupBy (fun row -> row.Element, row.Period)
        |> List.fold
            (fun product (_, own) -> product * float (1 + List.sumBy (fun (row: StepRow) -> row.Count) own))
            1.0

    // What has nothing standing is the likeliest to be needed, so it is the likeliest to be on offer.
    let steps =
        [ for row in lines -> (ElementKind.Line, row.Name), (if row.Circuits = 0 then 0.4 else 1.0)
          for row in List.distinctBy (fun (row: Generator) -> row.Name) plants -> (ElementKind.Generator, row.Name), 1.0
          for row in substations -> (ElementKind.Bus, row.Name), (if row.Capacity < infinity then 0.5 else 20.0) ]
        |> List.map (fun (element, lateness) -> element, lateness * random.NextDouble())
        |> List.sortBy snd
        |> List.fold
            (fun rows (element, _) ->
                let more = rows @ offer element
                if plans more <= shape.Plans then more else rows)
            []

    member _.Case =
        Case(plants, loads, lines, steps, substations, periods, snapshots, $"seed-{seed}")

/// Any case, dull or not.
let any (shape: Shape) (seed: int) : Case =
    let case = Maker(shape, seed).Case
    if shape.Rough then Variants.roughened seed case else case

/// Nine times in ten, a case whose standing grid falls short and whose full grid does not.
let create (shape: Shape) (seed: int) : Case =
    let isShort (case: Case) (level: int -> Tables.Ladder -> int) =
        Tables.allMoments case
        |> List.exists (fun moment ->
            let standing = Operating.after case Physics.Transport [] moment
            let levels = Array.map (level moment.PeriodAt) standing.Ladders
            Operating.shortfall { standing with Levels = levels } > 1e-6)

    let top period (ladder: Tables.Ladder) =
        let last = defaultArg ladder.Only period

        ladder.Units
        |> Array.takeWhile (fun step -> last <= period && step.Ready <= last)
        |> Array.length

    Seq.initInfinite (fun attempt -> any shape (1000 * seed + attempt))
    |> Seq.find (fun case ->
        seed % 10 = 0
        || ((shape.Sturdy && seed % 2 = 0 || isShort case (fun _ _ -> 0))
            && not (isShort case top)))
