/// Writes files atomically, and never over one that the reader has made or changed.
module Planner.Notebooks.Folder

open System.IO
open System.Text
open Planner.Formats

/// A folder has one record of its files, and notebooks are exported side by side.
let private record = obj ()

/// It raises if a file is in the way. `isOurs` is asked about files that are not on record.
let write (folder: string) (isOurs: string -> bool) (files: (string * string) list) : unit =
    let contents =
        [| for name, text in files -> struct (name, Encoding.UTF8.GetBytes text) |]

    lock record (fun () -> OutputFolder(folder, List.map fst files, isOurs).Write(contents, []))

/// Writes the files that are missing or still as they were written. It returns the paths of those that differ and
/// were left alone.
let refresh (folder: string) (files: (string * byte array) list) : string list =
    let target = OutputFolder(folder, List.map fst files, fun _ -> false)

    let isFree (name: string, bytes: byte array) =
        let path = Path.Combine(folder, name)

        not (Path.Exists path)
        || Seq.contains name target.Own
        || File.Exists path && File.ReadAllBytes path = bytes

    let free, kept = List.partition isFree files
    target.Write([| for name, bytes in free -> struct (name, bytes) |], [])
    [ for name, _ in kept -> Path.Combine(folder, name) ]
