/// Small inputs that release 0.1.0 got wrong, each with its right answer.
module Planner.Tests.Cli.KnownFaultTests

open System
open System.IO
open System.Text.Json
open System.Text.RegularExpressions
open Expecto
open Planner.Tests.Support

let private holds (row: string array) =
    let input, cost, message = dataPath $"faults/{row[0]}", row[2], row[3]

    let result =
        CommandTests.run (
            [ "solve"; input; "--json" ]
            @ List.ofArray (row[1].Split(' ', StringSplitOptions.RemoveEmptyEntries))
        )

    let isRight () =
        let plan = JsonDocument.Parse(result.Output).RootElement

        match Double.TryParse cost, plan.TryGetProperty "cost" with
        | (true, expected), (true, found) -> abs (found.GetDouble() - expected) <= 1e-6 * expected
        | _ -> plan.GetProperty("status").GetString() = cost

    let isExplained =
        message <> ""
        && Regex.IsMatch(result.Errors.Replace(input, ""), message, RegexOptions.IgnoreCase)

    Expect.isTrue (isExplained || (result.Output <> "" && isRight ())) $"{row[0]} says: {result.Errors} {result.Output}"

[<Tests>]
let tests =
    testList
        "Cli.KnownFaults"
        [ for group in [ "tables"; "model"; "pypsa"; "matpower" ] do
              test $"those of {group} are mended" {
                  let rows =
                      File.ReadAllLines(dataPath "faults/faults.csv")
                      |> Array.filter _.StartsWith($"{group}/")

                  Expect.isNonEmpty rows "the rows"

                  for row in rows do
                      holds (row.Split ',')
              } ]
