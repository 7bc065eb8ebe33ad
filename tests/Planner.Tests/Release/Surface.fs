/// All that a user's program can depend on, as lines of text to compare between releases.
module Planner.Tests.Release.Surface

open System
open System.IO
open System.Reflection
open System.Runtime.CompilerServices
open System.Text.Json
open System.Text.RegularExpressions
open Deedle
open Planner

let private parameters (all: ParameterInfo array) : string =
    all
    |> Seq.map (fun each ->
        let optional = if each.IsOptional then $" = {each.RawDefaultValue}" else ""
        $"{each.ParameterType} {each.Name}{optional}")
    |> String.concat ", "

/// What F# source sees and the CLR's signature does not: the name, the currying and whether to open a module.
let private inFSharp (item: MemberInfo) : string =
    item.GetCustomAttributes false
    |> Seq.choose (function
        | :? CompilationSourceNameAttribute as source -> Some $" named {source.SourceName}"
        | :? CompilationArgumentCountsAttribute as groups -> Some $""" curried {String.Join(" ", groups.Counts)}"""
        | :? CompilationRepresentationAttribute as shape -> Some $" {shape.Flags}"
        | :? AutoOpenAttribute -> Some " open"
        | _ -> None)
    |> Seq.sort
    |> String.concat ""

let private signature (item: MemberInfo) : string option =
    match item with
    | :? ConstructorInfo as maker -> Some $"new({parameters (maker.GetParameters())})"
    | :? MethodInfo as call ->
        let scope = if call.IsStatic then "static " else ""

        let once =
            if Array.contains typeof<IsExternalInit> (call.ReturnParameter.GetRequiredCustomModifiers()) then
                " init"
            else
                ""

        Some $"{scope}{call.Name}({parameters (call.GetParameters())}): {call.ReturnType}{once}{inFSharp call}"
    | :? FieldInfo as field when field.IsLiteral -> Some $"{field.Name} = {field.GetRawConstantValue()}"
    | :? FieldInfo as field -> Some $"{field.Name}: {field.FieldType}"
    | :? PropertyInfo as property -> Some $"{property.Name}: {property.PropertyType}"
    | _ -> None

/// The public types and members of an assembly, as compiled programs bind to them.
let members (assembly: Assembly) : string list =
    let declared =
        BindingFlags.Public
        ||| BindingFlags.Instance
        ||| BindingFlags.Static
        ||| BindingFlags.DeclaredOnly

    [ for kind in assembly.GetExportedTypes() do
          $"{kind}{inFSharp kind}"

          for parent in Seq.append (Option.toList (Option.ofObj kind.BaseType)) (kind.GetInterfaces()) do
              if
                  parent.IsVisible
                  && not (parent.Namespace = "System" && (kind.IsEnum || parent = typeof<obj>))
              then
                  $"{kind} is {parent}"

          for text in kind.GetMembers declared |> Seq.choose signature do
              $"{kind} {text}" ]

/// Commands, their arguments in order, their flags and each flag's choices. `run` gives a command's standard output.
let commands (run: string list -> string) : string list =
    let found (pattern: string) (text: string) =
        [ for each in Regex.Matches(text, pattern, RegexOptions.Multiline) -> each.Groups ]

    let usage = run [ "--help" ]

    let ofHelp (command: string) (help: string) =
        [ command
          for position, argument in List.indexed (found @"^  (<\w+>)" help) do
              $"{command} argument {position + 1} {argument[1]}"
          for flag in found @"^  (?:-\S, )*(--[\w-]+)(?: <(\S+)>)?" help do
              $"{command} {flag[1]}"

              if flag[2].Value.Contains '|' then
                  for choice in flag[2].Value.Split '|' do
                      $"{command} {flag[1]} {choice}" ]

    [ yield! ofHelp "planner" usage
      for name in found @"^  ([a-z]+) " (usage.Split "Commands:").[1] do
          yield! ofHelp $"planner {name[1]}" (run [ name[1].Value; "--help" ]) ]

let private children (path: string, node: JsonElement) : (string * JsonElement) list =
    match node.ValueKind with
    // An operation's maps are keyed by the user's names.
    | JsonValueKind.Object when path.Contains "operations[]." ->
        [ for field in node.EnumerateObject() -> $"{path}.*", field.Value ]
    | JsonValueKind.Object -> [ for field in node.EnumerateObject() -> $"{path}.{field.Name}", field.Value ]
    | JsonValueKind.Array -> [ for item in node.EnumerateArray() -> $"{path}[]", item ]
    | _ -> []

let private paths (name: string) (root: JsonElement) : string list =
    [ (name, root) ]
    |> List.unfold (function
        | [] -> None
        | next :: rest -> Some(next, children next @ rest))
    |> List.choose (fun (path, node) ->
        match node.ValueKind with
        | JsonValueKind.Object -> None
        | JsonValueKind.True
        | JsonValueKind.False -> Some $"{path}: Boolean"
        | kind -> Some $"{path}: {kind}")

/// The JSON fields of every command, and the fields and columns of the files that `--out` writes.
let fields (run: string list -> string) (case: Case) (scratch: string) : string list =
    let saved (name: string) (variant: Case) =
        let path = Path.Combine(scratch, name)
        Case.save path variant
        path

    let overloaded = Case.scaleLoad 10.0 case
    let sound, short = saved "sound" case, saved "short" overloaded
    let shedding = saved "shedding" (Case.withShedCost 500.0 overloaded)
    let out = Path.Combine(scratch, "out")
    let plan = Path.Combine(out, "plan.json")

    let ofJson (name: string) (text: string) =
        use document = JsonDocument.Parse text
        paths name document.RootElement

    [ for arguments in
          [ [ "check"; short ]
            [ "relax"; sound ]
            [ "relax"; short ]
            [ "solve"; short; "--out"; out ]
            [ "solve"; sound; "--out"; out; "--n-1" ]
            [ "solve"; shedding; "--out"; out ]
            [ "solve"; sound; "--out"; out ]
            [ "verify"; sound; plan ]
            [ "verify"; sound; plan; "--n-1" ] ] do
          yield! ofJson arguments.Head (run (arguments @ [ "--json" ]))

          if arguments.Head = "solve" then
              yield! ofJson "plan.json" (File.ReadAllText plan)

              for table in Directory.GetFiles(out, "*.csv") do
                  for position, column in Seq.indexed ((File.ReadAllLines table).[0].Split ',') do
                      $"{Path.GetFileName table} column {position + 1}: {column}" ]

/// The columns of every frame.
let columns (case: Case) : string list =
    let plan, trace, relaxation = Plan.solve case, Iteration.run case, Case.relax case

    [ "staircases", Frames.staircases case
      "demand", Frames.demand case
      "adequacy", Frames.adequacy (Case.adequacy case)
      "arcs", Frames.arcs (Case.extendedNetwork case)
      "elements", Frames.elements trace.Adopted
      "paths", Frames.paths trace.Adopted
      "prices", Frames.prices trace.Adopted
      "labelling", Frames.labelling (Case.extendedNetwork case)
      "labels", Frames.labels (Case.extendedNetwork case)
      "trace", Frames.trace trace
      "iterations", Frames.iterations trace
      "iterations", Frames.iterations (Iteration.run (Case.sample "garver"))
      "purchases", Frames.purchases relaxation
      "rounds", Frames.rounds relaxation
      "cuts", Frames.cuts relaxation
      "alpha", Frames.alpha relaxation
      "tau", Frames.tau relaxation
      "sigma", Frames.sigma relaxation
      "builds", Frames.builds plan
      "costs", Frames.costs plan
      "history", Frames.history plan
      "dispatch", Frames.dispatch plan
      "flows", Frames.flows plan
      "unserved", Frames.unserved plan
      "bottlenecks", Frames.bottlenecks plan
      "failures", Frames.failures (Plan.verify case plan)
      "plans", Frames.plans [ (0, plan) ]
      "sweep", Sweep.run (fun _ -> case, SolveOptions()) [ 0 ]
      for KeyValue(name, frame) in Case.toFrames case do
          $"case {name}", frame ]
    |> List.collect (fun (name, frame: Frame<int, string>) -> [ for column in frame.ColumnKeys -> $"{name}: {column}" ])
