/// Summaries, frames and charts as HTML that needs no network.
module internal Planner.Pages.Html

open System
open System.IO
open System.Reflection
open Deedle
open Plotly.NET
open Planner.Wording
open Planner.Pages.Summary

let private resource (assembly: Assembly) (ending: string) : string =
    let name =
        assembly.GetManifestResourceNames()
        |> Array.find (fun name -> name.EndsWith(ending, StringComparison.Ordinal))

    use reader = new StreamReader(assembly.GetManifestResourceStream name)
    reader.ReadToEnd()

/// One of the style sheets and scripts in this folder.
let own: string -> string = resource (Assembly.GetExecutingAssembly())

/// The style sheet and the one copy of plotly.js that a page or a notebook needs. The wrapper hides any module
/// loader of the notebook's front end, which would otherwise keep the library to itself.
let assets () : string =
    let plotly = resource typeof<GenericChart>.Assembly ".min.js"

    let style, drawing = own "values.css", own "charts.js"
    $"<style>{style}</style><script>(function (define, module, exports) {{\n{plotly}\n}})();\n{drawing}</script>"

/// The last two classes keep Jupyter from reading a name between dollar signs as TeX.
let private opening = "<div class=\"planner tex2jax_ignore mathjax_ignore\">"

let table (rows: int) (frame: IFrame) : string =
    let excerpt = Excerpt.ofFrame rows frame

    let row (tag: string) (read: Excerpt.Column -> string) =
        let cell (column: Excerpt.Column) =
            let alignment = if column.IsNumeric then " class=\"number\"" else ""
            $"<{tag}{alignment}>{escape (read column)}</{tag}>"

        $"""<tr>{excerpt.Columns |> List.map cell |> String.concat ""}</tr>"""

    let body =
        String.init excerpt.Rows (fun index -> row "td" (fun column -> column.Cells[index]))

    let rest =
        if excerpt.Rest = "" then
            ""
        else
            $"<p class=\"rest\">{excerpt.Rest}</p>"

    $"""{opening}<table><thead>{row "th" _.Title}</thead><tbody>{body}</tbody></table>{rest}</div>"""

/// A frame as a notebook shows it.
let frame (shown: IFrame) : string = table 20 shown

let summary (shown: Summary) : string =
    let section (part: Section) =
        if part.IsFolded then
            $"<details><summary>{escape part.Caption}</summary>{frame part.Frame.Value}</details>"
        else
            frame part.Frame.Value

    String.concat
        ""
        [ $"{opening}<p class=\"headline\">{escape shown.Headline}</p>"
          for note in shown.Notes do
              $"<p>{escape note}</p>"
          yield! List.map section shown.Sections
          "</div>" ]

/// A chart joins a queue that charts.js draws, so it may come before or after the assets.
let chart (shown: GenericChart) : string =
    let id = $"planner-{Guid.NewGuid():N}"
    let figure = GenericChart.toJson(shown).Replace("<", "\\u003c")

    let fallback =
        "This chart needs scripts and plotly.js. In a notebook, restart the kernel and run all cells."

    $"<div class=\"planner-chart\" id=\"{id}\">{fallback}</div>"
    + $"<script>(window.plannerCharts ??= []).push([\"{id}\", {figure}]); window.plannerDraw?.();</script>"

/// A table of a report. Large amounts lose their fractions, which would only be noise there.
let sheet (rows: int) (shown: Planner.Formats.Table) : string =
    let rounded (cell: obj) : obj =
        match cell with
        | :? float as value when abs value >= 1e5 -> round value
        | _ -> cell

    Planner.Formats.Table(
        shown.Name,
        shown.Columns,
        [| for row in shown.Rows -> [| for cell in row -> rounded cell |] |]
    )
    |> Planner.Tabulation.ofTable
    |> table rows

/// Lets the tables before it sort and filter, and their builds be found on the diagram.
let tableControls () : string =
    $"""<script>{own "tables.js"}</script>"""

/// A whole page around some HTML.
let page (title: string) (body: string) : string =
    $"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape title}</title>
<style>{own "page.css"}</style>
</head>
<body><main>
{body}
</main></body>
</html>
"""
