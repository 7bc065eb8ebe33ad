/// Builds Plotly.NET charts from plotly.js attribute paths, in one style that reads on light and dark pages.
module internal Planner.Drawing.Figure

open DynamicObj
open Plotly.NET
open Plotly.NET.LayoutObjects
open Plotly.NET.TraceObjects
open Planner.Wording

/// Okabe and Ito's palette for colour-blind readers, with the blue lightened to show on a dark page.
module Colour =
    let blue = "#1f83c8"
    let sky = "#56b4e9"
    let orange = "#e69f00"
    let vermilion = "#d55e00"
    let green = "#009e73"
    let purple = "#cc79a7"
    let grey = "#8b929b"
    let slate = "#59636e"
    let faint = "rgba(139,146,155,0.45)"
    let grid = "rgba(139,146,155,0.2)"
    let clear = "rgba(0,0,0,0)"
    let series = [| blue; orange; green; purple; sky; vermilion |]

/// Attributes by their dotted paths, such as "marker.line.width".
type Attributes = (string * obj) list

let (=>) (path: string) (value: obj) : string * obj = path, value

/// Plotly.NET's styling functions keep what is already set only in objects of the type that they expect.
let private nested (name: string) : DynamicObj =
    match name with
    | "marker" -> Marker()
    | "line" -> Line()
    | "title" -> Title()
    | "font" -> Font()
    | "legend" -> Legend()
    | "margin" -> Margin()
    | _ when name.StartsWith "xaxis" || name.StartsWith "yaxis" -> LinearAxis()
    | _ -> DynamicObj()

let private fill (attributes: Attributes) (target: 'T :> DynamicObj) : 'T =
    let child (parent: DynamicObj) (name: string) =
        if parent.TryGetPropertyValue(name).IsNone then
            parent.SetProperty(name, nested name)

        parent.GetPropertyValue name :?> DynamicObj

    for path, value in attributes do
        let names = path.Split '.'
        (Array.fold child (target :> DynamicObj) names[.. names.Length - 2]).SetProperty(Array.last names, value)

    target

/// An entry of one of plotly.js's lists, such as a shape or a slider step.
let item (attributes: Attributes) : DynamicObj = fill attributes (DynamicObj())

let trace (kind: string) (attributes: Attributes) : Trace = fill attributes (Trace2D kind)

/// Points joined or marked as `mode` says. A NaN breaks the line.
let scatter (mode: string) (points: (float * float) seq) (attributes: Attributes) : Trace =
    let coordinate (value: float) =
        if System.Double.IsFinite value then box value else null

    let xs, ys = points |> Array.ofSeq |> Array.unzip

    trace
        "scatter"
        ([ "mode" => mode
           "x" => Array.map coordinate xs
           "y" => Array.map coordinate ys
           "hoverinfo" => "skip"
           "showlegend" => false ]
         @ attributes)

/// Lists a trace in the legend.
let named (name: string) : Attributes =
    [ "name" => escape name; "showlegend" => true ]

/// One tooltip for each point, from lines of plain text.
let tooltips (texts: string list seq) : Attributes =
    [ "hoverinfo" => "text"
      "hovertext"
      => [| for lines in texts -> lines |> List.map (shorten 120 >> escape) |> String.concat "<br>" |] ]

let heading (title: string) (subtitle: string) : string =
    $"""<b>{escape (shorten 80 title)}</b><br><span style="font-size:12px">{escape (shorten 130 subtitle)}</span>"""

/// The attributes of the axis with this name, such as "xaxis" or "yaxis2".
let axis (name: string) (title: string) (attributes: Attributes) : Attributes =
    [ "title.text" => escape title
      "title.standoff" => 8
      "title.font.size" => 13
      "gridcolor" => Colour.grid
      "linecolor" => Colour.faint
      "showline" => true
      "zeroline" => false
      "automargin" => true
      "exponentformat" => "none"
      "separatethousands" => true
      yield! attributes ]
    |> List.map (fun (path, value) -> $"{name}.{path}", value)

/// Names at positions 0, 1, 2 and so on. As categories, plotly.js would take "1-2" for a date and merge namesakes.
let ticks (names: string seq) : Attributes =
    [ "tickvals" => Array.init (Seq.length names) id
      "ticktext" => [| for name in names -> escape (shorten 32 name) |] ]

/// Ticks on whole numbers from 1 to `last`.
let counting (last: int) : Attributes =
    [ "range" => [| 0.5; float last + 0.5 |]
      "showgrid" => false
      if last <= 25 then
          "dtick" => 1 ]

/// The height of the title and the legend, in pixels.
let top = 96

let chart (title: string) (layout: Attributes) (traces: Trace seq) : GenericChart =
    let common =
        [ "title.text" => title
          "title.font.size" => 16
          "title.x" => 0.012
          "title.y" => 1
          "title.yanchor" => "top"
          "title.pad.t" => 20
          "font.family" => "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
          "font.size" => 13
          "height" => 420
          "margin.t" => top
          "margin.l" => 92
          "margin.r" => 24
          "margin.b" => 52
          "paper_bgcolor" => Colour.clear
          "plot_bgcolor" => Colour.clear
          "hovermode" => "closest"
          "showlegend" => true
          "legend.orientation" => "h"
          "legend.x" => 0
          "legend.y" => 1.01
          "legend.yanchor" => "bottom"
          "legend.font.size" => 12
          "modebar.bgcolor" => Colour.clear
          "modebar.color" => Colour.faint
          "modebar.activecolor" => Colour.grey ]

    // A name between dollar signs must not be taken for TeX on a page that has MathJax.
    let config =
        [ "responsive" => true
          "displaylogo" => false
          "typesetMath" => false
          "modeBarButtonsToRemove" => [| "select2d"; "lasso2d"; "autoScale2d" |] ]

    GenericChart.ofTraceObjects false (List.ofSeq traces)
    |> GenericChart.setLayout (fill (common @ layout) (Layout()))
    |> GenericChart.setConfig (fill config (Config()))
    |> GenericChart.setDisplayOptions (DisplayOptions.init (PlotlyJSReference = PlotlyJSReference.Full))

/// A chart with nothing to draw, which says why.
let empty (title: string) (reason: string) : GenericChart =
    chart
        (heading title reason)
        [ "height" => 120
          "margin.b" => 0
          "xaxis.visible" => false
          "yaxis.visible" => false ]
        []

/// Says that only part of something is drawn, or nothing if all of it is.
let showing (shown: int) (all: int) (what: string) : string =
    if shown < all then
        $" Showing {shown} of {number (float all)} {what}."
    else
        ""
