namespace Planner

open Planner.Formats
open Planner.Pages

[<RequireQualifiedAccess>]
module Report =
    [<CompiledName "Complete">]
    let internal complete (folder: PlanFolder) (case: Case) (plan: Plan) : string =
        folder.SaveTables plan |> ignore
        folder.SavePage(ReportPage.write case plan)

    [<CompiledName "Save">]
    let save (folder: string) (case: Case) (plan: Plan) : string =
        let target = PlanFolder folder
        target.Claim plan
        target.Begin plan
        complete target case plan
