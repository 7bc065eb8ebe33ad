/// Reads a Deedle frame of any key and column types as plain cells.
module internal Planner.Cells

open Deedle

/// The top of a frame. A missing value is null.
type Grid =
    { Columns: obj array
      Keys: obj array
      Rows: obj array array
      RowCount: int }

let read (limit: int) (frame: IFrame) : Grid =
    frame.Apply
        { new IFrameOperation<Grid> with
            member _.Invoke(typed: Frame<'Row, 'Column>) =
                let columns =
                    typed.ColumnKeys |> Seq.map (fun key -> typed.GetColumn<obj> key) |> Array.ofSeq

                let keys = typed.RowKeys |> Seq.truncate limit |> Seq.map box |> Array.ofSeq

                { Columns = typed.ColumnKeys |> Seq.map box |> Array.ofSeq
                  Keys = keys
                  Rows =
                    Array.init keys.Length (fun row ->
                        columns |> Array.map (fun column -> column.TryGetAt(row).ValueOrDefault))
                  RowCount = typed.RowCount } }
