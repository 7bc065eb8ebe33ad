/// The engine has one namespace, so its layers are checked by the type names that each folder uses.
module Planner.Tests.LayerTests

open System.IO
open System.Text.RegularExpressions
open Expecto

let private engine = Support.inRepo "src/Planner.Core"

/// The code of each folder, and of the files at the top as ".", without comments and plain strings.
let private sources () : Map<string, string> =
    Directory.GetFiles(engine, "*.cs", SearchOption.AllDirectories)
    |> Seq.groupBy (fun file -> Path.GetRelativePath(engine, Path.GetDirectoryName file).Split('/', '\\')[0])
    |> Seq.filter (fun (folder, _) -> folder <> "bin" && folder <> "obj")
    |> Seq.map (fun (folder, files) ->
        let code = files |> Seq.map File.ReadAllText |> String.concat "\n"
        folder, Regex.Replace(code, "//.*|\"[^\"{\n]*\"", ""))
    |> Map

let private captures (pattern: string) (code: string) : Set<string> =
    set [ for found in Regex.Matches(code, pattern, RegexOptions.Multiline) -> found.Groups[1].Value ]

let private declared =
    captures @"^(?:public|internal)[a-z ]* (?:class|record|struct|enum|interface) ([A-Z]\w*)"

/// A property or a method may share a type's name; a folder that declares such a member is taken to mean its own.
let private used (code: string) : Set<string> =
    let members =
        captures
            @"(?:[\w>\]?)]) (?<!\b(?:new|return|is|in|or|and|not|as|case|await|throw) )([A-Z]\w*)(?=\s*(?:[,;{(]|\)|=))"
            code
        + captures @"^\s+([A-Z]\w*),$" code

    captures @"(?<![\w.])([A-Z]\w*)\b(?!\s*=[^=])" code - members
    + captures @"\bnew ([A-Z]\w*)" code

/// For each folder, the other folders that it uses, each with the types that show it.
let private dependencies (code: Map<string, string>) : Map<string, Map<string, Set<string>>> =
    code
    |> Map.map (fun folder own ->
        let names = used own

        code
        |> Map.map (fun _ other -> Set.intersect names (declared other))
        |> Map.filter (fun other types -> other <> folder && not types.IsEmpty))

/// What is left after taking away, again and again, each folder that uses none of the rest or that none of them uses.
let private cycles (all: Map<string, Map<string, Set<string>>>) =
    let peel (uses: Map<string, Map<string, Set<string>>>) _ =
        uses
        |> Map.map (fun _ others -> Map.filter (fun other _ -> uses.ContainsKey other) others)
        |> Map.filter (fun folder others ->
            not others.IsEmpty && uses |> Map.exists (fun _ each -> each.ContainsKey folder))

    List.fold peel all [ 0 .. all.Count ]

[<Tests>]
let tests =
    testList
        "Engine.Model.layers"
        [ test "no folder depends on one that depends on it" {
              let left = cycles (dependencies (sources ()))
              Expect.isEmpty left $"folders in a cycle: %A{left}"
          }

          test "the scan would notice a cycle" {
              let spoilt =
                  sources ()
                  |> Map.change "Numerics" (Option.map (fun code -> code + "\nvoid Use(Grid grid) { }"))

              Expect.containsAll (cycles (dependencies spoilt)).Keys [ "Numerics"; "Network" ] "the cycle"
          }

          test "the flow algorithms know nothing of power" {
              Expect.equal (dependencies (sources ())).["Numerics"] (Map [ "Model", set [ "PlannerException" ] ]) "uses"
          }

          test "one folder alone names OR-Tools" {
              let naming = sources () |> Map.filter (fun _ code -> code.Contains "Google.OrTools")
              Expect.sequenceEqual naming.Keys [ "Numerics" ] "folders"
          } ]
