module internal Planner.Presentation.AssemblyInfo

open System.Runtime.CompilerServices

[<assembly: InternalsVisibleTo("planner")>]
[<assembly: InternalsVisibleTo("Planner.Interactive")>]
[<assembly: InternalsVisibleTo("Planner.Notebooks")>]
[<assembly: InternalsVisibleTo("Planner.Scripting")>]
[<assembly: InternalsVisibleTo("Planner.Tests")>]
do ()
