module Planner.Tests.Packages.InterruptTests

open System
open System.Threading.Tasks
open Expecto
open Microsoft.DotNet.Interactive
open Microsoft.DotNet.Interactive.Commands
open Microsoft.DotNet.Interactive.Events
open Planner
open Planner.Tests.Scripting

/// A kernel whose every cell does the same work.
type private WorkingKernel(work: unit -> unit) =
    inherit Kernel("working")

    interface IKernelCommandHandler<SubmitCode> with
        member _.HandleAsync(_, _) = Task.Run work

[<Tests>]
let tests =
    test "Notebooks.a long run shows progress, and the interrupt stops it with its best plan" {
        let case = Systems.mesh 25
        let outcome = TaskCompletionSource<Result<Plan, Plan>>()

        use kernel =
            new WorkingKernel(fun () ->
                outcome.SetResult(Plan.trySolveWith (SolveOptions(Method = Method.Exact, Threads = 1)) case))

        (Interactive.KernelExtension() :> IKernelExtension).OnLoadAsync(kernel).Wait()
        let progress = TaskCompletionSource<string>()

        use _ =
            kernel.KernelEvents.Subscribe(fun (event: KernelEvent) ->
                match event with
                | :? DisplayEvent as shown ->
                    for value in shown.FormattedValues do
                        if value.Value.Contains "cost" then
                            progress.TrySetResult value.Value |> ignore
                | _ -> ())

        let patience = TimeSpan.FromMinutes 2.0
        kernel.SendAsync(SubmitCode "solve") |> ignore
        let shown = progress.Task.Wait patience
        kernel.SendAsync(Cancel()) |> ignore
        Expect.isTrue shown "progress is shown"
        Expect.isTrue (outcome.Task.Wait patience) "the run ends"
        let plan = Expect.wantOk outcome.Task.Result "a plan"
        Expect.equal plan.Status PlanStatus.Feasible "it was stopped before the proof"
        Expect.isTrue (Plan.verify case plan).Holds "it holds"
    }
