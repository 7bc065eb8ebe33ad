namespace Planner

open System
open System.Collections.Concurrent
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks
open Deedle
open Planner.Hosting

[<RequireQualifiedAccess>]
module Sweep =
    /// The runs share the cores, unless the caller has chosen a thread count.
    let private sharing (runs: int) (options: SolveOptions) : SolveOptions =
        SolveOptions(
            Method = options.Method,
            Iteration = options.Iteration,
            Seconds = options.Seconds,
            Seed = options.Seed,
            Physics = options.Physics,
            NMinusOne = options.NMinusOne,
            Security = options.Security,
            SkipRadial = options.SkipRadial,
            Threads = options.Threads.GetValueOrDefault(max 1 (Environment.ProcessorCount / runs))
        )

    let run (setUp: 'Key -> Case * SolveOptions) (keys: 'Key seq) : Frame<'Key, string> =
        let rows = keys |> Seq.distinct |> Array.ofSeq

        // Rows that an interrupt keeps from starting stay "unknown".
        let plans = Array.create rows.Length (Plan())
        let finished = ref 0

        Host.watch (fun watched ->
            let solve (row: int) =
                if not watched.Interrupt.IsCancellationRequested then
                    let case, options = setUp rows[row]
                    plans[row] <- Planning.Solve(case, sharing rows.Length options, null, watched.Interrupt)
                    watched.Report $"{Interlocked.Increment &finished.contents} of {rows.Length} solved"

            // Runs differ widely in length, so each core takes one at a time.
            let queue =
                Partitioner.Create(seq { 0 .. rows.Length - 1 }, EnumerablePartitionerOptions.NoBuffering)

            try
                Parallel.ForEach(queue, ParallelOptions(MaxDegreeOfParallelism = Environment.ProcessorCount), solve)
                |> ignore
            with :? AggregateException as failure ->
                ExceptionDispatchInfo.Throw failure.InnerExceptions[0])

        Frames.plans (Array.zip rows plans)
