/// Puts a picture of each chart into an executed notebook, for readers whose viewer runs no scripts.
module Planner.Notebooks.Stills

open System
open System.IO
open System.Net
open System.Text.Json.Nodes
open System.Text.RegularExpressions
open PuppeteerSharp
open Planner.Notebooks.Chromium

/// A chart's element. Drawing the chart replaces what the element holds.
let private chart =
    Regex("""(?<opening><div class="planner-chart" id="(?<id>[\w-]+)"[^>]*>).*?</div>""")

/// The background is opaque, since a viewer's own may be dark.
let private snapshots =
    """async () => {
    document.querySelectorAll('details').forEach(folded => folded.open = true);
    const stills = {};
    for (const chart of document.querySelectorAll('.planner-chart.js-plotly-plot')) {
        const size = { width: chart.clientWidth, height: chart.clientHeight };
        const image = await Plotly.toImage(chart, { ...size, scale: 1.5, setBackground: 'opaque' });
        const title = (chart.layout.title?.text ?? 'A chart').replaceAll('<br>', '. ').replace(/<[^>]*>/g, '');
        stills[chart.id] = [image.split(',')[1], title];
    }
    return stills;
}"""

/// Each chart's PNG in Base64 and its title, by the id of its element.
let private take (executable: string) (html: string) : Collections.Generic.Dictionary<string, string array> =
    let path = Path.Combine(Path.GetTempPath(), $"{Path.GetRandomFileName()}.html")

    try
        File.WriteAllText(path, html)
        use browser = launch executable
        let page = wait (browser.NewPageAsync())
        page.SetOfflineModeAsync(true).Wait()
        page.SetViewportAsync(ViewPortOptions(Width = 1000, Height = 900)).Wait()
        wait (page.GoToAsync(Uri(path).AbsoluteUri, 120_000)) |> ignore
        wait (page.EvaluateFunctionAsync<_> snapshots)
    finally
        File.Delete path

let add (executable: string) (notebook: JsonNode) : unit =
    let stills = take executable (Page.render (Notebook.cells notebook))

    let illustrate (data: JsonNode) (found: Match) =
        match stills.TryGetValue found.Groups["id"].Value with
        | true, [| png; title |] ->
            // For viewers that show no HTML at all.
            data["image/png"] <- png
            let text = WebUtility.HtmlEncode(WebUtility.HtmlDecode title)

            let image =
                $"""<img src="data:image/png;base64,{png}" alt="{text}" style="width:100%%;max-width:920px">"""

            $"""{found.Groups["opening"].Value}{image}</div>"""
        | _ -> found.Value

    for output in Notebook.outputs notebook do
        match output["data"] with
        | null -> ()
        | data ->
            let html = Notebook.text data["text/html"]

            if chart.IsMatch html then
                data["text/html"] <- chart.Replace(html, illustrate data)
