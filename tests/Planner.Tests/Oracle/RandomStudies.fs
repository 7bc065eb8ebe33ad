/// Seeded studies that mix money over time, projects, limits, operation and outages, small enough for brute force.
module Planner.Tests.Oracle.RandomStudies

open System
open Planner

type private Maker(seed: int) =
    let random = Random seed
    let chance share = random.NextDouble() < share
    let pick (items: 'T list) = items[random.Next items.Length]

    let tens low high =
        10.0 * float (random.Next(low, high + 1))

    // Some studies use little of what is new, so that each feature is also tried nearly alone.
    let richness = pick [ 0.3; 1.0; 1.0; 1.6 ]

    let rarely share (value: 'T) (otherwise: 'T) =
        if chance (share * richness) then value else otherwise

    let maybe share (value: float) =
        rarely share (Nullable value) (Nullable())

    let buses = List.init (random.Next(3, 6)) (fun at -> $"B{at}")

    let rate =
        if chance 0.6 then
            Nullable(pick [ 0.0; 0.05; 0.1 ])
        else
            Nullable()

    let names = List.take (pick [ 1; 2; 2; 3 ]) [ "2030"; "2033"; "2035" ]
    let later = if names.Length > 1 then pick names.Tail else null

    let snapshots =
        List.init (pick [ 1; 1; 2 ]) (fun at -> Snapshot($"S{at}", Hours = pick [ 1.0; 2.0; 0.5 ]))

    let isPriced, mayShed = chance 0.75, chance 0.6

    let plants =
        [ for at in 0 .. random.Next(1, 4) ->
              Generator(
                  $"G{at}",
                  pick buses,
                  (if at = 0 then
                       tens 15 30
                   else
                       pick [ 0.0; tens 3 12; tens 3 12 ]),
                  MarginalCost = (if isPriced then float (random.Next(0, 9)) else 0.0),
                  Availability = pick [ 1.0; 1.0; 0.8; 0.5 ],
                  Minimum = rarely 0.12 (pick [ 0.1; 0.2; 0.6 ]) 0.0,
                  Carrier = (if at % 2 = 0 then "coal" else "wind"),
                  Emissions = (if at % 2 = 0 then pick [ 0.5; 1.0 ] else 0.0)
              ) ]

    let loads =
        [ for at in 0 .. random.Next(0, 3) do
              let bus, demand =
                  pick buses,
                  (if at > 0 then
                       rarely 0.2 (-tens 1 2) (tens 2 6)
                   else
                       tens 3 8)

              let shed =
                  if mayShed && chance 0.8 then
                      Nullable(tens 2 6)
                  else
                      Nullable()

              Load($"L{at}", bus, demand, ShedCost = shed)

              if not (isNull later) && chance 0.7 then
                  Load($"L{at}", bus, demand * 1.5, ShedCost = shed, Period = later)

              if snapshots.Length > 1 && chance 0.6 then
                  Load($"L{at}", bus, demand * 0.5, ShedCost = shed, Snapshot = "S1") ]

    let line (at: int) (from: string, target: string) =
        let reactance =
            if chance 0.2 then
                Nullable()
            else
                Nullable(pick [ 0.1; 0.2; 0.3 ])

        let circuits, cost, isOneWay =
            pick [ 0; 1; 1; 1; 2; 2 ], (if isPriced && chance 0.1 then 1.0 else 0.0), chance 0.05

        let efficiency = if reactance.HasValue then 1.0 else rarely 0.5 0.9 1.0

        let shift =
            if reactance.HasValue then
                rarely 0.15 (pick [ 1; 2 ]) 0
            else
                0

        let reverse, retires, emergency =
            rarely 0.12 (pick [ 0.0; 0.5; 1.5 ]) 1.0, rarely 0.08 later null, maybe 0.4 1.25

        let row capacity snapshot =
            Line(
                $"T{at}",
                from,
                target,
                capacity,
                Circuits = circuits,
                Reactance = reactance,
                FlowCost = cost,
                OneWay = isOneWay,
                Efficiency = efficiency,
                ReverseShare = reverse,
                Retires = retires,
                Snapshot = snapshot,
                Shift =
                    (if shift = 1 then
                         Nullable(pick [ -3.0; 2.0 ])
                     else
                         Nullable()),
                ShiftMin = (if shift = 2 then Nullable -4.0 else Nullable()),
                ShiftMax = (if shift = 2 then Nullable 2.0 else Nullable()),
                EmergencyCapacity =
                    (if emergency.HasValue then
                         Nullable(capacity * emergency.Value)
                     else
                         Nullable())
            )

        [ row (tens 3 10) null
          if snapshots.Length > 1 && chance (0.2 * richness) then
              row (tens 2 8) "S1" ]

    let lines =
        List.pairwise (buses @ [ buses.Head ])
        @ List.take (random.Next 3) [ "B0", "B2"; "B1", "B0" ]
        |> List.mapi line
        |> List.concat

    let limited = if chance 0.15 then [ pick buses ] else []

    let growing =
        (lines |> List.map _.Name) @ (plants |> List.map _.Name) @ limited
        |> List.distinct
        |> List.sortBy (fun _ -> random.Next())
        |> List.truncate (if names.Length = 1 then 4 else 5 - names.Length)

    let steps =
        [ for element in growing do
              for _ in 1 .. (if element = growing.Head then 2 else 1) do
                  let isDivisible, timing = rarely 0.2 true false, rarely 0.4 (random.Next 3) -1

                  let isMixed =
                      not isDivisible
                      && lines |> List.exists (fun row -> row.Name = element && row.Efficiency = 1.0)
                      && chance 0.2

                  StepRow(
                      element,
                      tens 3 9,
                      tens 2 30,
                      Reactance = (if isMixed then Nullable(pick [ 0.15; 0.0 ]) else Nullable()),
                      Divisible = isDivisible,
                      Lifetime = maybe 0.4 (pick [ 4.0; 20.0 ]),
                      AnnualCost = rarely 0.2 5.0 0.0,
                      Earliest = (if timing = 0 then later else null),
                      Latest = (if timing = 1 then List.last names else null),
                      Retires = (if timing = 2 then later else null)
                  ) ]

    let rules =
        [ for kind in [ RuleKind.Requires; RuleKind.Excludes; RuleKind.Replaces ] do
              if chance (0.22 * richness) then
                  ProjectRule(
                      pick growing,
                      kind,
                      (if kind = RuleKind.Replaces && chance 0.7 then
                           pick [ (pick lines).Name; (pick plants).Name ]
                       else
                           pick growing)
                  ) ]

    let limit (kind: LimitKind) =
        let period = pick [ null; pick names ]
        let span = if isNull period then 2.0 * float names.Length else 1.0

        let size =
            match kind with
            | LimitKind.Budget -> tens 5 40
            | LimitKind.Capacity -> tens 4 30
            | _ -> span * tens 2 12

        if chance 0.25 then
            SystemLimit($"{kind}", kind, Min = size / 4.0, Period = period, Carrier = pick [ null; "coal"; "wind" ])
        else
            SystemLimit(
                $"{kind}",
                kind,
                Max = size,
                Period = period,
                Carrier =
                    (if kind = LimitKind.Emissions then
                         null
                     else
                         pick [ "wind"; "coal" ]
                         |> fun own -> if kind = LimitKind.Budget && chance 0.7 then null else own)
            )

    let limits =
        Enum.GetValues<LimitKind>()
        |> Array.filter (fun _ -> chance (0.22 * richness))
        |> Array.map limit

    let outages =
        [ for at in 1 .. rarely 0.35 3 0 do
              for _ in 0 .. random.Next 2 ->
                  OutageRow(
                      $"O{at}",
                      (if chance 0.2 then
                           (pick plants.Tail).Name
                       else
                           (pick lines).Name)
                  ) ]

    member _.Case() : Case =
        let periods =
            [ for at, name in List.indexed names ->
                  if rate.HasValue then
                      Period name
                  else
                      Period(name, CostFactor = pown 0.8 at, Years = 2.0) ]

        let sites =
            [ for bus in buses -> Bus(bus, Capacity = (if List.contains bus limited then tens 8 20 else infinity)) ]

        Case(plants, loads, lines, steps, sites, periods, snapshots, $"study-{seed}")
            .WithSettings(CaseSettings(DiscountRate = rate))
            .WithRules(rules)
            .WithLimits(limits)
            .WithOutages(outages)

/// Draws until the rows are valid: rules picked at random may contradict each other.
let create (seed: int) : Case =
    Seq.initInfinite (fun attempt ->
        try
            Some(Maker(1000 * seed + attempt).Case())
        with :? CaseException ->
            None)
    |> Seq.pick id

/// A study with a few snapshots in sequence, profiles, stores and perhaps two scenarios.
let withStorage (seed: int) : Case =
    let study, random = create seed, Random seed
    let pick (items: 'T list) = items[random.Next items.Length]
    let count, hasFutures = random.Next(2, 5), random.Next 2 = 0

    let snapshots =
        [ for at in 0 .. count - 1 ->
              Snapshot(
                  $"S{at}",
                  Hours = pick [ 1.0; 2.0 ],
                  Duration = pick [ 1.0; 1.0; 3.0 ],
                  Sequence = (if at < 2 || seed % 2 = 0 then "a" else "b")
              ) ]

    let stores =
        [ for at in 0 .. pick [ -1; 0; 0; 0; 1; 1 ] ->
              Store(
                  $"E{at}",
                  pick
                      [ for bus in study.Buses do
                            if bus.Capacity = infinity then
                                bus.Name ],
                  (if at = 0 then pick [ 0.0; 10.0 ] else 20.0),
                  pick [ 1.0; 4.0 ],
                  ChargeEfficiency = pick [ 1.0; 0.9 ],
                  DischargeEfficiency = pick [ 1.0; 0.8 ],
                  Loss = pick [ 0.0; 0.0; 0.05 ],
                  Inflow = pick [ 0.0; 0.0; 8.0 ],
                  Profile = pick [ null; "p" ],
                  Initial = pick [ Nullable(); Nullable(); Nullable(10.0 * float at) ],
                  MarginalCost = pick [ 0.0; 0.5 ]
              ) ]

    let extra = study.Loads[0]

    let loads =
        [ yield! study.Loads
          Load("shaped", extra.Bus, 30.0, ShedCost = extra.ShedCost, Profile = "q")
          if hasFutures then
              Load("shaped", extra.Bus, 50.0, ShedCost = extra.ShedCost, Profile = "p", Scenario = "high") ]

    let steps =
        [ yield! study.Steps
          if not stores.IsEmpty then
              StepRow("E0", 20.0, pick [ 10.0; 60.0 ], Divisible = pick [ true; false ]) ]

    Case
        .Create(
            Seq.append study.Generators [ Generator("sun", (pick (List.ofSeq study.Buses)).Name, 70.0, Profile = "p") ],
            loads,
            study.Lines,
            steps,
            study.Buses,
            study.Periods,
            snapshots,
            [ for name in [ "p"; "q" ] -> Profile(name, [ for _ in snapshots -> pick [ 0.0; 0.4; 1.0 ] ]) ],
            stores,
            (if hasFutures then
                 [ Scenario("low", 0.3); Scenario("high", 0.7) ]
             else
                 []),
            $"storage-{seed}"
        )
        .WithSettings(study.Settings)
        .WithRules(study.Rules)
        .WithLimits(study.Limits)
        .WithOutages(study.Outages)
