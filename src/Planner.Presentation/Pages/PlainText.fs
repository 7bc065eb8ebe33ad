/// Summaries and frames for a terminal.
module internal Planner.Pages.PlainText

open System
open Deedle
open Planner
open Planner.Pages.Summary

/// A name must not move the cursor or break a row.
let private printable (text: string) : string =
    String.map (fun letter -> if Char.IsControl letter then ' ' else letter) text

let frame (shown: IFrame) : string =
    let excerpt = Excerpt.ofFrame 20 shown

    let padded (column: Excerpt.Column) =
        let cells =
            Array.append [| column.Title |] column.Cells
            |> Array.map (Wording.shorten 48 >> printable)

        let width = cells |> Array.map _.Length |> Array.max

        cells
        |> Array.map (fun cell ->
            if column.IsNumeric then
                cell.PadLeft width
            else
                cell.PadRight width)

    [ for row in Array.transpose (List.map padded excerpt.Columns) do
          String.Join("  ", row).TrimEnd()
      if excerpt.Rest <> "" then
          excerpt.Rest ]
    |> String.concat "\n"

let summary (shown: Summary) : string =
    [ yield! List.map printable (shown.Headline :: shown.Notes)
      for section in shown.Sections do
          if not section.IsFolded then
              frame section.Frame.Value ]
    |> String.concat "\n"
