module internal Planner.AssemblyInfo

open System.Runtime.CompilerServices

[<assembly: InternalsVisibleTo("planner")>]
[<assembly: InternalsVisibleTo("Planner.Interactive")>]
[<assembly: InternalsVisibleTo("Planner.Notebooks")>]
[<assembly: InternalsVisibleTo("Planner.Tests")>]
do ()
