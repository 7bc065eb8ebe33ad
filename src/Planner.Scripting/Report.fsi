namespace Planner

/// A plan as files to keep or pass on.
[<RequireQualifiedAccess>]
module Report =
    /// Writes plan.json, the plan's CSV tables and report.html, a page that needs no network, and returns the
    /// page's path. Where no plan exists, they show the bottleneck.
    [<CompiledName "Save">]
    val save: folder: string -> case: Case -> plan: Plan -> string
