namespace Planner.Hosting

open System
open System.Threading

/// One call into the engine, as the program around the script sees it.
type internal IRun =
    inherit IDisposable

    /// Set when the user asks to stop.
    abstract Interrupt: CancellationToken

    /// Says how far the call has come. Any thread may call it.
    abstract Report: status: string -> unit

/// Where a notebook plugs in its interrupt and its progress line. A plain script has neither.
module internal Host =
    let private unwatched () =
        { new IRun with
            member _.Interrupt = CancellationToken.None
            member _.Report _ = ()
            member _.Dispose() = () }

    let mutable private start = Func<IRun> unwatched

    let attach (host: Func<IRun>) : unit = start <- host

    let watch (work: IRun -> 'T) : 'T =
        use run = start.Invoke()
        work run

    let progress (run: IRun) (describe: 'T -> string) : IProgress<'T> =
        { new IProgress<'T> with
            member _.Report value = run.Report(describe value) }
