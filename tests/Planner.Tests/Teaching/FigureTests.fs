module Planner.Tests.Teaching.FigureTests

open System.IO
open Expecto
open Planner
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures
open Planner.Tests.Cli.CommandTests
open Planner.Tests.Scripting

let private titles (page: PuppeteerSharp.IPage) : string array =
    Browser.evaluate page "[...document.querySelectorAll('.gtitle')].map(title => title.textContent)"

let private label (title: string) : string = title.Split([| ' '; '.' |])[2]

let private standIns (page: PuppeteerSharp.IPage) : string array =
    titles page |> Array.filter _.Contains("Stand-in") |> Array.map label

let private cutOff =
    """[...document.querySelectorAll('.planner-chart')].flatMap(chart => {
        const frame = chart.querySelector('.main-svg').getBoundingClientRect();
        return [...chart.querySelectorAll('text')].filter(text => {
            const box = text.getBoundingClientRect();
            return box.width > 0 && (box.left < frame.left || box.right > frame.right
                || box.top < frame.top || box.bottom > frame.bottom);
        }).map(text => text.textContent);
    })"""

/// Clicks Fig. 6's first button, and catches the file on its way to the disk.
let private saved =
    """new Promise(resolve => {
        const create = URL.createObjectURL;
        let file;
        URL.createObjectURL = blob => create(file = blob);
        HTMLAnchorElement.prototype.click = async function () { resolve([this.download, await file.text()]); };
        document.querySelector('button[data-name="fig-6"]').click();
    })"""

[<Tests>]
let tests =
    testList
        "Teaching.figures"
        [ test "all ten figures draw offline, say that they are stand-ins, and say so when saved" {
              withTempFolder (fun folder ->
                  Browser.visit (Teaching.figures folder) (fun page ->
                      Expect.sequenceEqual (standIns page) [ for figure in 1..10 -> $"{figure}" ] "stand-ins"
                      Expect.isEmpty (Browser.collisions page) "labels that collide"
                      Expect.isEmpty (Browser.evaluate<string array> page cutOff) "labels that are cut off"

                      Browser.evaluate<string> page "document.body.innerText"
                      |> expectMentions [ "Table 1."; "1,200"; "Table 2."; "37,950"; "37,960"; "15,676" ]

                      let file = Browser.evaluate<string array> page saved
                      Expect.equal file[0] "fig-6.svg" "the name"
                      expectMentions [ "<svg"; "Fig. 6."; "Stand-in"; "T8" ] file[1]))
          }

          test "a teacher's case is no stand-in and its names stay text, but a copy of the stand-in is one" {
              withTempFolder (fun folder ->
                  let copy = Case.load (inRepo "notebooks/cases/paper-1")

                  Browser.visit (Teaching.figuresWith copy (Systems.hostile ()) folder) (fun page ->
                      Expect.sequenceEqual (standIns page) [ "1"; "2"; "3"; "4"; "6"; "7"; "8" ] "stand-ins"
                      Expect.stringContains (titles page).[8] $"Drawn from the case {Systems.markup}." "Fig. 9"
                      Expect.equal (Browser.evaluate page "document.querySelectorAll('img, image').length") 0 "images"))
          }

          test "more staircases than one picture holds get several" {
              withTempFolder (fun folder ->
                  let many = Systems.mesh 4

                  let page =
                      File.ReadAllText(Teaching.figuresWith many (Case.sample "paper-2") folder)

                  Expect.isGreaterThan many.Staircases.Count 16 "staircases"
                  expectMentions [ "Fig. 7a."; "Fig. 7b."; "Fig. 10." ] page)
          }

          test "the page and a plan share a folder, and a page of the teacher's is kept" {
              withTempFolder (fun folder ->
                  let page = Teaching.figures folder
                  let garver = inRepo "notebooks/cases/garver"
                  Expect.equal (run [ "solve"; garver; "--method"; "iterate"; "--out"; folder ]).Status 0 "solve"
                  Expect.isTrue (File.Exists page) "the page after a solve"
                  Expect.equal (run [ "figures"; folder; "--example-1"; garver ]).Status 0 "a second page"
                  Expect.stringContains (File.ReadAllText page) "Drawn from the case garver." "the second page"
                  File.WriteAllText(page, "mine")
                  Expect.equal (run [ "figures"; folder ]).Status 2 "over the teacher's page"
                  Expect.equal (File.ReadAllText page) "mine" "the teacher's page")
          }

          test "the manual's commands write the files that it names" {
              withTempFolder (fun folder ->
                  let script =
                      (File.ReadAllText(inRepo "docs/teaching.md")).Split("```").[1].Substring "sh".Length

                  Planner.Tests.Cli.ProcessTests.bash folder script |> ignore

                  for file in [ "class/figures.html"; "class/answer-1-30.html"; "example-1.xlsx" ] do
                      Expect.isTrue (File.Exists(Path.Combine(folder, file))) file)
          }

          test "a case with no plan is refused by its example's number" {
              withTempFolder (fun folder ->
                  let sound = Case.sample "garver"

                  expectRefused [ "Example 2, garver"; "No plan exists" ] (fun () ->
                      Teaching.figuresWith sound (Case.scaleLoad 10.0 sound) folder))
          } ]
