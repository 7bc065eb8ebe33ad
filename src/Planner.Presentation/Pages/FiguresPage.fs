/// Our counterparts of the paper's figures and tables, under its numbers.
module internal Planner.Pages.FiguresPage

open System.Threading
open Plotly.NET
open Planner
open Planner.Drawing
open Planner.Formats
open Planner.Wording

let private standIn =
    "Stand-in: this system is Planner's own, not the one in the paper."

let private figure (label: string) (title: string) (origin: string) (shown: GenericChart) : string =
    let button (format: string) =
        $"""<button data-name="fig-{label}" data-format="{format}">Save as {format.ToUpperInvariant()}</button>"""

    Handout.together
        [ Html.chart (Plate.titled $"Fig. {label}. {title}" origin shown)
          $"""<div class="save">{button "svg"} {button "png"}</div>""" ]

let private tabled (title: string) (origin: string) (table: string) : string =
    Handout.together
        [ $"<b>{escape title}</b>"
          $"<div class=\"origin\">{escape origin}</div>"
          table ]

/// One figure, or its parts a, b and so on where one picture cannot hold every staircase, and their numbers.
let private staircases (label: string) (origin: string) (case: Case) : string list =
    let parts = StaircaseCharts.inParts case

    [ for index, part in List.indexed parts do
          let letter = if parts.Length > 1 then $"{char (int 'a' + index)}" else ""
          figure (label + letter) "What may be built, and at what cost" origin part
      tabled $"The steps of Fig. {label}" origin (Html.table 200 (Tabulation.staircases case)) ]

let private method () : string list =
    let case = Paper.IllustrationCase()
    let staircase = case.Staircases[0]
    let standing = (Iterate.First case).Elements[0].Standing

    [ figure "1" "A transmission system" standIn (Situations.ofLastPeriod case)
      figure "2" "The extended network of Fig. 1" standIn (NetworkChart.draw (ExtendedNetwork.Of case))
      figure "3" "A cost in proportion to the capacity added" standIn (CostCurves.proportional standing staircase)
      figure "4" "A staircase and its straight line" standIn (CostCurves.approximated standing staircase) ]

/// Where an example's data come from, and its iterations. A stand-in runs no further than the paper did.
let private run (number: int) (case: Case) (token: CancellationToken) : string * IterationTrace =
    let example = Paper.Example number

    let origin, options =
        if example.IsStandIn case then
            standIn, example.Options()
        else
            $"Drawn from the case {case.Name}.", IterationOptions(Beta = example.Beta)

    try
        origin, IterationTrace.Run(case, options, null, token)
    with :? NoPlanException as none ->
        raise (PlannerException($"Example {number}, {case.Name}: {none.Message}", none))

let private costs (trace: IterationTrace) : GenericChart =
    [ for iterate in trace.Iterates -> iterate.Number, iterate.Cost ]
    |> CostCharts.perIteration trace.Adopted.Case.Name (Some trace.Stop) trace.LowerBound

let write (first: Case) (second: Case) (token: CancellationToken) : string =
    let firstOrigin, firstTrace = run 1 first token
    let secondOrigin, secondTrace = run 2 second token
    let table frame = Html.table 200 frame

    Handout.page
        "The figures of Okada and Kawai (1969), redrawn"
        [ Html.assets ()
          $"""<script>{Html.own "saving.js"}</script>"""
          "<h1>The figures of Okada and Kawai (1969), redrawn</h1>"
          Handout.paragraph (
              "These counterparts are numbered as in the paper. Planner has only the paper's text, not its pictures. "
              + "The stand-ins for its examples were fitted to its results: they teach the method and validate nothing."
          )
          yield! method ()
          figure
              "5"
              "The coefficient matrix of Example 2's dual"
              secondOrigin
              (MatrixChart.draw (BlockMatrix.Of second))
          figure "6" "The system of Example 1" firstOrigin (Situations.ofLastPeriod first)
          yield! staircases "7" firstOrigin first
          Handout.together
              [ figure "8" "The cost of each iteration of Example 1" firstOrigin (costs firstTrace)
                tabled "The plans of Fig. 8" firstOrigin (table (Tabulation.iterations firstTrace)) ]
          figure "9" "The system of Example 2" secondOrigin (Situations.ofLastPeriod second)
          yield! staircases "10" secondOrigin second
          tabled "Table 1. The demands of Example 2, in MW" secondOrigin (table (Tabulation.demand second))
          tabled "Table 2. The iterations of Example 2" secondOrigin (table (Tabulation.iterations secondTrace)) ]
