namespace Planner

open Deedle

/// Many cases or settings at once.
[<RequireQualifiedAccess>]
module Sweep =
    /// Solves the case and options that `setUp` gives for each key, on all cores, and returns the columns of
    /// Frames.plans with a row for each distinct key, in order. A case with no plan gets a row that says so.
    val run: setUp: ('Key -> Case * SolveOptions) -> keys: 'Key seq -> Frame<'Key, string> when 'Key: equality
