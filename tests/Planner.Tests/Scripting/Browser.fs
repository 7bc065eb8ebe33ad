/// Opens pages in headless Chromium with no network.
module Planner.Tests.Scripting.Browser

open System
open System.Collections.Concurrent
open Expecto
open PuppeteerSharp
open Planner.Notebooks.Chromium

/// Without Chromium the test is skipped.
let start () : IBrowser =
    launch (find () |> Option.defaultWith (fun () -> skiptest absent))

let evaluate<'T> (page: IPage) (expression: string) : 'T =
    wait (page.EvaluateExpressionAsync<'T> expression)

let waitUntil (page: IPage) (condition: string) : unit =
    wait (page.WaitForExpressionAsync(condition, WaitForFunctionOptions(Timeout = 120_000)))
    |> ignore

/// Opens the file, waits for its charts and inspects it. Any console error, dialog or request fails the test.
let visit (path: string) (inspect: IPage -> unit) : unit =
    use browser = start ()
    let page = wait (browser.NewPageAsync())
    let address = Uri(path).AbsoluteUri
    let faults = ConcurrentQueue<string>()

    page.Console.Add(fun event ->
        if event.Message.Type = ConsoleType.Error then
            faults.Enqueue event.Message.Text)

    page.PageError.Add(fun event -> faults.Enqueue event.Message)

    page.Request.Add(fun event ->
        if event.Request.Url <> address && not (event.Request.Url.StartsWith "data:") then
            faults.Enqueue event.Request.Url)

    page.Dialog.Add(fun event ->
        faults.Enqueue "a dialog opened"
        event.Dialog.Dismiss() |> ignore)

    page.SetOfflineModeAsync(true).Wait()
    page.SetViewportAsync(ViewPortOptions(Width = 1000, Height = 900)).Wait()
    wait (page.GoToAsync(address, 120_000)) |> ignore
    waitUntil page "[...document.querySelectorAll('.planner-chart')].every(chart => chart.querySelector('.gtitle'))"
    inspect page
    Expect.isEmpty faults $"""errors, dialogs or requests: {String.Join("; ", faults)}"""

let chartCount (page: IPage) : int =
    evaluate page "document.querySelectorAll('.planner-chart').length"

/// Clicks the far end of the first slider, and returns that chart's title before and after.
let slide (page: IPage) : string * string =
    let chart = "document.querySelector('.planner-chart:has(.slider-container)')"

    let title () =
        evaluate<string> page $"{chart}.querySelector('.gtitle').textContent"

    let before = title ()

    let target =
        evaluate<decimal array>
            page
            $"""(() => {{
            const rail = {chart}.querySelector('.slider-rail-touch-rect');
            rail.scrollIntoView({{ block: 'center' }});
            const box = rail.getBoundingClientRect();
            window.titleBefore = {chart}.querySelector('.gtitle').textContent;
            return [{chart}.layout.sliders[0].active === 0 ? box.right - 4 : box.left + 4, box.top + 8]; }})()"""

    page.Mouse.ClickAsync(target[0], target[1]).Wait()
    waitUntil page $"{chart}.querySelector('.gtitle').textContent !== window.titleBefore"
    before, title ()

/// The pairs of labels, within any one chart, that cover each other.
let collisions (page: IPage) : string array =
    evaluate
        page
        """[...document.querySelectorAll('.planner-chart')].flatMap(chart => {
        const labels = [...chart.querySelectorAll('.textpoint text, .annotation-text, .gtitle, .legendtext')]
            .filter(label => label.textContent).map(label => [label.textContent, label.getBoundingClientRect()]);
        const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
        return labels.flatMap(([name, box], index) =>
            labels.slice(0, index).filter(([, other]) => meet(box, other)).map(([other]) => `${name} | ${other}`));
    })"""
