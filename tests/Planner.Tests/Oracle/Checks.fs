/// Assertions that the engine's tests share, and the loop over seeds.
module Planner.Tests.Oracle.Checks

open System
open Expecto
open Planner
open Planner.Formats
open Planner.Tests
open Planner.Tests.Oracle.BruteForce

let private slack (value: float) =
    if Double.IsFinite value then
        2e-6 * (1.0 + abs value)
    else
        0.0

let near (actual: float) (expected: float) (what: string) : unit =
    if not (actual = expected || abs (actual - expected) <= slack expected) then
        failtest $"{what}: expected {expected}, but it is {actual}"

let atMost (actual: float) (limit: float) (what: string) : unit =
    if actual > limit + slack limit || Double.IsNaN actual || Double.IsNaN limit then
        failtest $"{what}: {actual} is above {limit}"

/// The error that an action must raise.
let raised<'Error when 'Error :> exn> (action: unit -> obj) : 'Error =
    let outcome =
        try
            Choice1Of2(action ())
        with :? 'Error as error ->
            Choice2Of2 error

    match outcome with
    | Choice1Of2 result -> failtest $"Expected a {typeof<'Error>.Name}, but got {result}"
    | Choice2Of2 error -> error

/// Reports each value at once, on the thread that has it.
let observer (action: 'T -> unit) : IProgress<'T> =
    { new IProgress<'T> with
        member _.Report value = action value }

/// PLANNER_SEEDS multiplies the number of random cases, for a longer hunt.
let moreSeeds: int =
    Environment.GetEnvironmentVariable "PLANNER_SEEDS"
    |> Option.ofObj
    |> Option.fold (fun _ -> int) 1

/// Runs a check for seeds from 1.
let forSeeds (count: int) (check: int -> unit) : unit =
    let failure seed =
        try
            check seed
            None
        with error ->
            Some
                $"""Seed {seed}: {if error :? AssertException then
                                      error.Message
                                  else
                                      string<exn> error}"""

    match
        seq { 1 .. count * moreSeeds }
        |> Seq.choose failure
        |> Seq.truncate 5
        |> List.ofSeq
    with
    | [] -> ()
    | failures -> failtest (String.concat "\n" failures)

/// Runs a check on random cases, and saves each one that fails under artifacts/faults.
let forCases (count: int) (shape: RandomCases.Shape) (check: Case -> unit) : unit =
    forSeeds count (fun seed ->
        let case = RandomCases.create shape seed

        try
            check case
        with error ->
            let folder =
                Support.inRepo $"artifacts/faults/{case.Name}-{case.Lines.Count}-{case.Steps.Count}"

            CaseFile.Save(case, folder, true)

            failtest
                $"""{folder}: {if error :? AssertException then
                                   error.Message
                               else
                                   string<exn> error}""")

let options (method: Method) (rules: Rules) : SolveOptions =
    SolveOptions(Method = method, Physics = rules.Physics, NMinusOne = rules.NMinusOne, Threads = 1)

let solve (method: Method) (rules: Rules) (case: Case) : Plan =
    Planning.Solve(case, options method rules)

let hasPlan (case: Case) : bool =
    (solve Method.Iterate transport case).Status <> PlanStatus.Infeasible

/// Each build as its element, period and number of steps, sorted.
let summary (builds: Build seq) : (string * string * int) list =
    List.sort [ for build in builds -> build.Element, build.Period, build.Steps ]

/// Holds a plan to everything that it states, by the oracle alone.
let audit (case: Case) (plan: Plan) : unit =
    let rules =
        { Physics = plan.Physics
          NMinusOne = plan.NMinusOne }

    let costs = plan.Costs
    near plan.Cost (costOf rules case plan.Builds) "the cost of the builds and of running the grid"
    near costs.Construction (plan.Builds |> Seq.sumBy _.Cost) "the construction cost"
    near (costs.Construction + costs.Generation + costs.Carriage + costs.UnservedLoad) plan.Cost "the sum of the parts"
    atMost plan.LowerBound plan.Cost "the bound"
    let moments = Tables.allMoments case
    Expect.equal plan.Operations.Count moments.Length "one operation for each period and snapshot"

    let total (rates: Tables.Moment -> (string * float) list) (powers: Operation -> Power seq) =
        Seq.zip moments plan.Operations
        |> Seq.sumBy (fun (moment, operation) ->
            let rate = dict (rates moment)

            Tables.weight case moment
            * (powers operation |> Seq.sumBy (fun each -> rate[each.Name] * abs each.Value)))

    let about actual expected what =
        Expect.floatClose { absolute = 1e-3; relative = 1e-6 } actual expected what

    let plants moment =
        [ for row in Tables.plantsAt case moment -> row.Name, row.MarginalCost ]

    let lines _ =
        [ for row in case.Lines -> row.Name, row.FlowCost ]

    let loads moment =
        [ for row in Tables.loadsAt case moment -> row.Name, row.ShedCost.GetValueOrDefault() ]

    about costs.Generation (total plants (fun operation -> operation.Dispatch)) "the cost of the dispatch"
    about costs.Carriage (total lines (fun operation -> operation.Flows)) "the cost of the flows"
    about costs.UnservedLoad (total loads (fun operation -> operation.Unserved)) "the cost of unserved load"

    for moment, operation in Seq.zip moments plan.Operations do
        let state = Operating.after case plan.Physics plan.Builds moment

        Expect.isSome
            (Operating.minimise (Operating.Reported operation) state)
            $"the flows of {operation.Period}, {operation.Snapshot} balance, fit and obey the physics"

/// Whatever a run has claimed on its way must agree with the true optimum.
let private brackets (best: float) (case: Case) (plan: Plan) : unit =
    Expect.isFalse (plan.Status = PlanStatus.Infeasible && best < infinity) $"{plan.Method} denies a plan of {best}"

    for point in Seq.append plan.History [ Progress(0.0, plan.Cost, plan.LowerBound) ] do
        atMost point.LowerBound best $"a bound by {plan.Method}"
        atMost best point.Cost $"the optimum against a cost by {plan.Method}"

    if plan.Cost < infinity then
        audit case plan

let private proves (best: float) (case: Case) (plan: Plan) : unit =
    brackets best case plan
    near plan.Cost best $"the cost by {plan.Method}"

    let status =
        if best = infinity then
            PlanStatus.Infeasible
        else
            PlanStatus.Optimal

    Expect.equal plan.Status status $"the status by {plan.Method}, with a bound of {plan.LowerBound}"

/// Both methods must find and prove what brute force finds, or else prove that there is no plan.
let matchesBruteForce (rules: Rules) (case: Case) : unit =
    let best = optimum rules case
    proves best case (solve Method.Search rules case)
    proves best case (solve Method.Exact rules case)

let matchesPlainProgram (rules: Rules) (case: Case) : unit =
    if IntegerProgram.covers rules case then
        let best = IntegerProgram.optimum rules case
        brackets best case (solve Method.Search rules case)
        proves best case (solve Method.Exact rules case)
