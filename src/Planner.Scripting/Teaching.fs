namespace Planner

open Deedle
open Planner.Formats
open Planner.Hosting
open Planner.Pages

[<RequireQualifiedAccess>]
module Teaching =
    [<CompiledName "FiguresWith">]
    let figuresWith (first: Case) (second: Case) (folder: string) : string =
        let page = Host.watch (fun run -> FiguresPage.write first second run.Interrupt)
        TeachingFiles.SavePages(folder, [ struct ("figures.html", page) ])[0]

    [<CompiledName "Figures">]
    let figures (folder: string) : string =
        figuresWith (Paper.Example(1).StandIn()) (Paper.Example(2).StandIn()) folder

    [<CompiledName "Exercises">]
    let exercises (seed: int) (count: int) (folder: string) : string * string =
        let paths = TeachingFiles.SavePages(folder, ExercisePages.write seed count)
        paths[0], paths[1]

    [<CompiledName "Workbook">]
    let workbook (example: int) (path: string) : unit =
        TeachingFiles.SaveWorkbook(example, path)

    [<CompiledName "Reproduce">]
    let reproduce (example: int) (case: Case) : Frame<int, string> =
        Host.watch (fun run -> Reproduction.Of(example, case, run.Interrupt))
        |> Tabulation.reproduction
