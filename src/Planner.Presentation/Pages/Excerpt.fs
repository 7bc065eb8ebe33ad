/// The top left of a frame as text, ready to be laid out.
module internal Planner.Pages.Excerpt

open System
open System.Globalization
open Deedle
open Planner
open Planner.Wording

type Column =
    { Title: string
      IsNumeric: bool
      Cells: string array }

/// `Rest` counts what was cut, or is empty.
type Excerpt =
    { Columns: Column list
      Rows: int
      Rest: string }

let private text (cell: obj) : string =
    match cell with
    | null -> ""
    | :? float as value -> number value
    | :? bool as value -> if value then "yes" else "no"
    | _ -> shorten 1000 (Convert.ToString(cell, CultureInfo.InvariantCulture))

let private column (title: obj) (cells: obj array) : Column =
    { Title = text title
      IsNumeric =
        cells
        |> Array.exists (fun cell -> cell :? float || cell :? int || cell :? int64 || cell :? decimal)
      Cells = Array.map text cells }

/// Leaves out row keys that only count the rows, and columns that are blank all the way down.
let ofFrame (rows: int) (frame: IFrame) : Excerpt =
    let grid = Cells.read rows frame

    let isOrdinal =
        grid.Keys |> Array.indexed |> Array.forall (fun (row, key) -> key = box row)

    let isWhole = grid.RowCount > 0 && grid.RowCount <= rows

    let columns =
        grid.Columns
        |> Seq.mapi (fun index title -> column title [| for row in grid.Rows -> row[index] |])
        |> Seq.filter (fun each -> not isWhole || Array.exists ((<>) "") each.Cells)
        |> List.ofSeq

    let cut =
        [ if grid.RowCount > rows then
              count (grid.RowCount - rows) "more row"
          if columns.Length > 16 then
              count (columns.Length - 16) "more column" ]

    { Columns =
        [ if not isOrdinal then
              column "" grid.Keys
          yield! List.truncate 16 columns ]
      Rows = grid.Rows.Length
      Rest =
        if grid.RowCount = 0 then "no rows"
        elif cut.IsEmpty then ""
        else "… " + String.Join(" and ", cut) }
