module internal Planner.AssemblyInfo

open System.Runtime.CompilerServices

[<assembly: InternalsVisibleTo("Planner.Interactive")>]
[<assembly: InternalsVisibleTo("Planner.Tests")>]
do ()
