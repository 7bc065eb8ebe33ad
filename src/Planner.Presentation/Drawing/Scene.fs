/// What a diagram says about each element in one period and snapshot, before anything is placed.
module internal Planner.Drawing.Scene

open System
open System.Collections.Generic
open System.Linq
open Planner
open Planner.Wording

/// How an element is drawn. Later marks are drawn on top, and win where elements share a symbol.
type Mark =
    | NotBuilt
    | Standing
    | Light
    | Medium
    | Heavy
    | Full
    | Extensible
    | Proposed
    | InSome
    | InAll
    | BuiltEarlier
    | Built
    | Lost
    | AtFault

/// A bottleneck or a failure, as far as a diagram shows it.
type Fault =
    { Elements: ElementId seq
      Buses: string seq
      Outage: string }

/// One position of a diagram's slider. `Builds` is None for a case that has not been planned.
type Situation =
    { Name: string
      Caption: string
      Period: string
      Snapshot: string
      Scenario: string
      Builds: Build seq option
      Operation: Operation option
      Fault: Fault option
      Compared: ComparedElement seq }

/// An element's mark, its label and tooltip as lines of plain text, and the power through it. Where a plan
/// gives them, a line has the mark of its loading too, and a bus its price.
type Part =
    { Mark: Mark
      Label: string list
      Tooltip: string list
      Flow: float
      Loading: Mark option
      Price: float option }

/// The mark that a line is stroked with.
let stroke (part: Part) : Mark = defaultArg part.Loading part.Mark

/// The parts in the order of the case's lines and buses. A bus's plants and stores share one symbol, and so do its
/// loads.
type Scene =
    { Lines: Part array
      Buses: Part array
      Plants: Part option array
      Loads: Part option array }

let private megawatts (value: float) : string =
    number (Math.Round(value, if abs value < 10.0 then 2 else 0))

let private loadingMark (share: float) : Mark =
    if share >= 1.0 then Full
    elif share >= 0.8 then Heavy
    elif share >= 0.5 then Medium
    else Light

let private powers (situation: Situation) (read: Operation -> Power seq) : string -> float option =
    let values =
        situation.Operation
        |> Option.map (fun operation -> (read operation).ToLookup(_.Name, _.Value))

    fun name -> values |> Option.map (fun all -> Seq.sum all[name])

/// Describes a plant, line or bus, given its standing capacity and its flow if that is known.
let private describer (case: Case) (situation: Situation) : ElementId -> float -> float option -> Part =
    let periods = case.Periods |> Seq.map _.Name

    let soFar =
        HashSet(Seq.append (periods |> Seq.takeWhile ((<>) situation.Period)) [ situation.Period ])

    let offered =
        HashSet(
            case.Staircases
            |> Seq.map (fun staircase -> ElementId(staircase.Kind, staircase.Element))
        )

    let faulty =
        HashSet(situation.Fault |> Option.map _.Elements |> Option.defaultValue Seq.empty)

    let outage = situation.Fault |> Option.map _.Outage

    let builds =
        (defaultArg situation.Builds Seq.empty
         |> Seq.filter (fun build -> soFar.Contains build.Period))
            .ToLookup(fun build -> ElementId(build.Kind, build.Element))

    let begun = HashSet(builds |> Seq.map _.Key.Name)

    let replaced =
        HashSet(
            case.Rules
            |> Seq.filter (fun rule -> rule.Kind = RuleKind.Replaces && begun.Contains rule.Element)
            |> Seq.map _.Other
        )

    let retiring =
        (case.Staircases
         |> Seq.filter (_.Steps >> Seq.exists (fun step -> soFar.Contains step.Retires)))
            .ToLookup(fun staircase -> ElementId(staircase.Kind, staircase.Element))

    /// The MW of an element's builds that have retired. Only a staircase's last step can be built in part.
    let retired (element: ElementId) =
        retiring[element]
        |> Seq.sumBy (fun staircase ->
            let built =
                builds[element]
                |> Seq.filter (fun build -> isNull staircase.Period || build.Period = staircase.Period)
                |> Seq.sumBy _.Capacity

            let below = staircase.Steps |> Seq.scan (fun sum step -> sum + step.Capacity) 0.0

            Seq.zip staircase.Steps below
            |> Seq.filter (fun (step, _) -> soFar.Contains step.Retires)
            |> Seq.sumBy (fun (step, sum) -> Math.Clamp(built - sum, 0.0, step.Capacity)))

    let lost =
        if case.Outages.Count = 0 then
            Option.toList outage
        else
            [ for row in case.Outages do
                  if outage = Some row.Name then
                      row.Element ]

    let compared = situation.Compared.ToLookup(_.Element, _.Presence)

    fun element today flow ->
        let standing = if replaced.Contains element.Name then 0.0 else today
        let added = (builds[element] |> Seq.sumBy _.Capacity) - retired element
        let isOffered = situation.Builds.IsNone && offered.Contains element

        let mark =
            if
                (element.Kind = ElementKind.Line
                 || (element.Kind <> ElementKind.Bus && case.Outages.Count > 0))
                && List.contains element.Name lost
            then
                Lost
            elif faulty.Contains element then
                AtFault
            elif compared[element].Contains Presence.All then
                InAll
            elif compared[element].Contains Presence.Some then
                InSome
            elif builds[element] |> Seq.exists (fun build -> build.Period = situation.Period) then
                Built
            elif added > 0.0 then
                BuiltEarlier
            elif isOffered then
                (if standing > 0.0 then Extensible else Proposed)
            elif standing > 0.0 then
                Standing
            else
                NotBuilt

        let name =
            shorten 18 element.Name
            + (if isOffered then "*"
               elif added > 0.0 then $" +{megawatts added}"
               else "")

        let carried =
            flow
            |> Option.map (fun value -> megawatts (abs value) + "/")
            |> Option.defaultValue ""

        { Mark = mark
          Flow = defaultArg flow 0.0
          Loading = None
          Price = None
          Label =
            [ name
              if standing + added > 0.0 then
                  carried + megawatts (standing + added) ]
          Tooltip =
            [ string<ElementId> element
              $"standing: {number standing} MW"
              if added > 0.0 then
                  $"built: {number added} MW"
              for value in Option.toList flow do
                  $"flow: {number (abs value)} MW" ] }

/// One symbol for all the plants, or all the loads, of a bus.
let private merged (noun: string) (parts: (Part * float) seq) : Part option =
    match List.ofSeq parts with
    | [] -> None
    | [ part, _ ] -> Some part
    | all ->
        let each = List.map fst all
        let lines = each |> List.map (fun part -> String.Join(' ', part.Label))

        Some
            { Mark = each |> List.map _.Mark |> List.max
              Flow = 0.0
              Loading = None
              Price = None
              Label =
                count all.Length noun
                :: (if all.Length <= 3 then
                        lines
                    else
                        [ megawatts (List.sumBy snd all) ])
              Tooltip = count all.Length noun :: List.truncate 12 lines }

let describe (case: Case) (situation: Situation) : Scene =
    let part = describer case situation
    let flow = powers situation (fun operation -> operation.Flows)
    let output = powers situation (fun operation -> operation.Dispatch)
    let unserved = powers situation (fun operation -> operation.Unserved)

    let operations = Option.toList situation.Operation
    let loading = (operations |> Seq.collect _.Loading).ToLookup(_.Line, _.Value)
    let prices = (operations |> Seq.collect _.Prices).ToLookup(_.Bus)

    // Where running the grid costs nothing, every price is 0.
    let isPriced =
        operations
        |> Seq.collect _.Prices
        |> Seq.exists (fun price -> price.Value <> 0.0)

    let short =
        HashSet(situation.Fault |> Option.map _.Buses |> Option.defaultValue Seq.empty)

    let period, snapshot, scenario =
        situation.Period, situation.Snapshot, situation.Scenario

    let plants = case.GeneratorsAt(period, snapshot, scenario).ToLookup(_.Bus)
    let loads = case.LoadsAt(period, snapshot, scenario).ToLookup(_.Bus)
    let stores = case.StorageAt(period, snapshot, scenario).ToLookup(_.Bus)
    let contents = (operations |> Seq.collect _.Storage).ToLookup(_.Name, _.Content)

    let line (row: Line) =
        let standing =
            if row.Circuits = 0 then
                0.0
            else
                float row.Circuits * row.Capacity

        let drawn = part (ElementId(ElementKind.Line, row.Name)) standing (flow row.Name)

        match Seq.tryHead loading[row.Name] with
        | _ when drawn.Mark = NotBuilt -> { drawn with Label = [] }
        | None -> drawn
        | Some share ->
            { drawn with
                Loading = Some(loadingMark share)
                Tooltip = drawn.Tooltip @ [ $"loading: {percent share}" ] }

    let bus (row: Bus) =
        let drawn = part (ElementId(ElementKind.Bus, row.Name)) row.Capacity None
        let isLimited = Double.IsFinite row.Capacity
        let price = if isPriced then Seq.tryHead prices[row.Name] else None

        { drawn with
            Mark = if short.Contains row.Name then AtFault else drawn.Mark
            Label =
                if isLimited then
                    drawn.Label.Head :: List.map ((+) "limit ") drawn.Label.Tail
                elif not (isNull row.Label) then
                    [ shorten 18 $"{row.Name} {row.Label}" ]
                elif row.Name.Length > 3 then
                    [ shorten 18 row.Name ]
                else
                    []
            Price = price |> Option.map _.Value
            Tooltip =
                [ yield!
                      if isLimited then
                          drawn.Tooltip
                      else
                          List.take 1 drawn.Tooltip
                  yield! Option.toList (Option.ofObj row.Label)
                  for each in Option.toList price do
                      $"price: {number each.Value} a MWh"
                      + (if each.IsUnique then "" else ", not unique") ] }

    let plant (row: Generator) =
        let drawn =
            part (ElementId(ElementKind.Generator, row.Name)) row.Capacity (output row.Name)

        let available =
            [ if row.Availability < 1.0 then
                  $"available: {percent row.Availability}" ]

        { drawn with
            Tooltip = drawn.Tooltip @ available },
        defaultArg (output row.Name) row.Capacity

    let store (row: Store) =
        let drawn =
            part (ElementId(ElementKind.Storage, row.Name)) row.Capacity (output row.Name)

        { drawn with
            Tooltip =
                drawn.Tooltip
                @ [ for content in contents[row.Name] -> $"holds: {number content} MWh" ] },
        defaultArg (output row.Name) row.Capacity

    let load (row: Load) =
        let shed =
            [ for value in Option.toList (unserved row.Name) do
                  if value > 0.0 then
                      $"{megawatts value} unserved" ]

        { Mark =
            if shed.IsEmpty && not (short.Contains row.Bus) then
                Standing
            else
                AtFault
          Flow = 0.0
          Loading = None
          Price = None
          Label = [ shorten 18 row.Name; megawatts row.Demand ] @ shed
          Tooltip = [ $"load {row.Name}"; $"demand: {number row.Demand} MW" ] @ shed },
        row.Demand

    { Lines = [| for row in case.LinesAt(period, snapshot, scenario) -> line row |]
      Buses = [| for row in case.Buses -> bus row |]
      Plants =
        [| for row in case.Buses ->
               Seq.append (Seq.map plant plants[row.Name]) (Seq.map store stores[row.Name])
               |> merged "plant" |]
      Loads = [| for row in case.Buses -> loads[row.Name] |> Seq.map load |> merged "load" |] }
