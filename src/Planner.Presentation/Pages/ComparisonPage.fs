/// Several plans side by side, on a page.
module internal Planner.Pages.ComparisonPage

open Planner
open Planner.Drawing
open Planner.Formats
open Planner.Wording

/// Without a case there is no diagram.
let write (case: Case option) (comparison: Comparison) : string =
    [ if case.IsSome then
          Html.assets ()
      else
          $"""<style>{Html.own "values.css"}</style>"""
      "<h1>Plans compared</h1>"
      $"<p>{escape (string<Comparison> comparison)}.</p>"
      Decision.list "warnings" comparison.Notes
      "<h2>Costs</h2>"
      Html.sheet 200 (ComparisonTables.Costs comparison)
      "<h2>Builds, in MW</h2>"
      Html.sheet 5000 (ComparisonTables.Builds comparison)
      for each in Option.toList case do
          "<h2>Diagram</h2>"
          Html.chart (Situations.ofComparison each comparison)
      "<h2>Greatest flows, in MW</h2>"
      Html.sheet 1000 (ComparisonTables.Flows comparison)
      Html.tableControls () ]
    |> String.concat "\n"
    |> Html.page "Plans compared"
