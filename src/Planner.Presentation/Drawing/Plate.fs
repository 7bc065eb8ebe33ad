/// Makes a chart fit to leave its page: a fixed size, and its number and origin inside the picture.
module internal Planner.Drawing.Plate

open DynamicObj
open Plotly.NET
open Planner.Wording
open Planner.Drawing.Figure

/// Gives a chart a new title over its own subtitle, and a third line that says where its data come from.
let titled (title: string) (origin: string) (shown: GenericChart) : GenericChart =
    let layout = GenericChart.getLayout shown

    let part (name: string) =
        layout.GetPropertyValue name :?> DynamicObj

    let text = (part "title").GetPropertyValue "text" :?> string

    let originLine =
        $"""<span style="font-size:12px;color:{Colour.vermilion}">{escape (shorten 130 origin)}</span>"""

    (part "title")
        .SetProperty("text", $"""<b>{escape title}</b>{text.Substring(text.IndexOf "<br>")}<br>{originLine}""")

    (part "margin").SetProperty("t", top + 20)
    layout.SetProperty("height", unbox<int>(layout.GetPropertyValue "height") + 20)
    layout.SetProperty("width", 880)
    shown
