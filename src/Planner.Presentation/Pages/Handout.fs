/// Pages for paper: one width, dark on white, and broken between their parts.
module internal Planner.Pages.Handout

open Deedle
open Planner.Wording

/// A table from its titles and rows. A null cell is blank.
let table (titles: string list) (rows: obj list list) : string =
    let column (index: int) =
        Series<int, obj>(Array.init rows.Length id, [| for row in rows -> row[index] |]) :> ISeries<int>

    Html.table 200 (Frame<int, string>(titles, List.init titles.Length column))

let paragraph (text: string) : string = $"<p>{escape text}</p>"

/// Parts that stay on one sheet of paper.
let together (parts: string list) : string =
    $"""<section>{String.concat "\n" parts}</section>"""

/// Parts that begin a new sheet of paper.
let sheet (parts: string list) : string =
    $"""<article>{String.concat "\n" parts}</article>"""

let page (title: string) (parts: string list) : string =
    $"""<style>{Html.own "values.css"}{Html.own "handout.css"}</style>""" :: parts
    |> String.concat "\n"
    |> Html.page title
