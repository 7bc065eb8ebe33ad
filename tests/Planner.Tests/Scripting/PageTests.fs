module Planner.Tests.Scripting.PageTests

open System.IO
open Expecto
open Planner
open Planner.Pages
open Planner.Tests.Support
open Planner.Tests.Scripting.Systems

let private onPage (parts: string list) (inspect: PuppeteerSharp.IPage -> unit) : unit =
    withTempFolder (fun folder ->
        let path = Path.Combine(folder, "page.html")
        File.WriteAllText(path, Html.page "test" (String.concat "\n" (Html.assets () :: parts)))
        Browser.visit path inspect)

/// Shows the tooltip of every trace's first point, and returns their texts.
let private tooltips =
    """[...document.querySelectorAll('.planner-chart')].flatMap(chart => chart.data.flatMap((trace, curveNumber) => {
        if (!trace.hovertext?.length || trace.visible === false) return [];
        Plotly.Fx.hover(chart, [{ curveNumber, pointNumber: 0 }]);
        const texts = [...chart.querySelectorAll('.hovertext')].map(label => label.textContent);
        Plotly.Fx.unhover(chart);
        return texts;
    }))"""

let private expectOnlyText (page: PuppeteerSharp.IPage) : unit =
    Expect.equal
        (Browser.evaluate page "document.querySelectorAll('img, image, svg a').length")
        0
        "elements made of names"

    Expect.stringContains
        (Browser.evaluate page "document.querySelector('table').textContent + document.body.innerText")
        markup
        "as text"

[<Tests>]
let tests =
    testList
        "Scripting.pages"
        [ test "the report draws offline, and its slider moves" {
              withTempFolder (fun folder ->
                  let page = Report.save folder (feeder ()) (Plan.solve (feeder ()))
                  Expect.equal (Plan.load (Path.Combine(folder, "plan.json"))).Cost 15.0 "the JSON"
                  Expect.hasLength (File.ReadAllLines(Path.Combine(folder, "builds.csv"))) 3 "the CSV"

                  Browser.visit page (fun page ->
                      Expect.isGreaterThanOrEqual (Browser.chartCount page) 3 "schedule, diagram and iterations"

                      Expect.stringContains
                          (Browser.evaluate page "document.body.innerText")
                          "Optimal plan: cost 15"
                          "the summary"

                      let before, after = Browser.slide page
                      Expect.stringContains before "Period later" "it opens on the last period"
                      Expect.stringContains after "Period soon" "the slider's other end"))
          }

          test "the report of a case with no plan shows the bottleneck, and names stay text" {
              withTempFolder (fun folder ->
                  let case = hostile () |> Case.scaleLoad 1.5
                  let page = Report.save folder case (Expect.wantError (Plan.trySolve case) "no plan")

                  Browser.visit page (fun page ->
                      expectOnlyText page

                      Expect.stringContains
                          (Browser.evaluate page "document.querySelector('.gtitle').textContent")
                          "74 MW"
                          "375 MW behind 301"))
          }

          test "names stay text in every table, label and tooltip" {
              let case = hostile ()
              let plan = Plan.solve case

              let values: obj list =
                  [ case
                    Case.adequacy case
                    Iteration.first case
                    Iteration.run case
                    plan
                    Case.relax case
                    Case.extendedNetwork case
                    Plan.verifyWith Physics.Transport true case plan ]

              let parts =
                  [ for value in values do
                        Html.summary (Summary.tryOf value).Value
                    Html.frame (Frames.demand case)
                    for _, chart in charts case do
                        Html.chart chart ]

              onPage parts (fun page ->
                  Expect.contains
                      (Browser.evaluate<string array> page tooltips |> Array.map _.Contains(markup))
                      true
                      "a tooltip shows the name"

                  expectOnlyText page)
          }

          for name in [ "garver"; "paper-1"; "paper-2" ] do
              test $"no labels collide in the charts of {name}" {
                  onPage [ for _, chart in charts (Case.sample name) -> Html.chart chart ] (fun page ->
                      Expect.equal (Browser.collisions page) [||] "collisions")
              } ]
