namespace Planner

open System
open System.Collections.Generic
open Deedle
open Planner.Formats
open Planner.Hosting

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Case =
    let private warned (loaded: LoadedCase) : Case =
        for warning in loaded.Warnings do
            Console.Error.WriteLine $"warning: {warning}"

        loaded.Case

    let sample (name: string) : Case = Samples.Load name

    let synthetic (buses: int) (seed: int) : Case = SyntheticGrid.Generate(buses, 1, seed)

    let exercise (seed: int) : Case = Exercise.Generate seed

    let loadWith (options: ReadOptions) (path: string) : Case = warned (CaseFile.Load(path, options))

    let load (path: string) : Case = loadWith (ReadOptions()) path

    let save (path: string) (case: Case) : unit = CaseFile.Save(case, path)

    let template (rules: SolveOptions) (path: string) (case: Case) : int =
        Host.watch (fun run -> GridFile.Template(case, path, rules, run.Interrupt))

    let ofFrames (name: string) (frames: (string * Frame<'Row, string>) seq) : Case =
        let table (title: string, frame: Frame<'Row, string>) =
            let rows =
                (Cells.read Int32.MaxValue frame).Rows
                |> Array.map (fun row -> row :> IReadOnlyList<obj>)

            Table(title, Array.ofSeq frame.ColumnKeys, rows)

        warned (CaseFile.FromTables(Seq.map table frames, name))

    let toFrames (case: Case) : Map<string, Frame<int, string>> = Tabulation.caseTables case

    let adequacy (case: Case) : Adequacy = Adequacy.Of case

    let check (rules: SolveOptions) (case: Case) : Verification =
        Host.watch (fun run -> Verification.OfStandingGrid(case, rules, run.Interrupt))

    let extendedNetwork (case: Case) : ExtendedNetwork = ExtendedNetwork.Of case

    let extendedNetworkAt (period: string) (snapshot: string) (case: Case) : ExtendedNetwork =
        ExtendedNetwork.Of(case, period, snapshot)

    let relax (case: Case) : Relaxation =
        let describe (round: DecompositionRound) =
            $"round {round.Number}, master value {Wording.number round.MasterValue}"

        Host.watch (fun run -> Relaxation.Of(case, Nullable(), Host.progress run describe, run.Interrupt))

    let blockMatrix (case: Case) : BlockMatrix = BlockMatrix.Of case

    let scaleLoad (factor: float) (case: Case) : Case = case.ScaleLoad factor

    let without (element: string) (case: Case) : Case = case.Without element

    let withLine (line: Line) (case: Case) : Case = case.WithLine line

    let withStaircase (element: string) (steps: (float * float) seq) (case: Case) : Case =
        case.WithStaircase(element, steps |> Seq.map (fun (capacity, cost) -> struct (capacity, cost)))

    let withParallelCircuits (count: int) (price: Line -> float) (case: Case) : Case =
        case.WithParallelCircuits(count, price)

    let withShedCost (cost: float) (case: Case) : Case = case.WithShedCost cost

    let withDiscountRate (rate: float) (case: Case) : Case =
        case.WithSettings(
            CaseSettings(DiscountRate = rate, Currency = case.Settings.Currency, BaseMva = case.Settings.BaseMva)
        )

    let withRules (rules: ProjectRule seq) (case: Case) : Case = case.WithRules rules

    let withLimits (limits: SystemLimit seq) (case: Case) : Case = case.WithLimits limits

    let withOutages (outages: OutageRow seq) (case: Case) : Case = case.WithOutages outages

    let withStore (store: Store) (case: Case) : Case = case.WithStore store

    let inScenario (scenario: string) (case: Case) : Case = case.InScenario scenario

    let cluster (days: int) (case: Case) : Case = case.Cluster days

    let labelling (network: ExtendedNetwork) : FlowPaths =
        Host.watch (fun run -> FlowPaths.Labelling(network, run.Interrupt))
