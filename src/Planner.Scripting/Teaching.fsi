namespace Planner

open Deedle

/// Pages for a class, and the means to check the printed paper. No file of yours is ever replaced.
[<RequireQualifiedAccess>]
module Teaching =
    /// Writes figures.html, our counterparts of the paper's Figs. 1–10 and Tables 1–2, and returns its path.
    [<CompiledName "Figures">]
    val figures: folder: string -> string

    /// The same page, with your own cases in place of the stand-ins for the two examples.
    [<CompiledName "FiguresWith">]
    val figuresWith: first: Case -> second: Case -> folder: string -> string

    /// Writes the sheets of `Case.exercise` for `count` seeds from `seed` on, and their worked answers in another file.
    /// Returns the two paths.
    [<CompiledName "Exercises">]
    val exercises: seed: int -> count: int -> folder: string -> string * string

    /// Writes a workbook into which to type the figures of the printed paper's example 1 or 2.
    [<CompiledName "Workbook">]
    val workbook: example: int -> path: string -> unit

    /// Each printed result of example 1 or 2 beside what the case gives, under the reading of Eq. 9 that fits best.
    [<CompiledName "Reproduce">]
    val reproduce: example: int -> case: Case -> Frame<int, string>
