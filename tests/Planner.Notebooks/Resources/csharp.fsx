/// Runs a notebook's C# cells from a script, in order and with their variables kept, as the kernel does.
module CSharp

open System
open System.Runtime.CompilerServices
open Microsoft.CodeAnalysis.CSharp.Scripting
open Microsoft.CodeAnalysis.Scripting

/// Carries a value from F#. The cells see its field as `Value`.
let private parcel = StrongBox<obj>()

let private session =
    let libraries =
        [ typeof<Planner.Case>
          typeof<Planner.Formats.LoadedCase>
          typeof<Deedle.IFrame>
          typeof<Plotly.NET.GenericChart>
          typeof<DynamicObj.DynamicObj>
          typeof<unit> ]

    let options =
        ScriptOptions.Default
            .AddReferences(
                Reflection.Assembly.Load "Planner.Scripting"
                :: List.map (fun (each: Type) -> each.Assembly) libraries
            )
            .AddImports(
                "System",
                "System.Collections.Generic",
                "System.IO",
                "System.Linq",
                "System.Text",
                "System.Threading.Tasks"
            )

    ref (CSharpScript.RunAsync("", options, parcel).Result)

/// Returns the value of the cell's last expression, or null.
let run (cell: string) : obj =
    session.Value <- session.Value.ContinueWithAsync(cell).GetAwaiter().GetResult()
    session.Value.ReturnValue

let rec private spelling (kind: Type) : string =
    if kind.IsArray then
        spelling (kind.GetElementType()) + "[]"
    elif kind.IsGenericType then
        $"""{kind.FullName.Split('`')[0]}<{String.Join(", ", Array.map spelling kind.GenericTypeArguments)}>"""
    else
        kind.FullName.Replace('+', '.')

let set (name: string) (value: 'T) : unit =
    parcel.Value <- value
    run $"var {name} = ({spelling typeof<'T>})Value;" |> ignore

/// F# infers the type from the value's use in the same cell.
let get (name: string) : 'T =
    unbox (session.Value.GetVariable(name).Value)
