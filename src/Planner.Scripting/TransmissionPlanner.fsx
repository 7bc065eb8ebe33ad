// F# Interactive loads this script along with the package, so that values print briefly.
module TransmissionPlanner

// It indents only the first line of a value.
fsi.AddPrinter(fun (value: obj) ->
    Planner.Display.tryText value
    |> Option.map _.Replace("\n", "\n  ")
    |> Option.toObj)
