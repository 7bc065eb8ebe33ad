module Planner.Tests.Model.SnapshotTests

open System
open Expecto
open Planner
open Planner.Engine.Network
open Planner.Benchmarks

/// The bytes allocated in laying a case out by snapshot: a measure of work that, unlike time, is repeatable.
let private work (hours: int) : float =
    let case = HourlyLoads.Of(Case.sample "garver", hours, 1)
    let before = GC.GetAllocatedBytesForCurrentThread()
    Expect.hasLength (Grid case).Conditions hours "the conditions"
    float (GC.GetAllocatedBytesForCurrentThread() - before)

[<Tests>]
let tests =
    testList
        "Engine.Snapshots"
        [ test "ten times the snapshots are at most eleven times the work" {
              let tenth = work 200
              Expect.isLessThan (work 2000) (11.0 * tenth) "the bytes"
          } ]
