namespace Planner

open Planner.Formats
open Planner.Pages

[<RequireQualifiedAccess>]
module Report =
    [<CompiledName "Complete">]
    let internal complete (folder: PlanFolder) (case: Case) (plan: Plan) (explanation: Explanation) : string =
        let report = PlanReport(case, plan, explanation)
        folder.SaveTables report.Plan |> ignore
        folder.SaveFindings report
        folder.SavePage(ReportPage.write report)

    [<CompiledName "SaveExplained">]
    let saveExplained (folder: string) (case: Case) (plan: Plan) (explanation: Explanation) : string =
        let target = PlanFolder folder
        target.Claim(plan, not (isNull explanation))
        target.Begin plan
        complete target case plan explanation

    [<CompiledName "Save">]
    let save (folder: string) (case: Case) (plan: Plan) : string = saveExplained folder case plan null

    [<CompiledName "SaveComparison">]
    let saveComparison (folder: string) (case: Case) (comparison: Comparison) : string =
        ComparisonFiles.Save(folder, [], fun () -> ComparisonPage.write (Some case) comparison)
