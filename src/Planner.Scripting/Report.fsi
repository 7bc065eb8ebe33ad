namespace Planner

/// A plan as files to keep or pass on.
[<RequireQualifiedAccess>]
module Report =
    /// Writes plan.json, the plan's CSV tables, plan.xlsx and report.html, a page that needs no network, and returns
    /// the
    /// page's path. Where no plan exists, they show the bottleneck. They take the place of an earlier run's files.
    /// If one would replace a file that Planner did not write, or that has been edited, nothing is written.
    [<CompiledName "Save">]
    val save: folder: string -> case: Case -> plan: Plan -> string

    /// The same with the reason for each build, explanation.json and any cheaper plan that came up.
    [<CompiledName "SaveExplained">]
    val saveExplained: folder: string -> case: Case -> plan: Plan -> explanation: Explanation -> string

    /// Writes comparison.html, and returns its path.
    [<CompiledName "SaveComparison">]
    val saveComparison: folder: string -> case: Case -> comparison: Comparison -> string

    /// Writes all that follows plan.json, and returns the page's path.
    [<CompiledName "Complete">]
    val internal complete: folder: Formats.PlanFolder -> case: Case -> plan: Plan -> explanation: Explanation -> string
