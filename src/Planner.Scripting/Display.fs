namespace Planner

open Deedle
open Plotly.NET
open Planner.Pages

[<RequireQualifiedAccess>]
module Display =
    let tryText (value: obj) : string option =
        match value with
        | :? IFrame as frame -> Some(PlainText.frame frame)
        | :? GenericChart -> Some "A chart: Plotly.NET's Chart.show opens it, and Chart.saveHtml writes it."
        | _ -> Summary.tryOf value |> Option.map PlainText.summary
