module Planner.Tests.Cli.HelpTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Planner.Cli
open Planner.Tests.Support
open Planner.Tests.Cli.CommandTests

[<Tests>]
let tests =
    testList
        "Cli.help"
        [ test "every command's help ends with an example" {
              let commands = Regex.Matches((run [ "--help" ]).Output, @"(?m)^  ([a-z]+) <")
              Expect.isGreaterThan commands.Count 10 "the commands"

              for command in commands do
                  let name = command.Groups[1].Value
                  let help = run [ name; "--help" ]
                  Expect.equal help.Status 0 "the status"
                  Expect.stringContains (help.Output.ReplaceLineEndings " ") $"Example:   planner {name} " "the example"
          }

          test "the examples run, one after another" {
              withTempFolder (fun folder ->
                  let placed (word: string) =
                      if Regex.IsMatch(word, @"^(my-case|results|others|slides|sheets)|\.(xlsx|m)$") then
                          Path.Combine(folder, word)
                      else
                          word

                  // These two need the user's own data: the printed paper's, and a case with scenarios.
                  for line in
                      Examples.Lines
                      |> Seq.filter (fun line -> not (Regex.IsMatch(line, "^(reproduce|regret)"))) do
                      let outcome = run [ for word in line.Split ' ' -> placed word ]
                      // Garver's grid is inadequate as it stands.
                      Expect.equal
                          outcome.Status
                          (if line.StartsWith "check" then 1 else 0)
                          $"{line}: {outcome.Errors}")
          }

          test "the warm-up reaches the code that it is meant to load" {
              use output = new StringWriter()
              Expect.isTrue (WarmUp.Run output) "its plan holds"
              Expect.stringContains (output.ToString()) "A – B" "its table"
          }

          test "a gap in percent is refused" {
              let outcome = run [ "solve"; inRepo "notebooks/cases/garver"; "--gap"; "5" ]
              Expect.equal outcome.Status 2 "the status"
              Expect.stringContains outcome.Errors "0.05 for 5%" "the advice"
          } ]
