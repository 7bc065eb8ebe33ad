namespace Planner

/// Brief text for the values of this library. The package makes `dotnet fsi` print them this way.
[<RequireQualifiedAccess>]
module Display =
    /// A few lines for a case, a result, a frame or a chart, and None for anything else.
    val tryText: value: obj -> string option
