/// How numbers and names read in tables, charts and summaries, in any locale.
module internal Planner.Wording

open System
open System.Globalization

let number (value: float) : string =
    let formatted (pattern: string) =
        value.ToString(pattern, CultureInfo.InvariantCulture)

    match abs value with
    | size when Double.IsNaN size -> ""
    | size when Double.IsInfinity size -> if value > 0.0 then "∞" else "−∞"
    | size when size < 1e-12 -> "0"
    | size when size >= 1e12 || size < 1e-4 -> formatted "0.###e+0"
    | size when size < 1.0 -> formatted "G3"
    | size when size < 10.0 -> formatted "0.###"
    | _ -> formatted "#,0.##"

let percent (share: float) : string =
    number (Math.Round(100.0 * share, 2)) + "%"

let count (amount: int) (noun: string) : string =
    number (float amount) + " " + noun + (if amount = 1 then "" else "s")

/// The first few names, and how many more there are.
let some (limit: int) (names: string seq) : string =
    let all = Array.ofSeq names
    let shown = String.Join(", ", Array.truncate limit all)

    if all.Length > limit then
        $"{shown} and {number (float (all.Length - limit))} more"
    else
        shown

let shorten (limit: int) (text: string) : string =
    let letters = StringInfo text

    if letters.LengthInTextElements > limit then
        letters.SubstringByTextElements(0, limit - 1) + "…"
    else
        text

/// An enumeration's value in plain words: LeadTime reads "lead time".
let phrase (value: Enum) : string =
    Text.RegularExpressions.Regex.Replace(string<Enum> value, "(?<=[a-z])(?=[A-Z])", " ").ToLowerInvariant()

/// Text that HTML and plotly.js, which knows only a few entities, both show as it is.
let escape (text: string) : string =
    text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;")

let build (built: Build) : string =
    if built.Steps <= 1 then
        built.Element
    else
        $"{built.Element} ×{built.Steps}"

let physics (model: Physics) (nMinusOne: bool) (security: Security) : string =
    (if model = Physics.DC then
         "DC power flow"
     else
         "transport model")
    + (if security <> Security.None then
           $", {phrase security} security"
       elif nMinusOne then
           ", N-1"
       else
           "")

let money (currency: string) (amount: float) : string = $"{number amount} {currency}".TrimEnd()

let underDC (holds: System.Nullable<bool>) : string list =
    [ for verdict in Option.toList (Option.ofNullable holds) do
          if verdict then
              "It also holds under DC power flow."
          else
              "It does not hold under DC power flow: plan under that before you rely on it." ]

let stop (reason: StopReason) : string =
    match reason with
    | StopReason.NoCostChanged -> "no unit cost changed"
    | StopReason.CostsRepeat -> "the unit costs repeated"
    | _ -> "the iteration limit was reached"

/// An element, with the period of its staircase where it has one for each.
let staircase (element: string) (period: string) : string =
    if isNull period then
        element
    else
        $"{element}, period {period}"

/// A period and a snapshot, leaving out whichever the case has only one of.
let condition (case: Case) (period: string) (snapshot: string) : string =
    [ if case.Periods.Count > 1 then
          period
      if case.Snapshots.Count > 1 then
          snapshot ]
    |> String.concat " · "

/// The same with the scenario, where the case has several.
let conditionIn (case: Case) (period: string) (snapshot: string) (scenario: string) : string =
    [ if case.Scenarios.Count > 1 then
          scenario
      condition case period snapshot ]
    |> List.filter ((<>) "")
    |> String.concat " · "

/// The names of a case's scenarios; one null if it has none.
let scenarios (case: Case) : string list =
    if case.Scenarios.Count = 0 then
        [ null ]
    else
        [ for each in case.Scenarios -> each.Name ]
