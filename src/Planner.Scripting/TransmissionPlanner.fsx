// F# Interactive loads this script along with the package, so that values print briefly.
module TransmissionPlanner

fsi.AddPrinter(fun (value: obj) -> Planner.Display.tryText value |> Option.toObj)
