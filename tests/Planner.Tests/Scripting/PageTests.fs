module Planner.Tests.Scripting.PageTests

open System.IO
open Deedle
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

/// Scrolls each table, and tells whether it moved while its header stayed in view.
let private scrolling =
    """[...document.querySelectorAll('table')].map(table => {
        table.scrollTop = 1000;
        const header = table.querySelector('th').getBoundingClientRect();
        return table.scrollTop > 0 && header.bottom > table.getBoundingClientRect().top;
    })"""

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

          test "a long table scrolls under its header, and a short one is whole" {
              let table rows =
                  Html.table 200 (Frame.ofColumns [ "n", Series.ofValues [ 1..rows ] ])

              onPage [ table 200; table 20 ] (fun page ->
                  Expect.equal
                      (Browser.evaluate<bool array> page scrolling)
                      [| true; false |]
                      "which table scrolls under its header")
          }

          test "the history's time axis can be read, for a run of any length" {
              let history (first, last) =
                  Plan(Cost = 8.0, LowerBound = 8.0, History = [ Progress(first, 9.0, 7.0); Progress(last, 8.0, 8.0) ])
                  |> Charts.history
                  |> Html.chart

              onPage (List.map history [ 0.21, 0.23; 0.21, 1.9; 0.21, 2.2; 0.1, 600.0 ]) (fun page ->
                  let ticks =
                      Browser.evaluate<int array>
                          page
                          "[...document.querySelectorAll('.planner-chart')].map(c => c.querySelectorAll('.xtick').length)"

                  Expect.hasLength ticks 4 "charts"
                  Expect.isGreaterThanOrEqual (Array.min ticks) 3 "ticks")
          }

          for name in [ "garver"; "paper-1"; "paper-2" ] do
              test $"no labels collide in the charts of {name}" {
                  onPage [ for _, chart in charts (Case.sample name) -> Html.chart chart ] (fun page ->
                      Expect.equal (Browser.collisions page) [||] "collisions")
              } ]
