module Planner.Tests.Packages.LabTests

open System
open System.Collections.Concurrent
open System.Diagnostics
open System.IO
open System.Net
open System.Text.Json
open System.Text.Json.Nodes
open System.Text.RegularExpressions
open System.Threading
open Expecto
open PuppeteerSharp
open Planner.Formats
open Planner.Notebooks
open Planner.Notebooks.Chromium
open Planner.Tests.Scripting
open Planner.Tests.Support

/// What the lab needs of a clone, so that no test touches the developer's own working copies.
let private withClone (action: string -> unit) : unit =
    withTempFolder (fun clone ->
        let notebooks =
            Directory.GetFiles(inRepo "notebooks", "*", SearchOption.AllDirectories)

        for file in inRepo ".config/dotnet-tools.json" :: List.ofArray notebooks do
            let copy = FileInfo(Path.Combine(clone, Path.GetRelativePath(root, file)))
            copy.Directory.Create()
            File.Copy(file, copy.FullName)

        action clone)

/// Runs JupyterLab on a free port. The action gets its address, its token and all that it and its kernels have logged.
let private withServer (clone: string) (executable: string) (action: string -> string -> string seq -> unit) : unit =
    let start =
        Lab.prepare
            clone
            executable
            [ "--no-browser"
              "--allow-root"
              "--ServerApp.port=0"
              "--LabApp.expose_app_in_browser=True"
              "--LabApp.extension_manager=readonly"
              "--LabApp.news_url=None"
              "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate" ]

    let token = Guid.NewGuid().ToString "N"
    start.Environment["JUPYTER_TOKEN"] <- token
    start.RedirectStandardOutput <- true
    start.RedirectStandardError <- true

    for name in [ "JUPYTER_DATA_DIR"; "JUPYTER_CONFIG_DIR"; "JUPYTER_RUNTIME_DIR" ] do
        start.Environment[name] <- Path.Combine(clone, "artifacts", name)

    let log = ConcurrentQueue<string>()
    use server = Process.Start start

    Event.merge server.OutputDataReceived server.ErrorDataReceived
    |> Event.add (fun line -> log.Enqueue $"{line.Data}")

    server.BeginOutputReadLine()
    server.BeginErrorReadLine()

    let address () =
        Regex.Match(String.Join('\n', log), @"http://127\.0\.0\.1:[1-9]\d*(?=/lab)").Value

    try
        SpinWait.SpinUntil((fun () -> server.HasExited || address () <> ""), TimeSpan.FromMinutes 2.0)
        |> ignore

        Expect.isNotEmpty (address ()) $"JupyterLab starts: {String.Join('\n', log)}"
        action (address ()) token log
    finally
        server.Kill true
        server.WaitForExit()

let private panel = "jupyterapp.shell.currentWidget"

let private perform (page: IPage) (script: string) : unit =
    Browser.evaluate<bool> page $"(async () => {{ {script}; return true; }})()"
    |> ignore

/// Starts a new cell at the end of the notebook, and does not wait for it.
let private submit (page: IPage) (source: string) : unit =
    perform
        page
        $"""const notebook = {panel}.content;
        notebook.deselectAll();
        notebook.activeCellIndex = notebook.widgets.length - 1;
        await jupyterapp.commands.execute('notebook:insert-cell-below');
        notebook.activeCell.model.sharedModel.setSource({JsonSerializer.Serialize source});
        jupyterapp.commands.execute('notebook:run-cell')"""

/// Waits until the last cell's output matches.
let private awaitOutput (page: IPage) (pattern: string) : string =
    let output =
        $"JSON.stringify({panel}.content.widgets.at(-1).model.toJSON().outputs ?? null)"

    try
        Browser.waitUntil page $"/{pattern}/.test({output})"
    with :? WaitTaskTimeoutException ->
        failtest $"No output matches {pattern}: {Browser.evaluate<string> page output}"

    Browser.evaluate page output

let private count (selector: string) : string =
    $"{panel}.node.querySelectorAll('{selector}').length"

let private picture (page: IPage) (name: string) : unit =
    perform page $"{panel}.node.querySelector('.planner-chart').scrollIntoView({{ block: 'center' }})"
    page.ScreenshotAsync(inRepo $"artifacts/{name}.png").Wait()

let private drawsCharts (page: IPage) (charts: int) : unit =
    Browser.waitUntil page "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    perform page "await jupyterapp.commands.execute('notebook:run-all-cells')"
    Expect.equal (Browser.evaluate page (count ".planner-chart")) charts "charts"
    Browser.waitUntil page $"""{count ".planner-chart .gtitle"} === {charts}"""
    picture page "lab-running"

let private interrupts (page: IPage) : unit =
    let options = "SolveOptions(Method = Method.Exact, Threads = 1)"
    submit page $"let big = Case.load \"big\"\nlet stopped = Plan.solveWith ({options}) big"

    Expect.stringContains (awaitOutput page "s: cost|error") "s: cost" "progress"
    perform page "await jupyterapp.commands.execute('notebook:interrupt-kernel')"
    Expect.stringContains (awaitOutput page "error") "cancelled" "the cell ends"
    Browser.waitUntil page $"{panel}.sessionContext.session.kernel.status === 'idle'"
    submit page "$\"{stopped.Status}, holds: {(Plan.verify big stopped).Holds}\""
    Expect.stringContains (awaitOutput page "holds|error") "Feasible, holds: True" "the best plan so far is kept"

let private listensLocally (log: string seq) : unit =
    let announced =
        Regex.Match(String.Join('\n', log), @"Now listening on: http://.*:(\d+)")

    Expect.isTrue announced.Success "the kernel names its port"

    let addresses =
        [ for listener in NetworkInformation.IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners() do
              if listener.Port = int announced.Groups[1].Value then
                  listener.Address ]

    Expect.equal addresses [ IPAddress.Loopback ] "where the kernel listens"

/// A notebook that was run elsewhere is not trusted, so its scripts are dropped.
let private showsStills (page: IPage) (path: string) (charts: int) : unit =
    perform
        page
        $"""const opened = await jupyterapp.commands.execute('docmanager:open',
            {{ path: '{path}', kernelPreference: {{ shouldStart: false, canStart: false }} }});
        await opened.revealed"""

    Browser.waitUntil page $"{panel}.context.path === '{path}'"

    let stills = $"[...{panel}.node.querySelectorAll('.planner-chart img')]"
    Browser.waitUntil page $"{stills}.filter(still => still.naturalWidth).length === {charts}"

    Expect.equal (Browser.evaluate page (count ".gtitle")) 0 "no script has run"
    picture page "lab-untrusted"

[<Tests>]
let tests =
    testList
        "Lab"
        [ test "every notebook gets a copy with the same cells, whose links lead to files" {
              withClone (fun clone ->
                  Expect.isEmpty (Lab.copy clone) "nothing is in the way"

                  for name in Export.names () do
                      let copy =
                          JsonNode.Parse(File.ReadAllText(Path.Combine(clone, "lab", $"{name}.ipynb")))

                      let sources =
                          [ for cell in copy["cells"].AsArray() -> Notebook.text cell["source"] ]

                      let kernel = Notebook.text (copy["metadata"].["kernelspec"].["name"])

                      for cell, source in List.zip (Notebook.cells (Notebook.read (Export.source name))) sources do
                          match cell with
                          | Notebook.Code(language, code, _) ->
                              let switch =
                                  if kernel = $".net-{language}" then
                                      ""
                                  else
                                      $"#!{language}\n"

                              Expect.equal source (switch + code) name
                          | Notebook.Prose _ ->
                              for link in Regex.Matches(source, @"\]\(([^):#]+)[)#]") do
                                  let target = Path.Combine("lab", link.Groups[1].Value)

                                  let exists =
                                      [ clone; root ]
                                      |> List.exists (fun top -> Path.Exists(Path.Combine(top, target)))

                                  Expect.isTrue (exists && not (target.EndsWith ".dib")) $"{name} links to {target}")
          }

          test "a copy follows its original until the reader changes it, and is never replaced after that" {
              withClone (fun clone ->
                  let inLab (name: string) = Path.Combine(clone, "lab", name)
                  let names = Export.names ()

                  let own, edited, untouched =
                      inLab $"{names[0]}.ipynb", inLab $"{names[1]}.ipynb", inLab $"{names[2]}.ipynb"

                  let case = inLab (Path.Combine("cases", "garver", "loads.csv"))
                  Directory.CreateDirectory(inLab "") |> ignore
                  File.WriteAllText(own, "mine")
                  Expect.equal (Lab.copy clone) [ own ] "a file that was there before"
                  File.WriteAllText(edited, "mine")
                  File.WriteAllText(case, "mine")

                  for name in names do
                      File.AppendAllText(
                          Path.Combine(clone, "notebooks", $"{name}.dib"),
                          "\n#!markdown\n\nA new ending."
                      )

                  for _ in 1..2 do
                      Expect.equal (Lab.copy clone) [ own; edited; case ] "the reader's files"
                      Expect.allEqual (List.map File.ReadAllText [ own; edited; case ]) "mine" "their contents"

                  File.Delete edited
                  Expect.equal (Lab.copy clone) [ own; case ] "a deleted copy is made anew"

                  Expect.all
                      [ edited; untouched ]
                      (fun path -> File.ReadAllText(path).Contains "A new ending.")
                      "fresh")
          }

          test "JupyterLab draws a notebook's charts, interrupts a solve and shows stills in a notebook run elsewhere" {
              let executable =
                  Lab.find root
                  |> Option.defaultWith (fun () -> skiptest "JupyterLab is not installed")

              use browser = Browser.start ()
              let name = List.head (Export.names ())
              let _, exported = NotebookTests.exported[name].Value
              let charts = Regex.Count(File.ReadAllText exported, "<div class=\"planner-chart\"")

              withClone (fun clone ->
                  Lab.copy clone |> ignore
                  Directory.CreateDirectory(Path.Combine(clone, "artifacts")) |> ignore

                  Directory.CreateSymbolicLink(Path.Combine(clone, "artifacts", "packages"), Consumer.packages ())
                  |> ignore

                  File.Copy(Path.ChangeExtension(exported, "ipynb"), Path.Combine(clone, "handed.ipynb"))
                  CaseFile.Save(Systems.mesh 25, Path.Combine(clone, "lab", "big"))

                  withServer clone executable (fun address token log ->
                      let page = wait (browser.NewPageAsync())
                      page.SetViewportAsync(ViewPortOptions(Width = 1366, Height = 900)).Wait()
                      wait (page.GoToAsync($"{address}/?token={token}", 120_000)) |> ignore
                      drawsCharts page charts
                      listensLocally log
                      interrupts page
                      showsStills page "handed.ipynb" charts))
          } ]
