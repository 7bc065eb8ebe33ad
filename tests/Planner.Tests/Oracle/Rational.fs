/// Linear programs in exact arithmetic, for cases whose numbers are too far apart for any solver's tolerances.
module Planner.Tests.Oracle.Rational

open System.Numerics

[<Struct>]
type Fraction =
    { Top: bigint
      Bottom: bigint }

    static member Of(top: bigint, bottom: bigint) : Fraction =
        let common = BigInteger.GreatestCommonDivisor(top, bottom) * bigint bottom.Sign

        { Top = top / common
          Bottom = bottom / common }

    static member Zero: Fraction = { Top = 0I; Bottom = 1I }

    static member (+)(a: Fraction, b: Fraction) : Fraction =
        Fraction.Of(a.Top * b.Bottom + b.Top * a.Bottom, a.Bottom * b.Bottom)

    static member (~-)(a: Fraction) : Fraction = { a with Top = -a.Top }
    static member (-)(a: Fraction, b: Fraction) : Fraction = a + -b

    static member (*)(a: Fraction, b: Fraction) : Fraction =
        Fraction.Of(a.Top * b.Top, a.Bottom * b.Bottom)

    static member (/)(a: Fraction, b: Fraction) : Fraction =
        Fraction.Of(a.Top * b.Bottom, a.Bottom * b.Top)

    member this.Sign: int = this.Top.Sign
    member this.Float: float = float (this.Top * pown 10I 40 / this.Bottom) / 1e40

/// The decimal that was meant, not its nearest binary.
let exactly (value: float) : Fraction =
    let digits = decimal value
    let scale = pown 10I (int digits.Scale)
    Fraction.Of(bigint (digits * decimal scale), scale)

let private pivot (table: Fraction array array) (row: int) (column: int) =
    table[row] <- table[row] |> Array.map (fun cell -> cell / table[row][column])

    let used =
        table[row] |> Array.indexed |> Array.filter (fun (_, cell) -> cell.Sign <> 0)

    for index, other in Array.indexed table do
        let factor = other[column]

        if index <> row && factor.Sign <> 0 then
            for at, cell in used do
                other[at] <- other[at] - factor * cell

/// Minimises costs · x over x ≥ 0 with each row's terms summing to at most its limit; None if there is no such x.
/// The costs are made non-negative for a dual simplex to find a point, and a primal one finishes. Both use Bland's rule.
let minimum (costs: Fraction array) (rows: ((int * Fraction) list * Fraction) array) : Fraction option =
    let height, last = rows.Length, costs.Length + rows.Length

    let line (terms: (int * Fraction) list) (limit: Fraction) =
        let cells = Array.create (last + 1) Fraction.Zero
        terms |> List.iter (fun (at, factor) -> cells[at] <- cells[at] + factor)
        cells[last] <- limit
        cells

    let priced = List.ofArray (Array.indexed costs)

    let table =
        [| for index, (terms, limit) in Array.indexed rows -> line ((costs.Length + index, exactly 1.0) :: terms) limit
           yield line (priced |> List.filter (fun (_, cost) -> cost.Sign > 0)) Fraction.Zero
           yield line priced Fraction.Zero |]

    let basics = Array.init height (fun row -> costs.Length + row)

    let byBasic () =
        List.sortBy (Array.get basics) [ 0 .. height - 1 ]

    let least (ratios: (int * Fraction) list) =
        ratios
        |> List.reduce (fun a b -> if (snd b - snd a).Sign < 0 then b else a)
        |> fst

    let exchange row column =
        pivot table row column
        basics[row] <- column

    let negativeRow () =
        byBasic () |> List.tryFind (fun row -> table[row].[last].Sign < 0)

    let dualStep row =
        let ratios =
            [ for at in 0 .. last - 1 do
                  if table[row].[at].Sign < 0 then
                      at, -table[height].[at] / table[row].[at] ]

        if not ratios.IsEmpty then
            exchange row (least ratios)

        not ratios.IsEmpty

    let primalStep column =
        let ratios =
            [ for row in byBasic () do
                  if table[row].[column].Sign > 0 then
                      row, table[row].[last] / table[row].[column] ]

        exchange (least ratios) column
        true

    while Option.exists dualStep (negativeRow ()) do
        ()

    if (negativeRow ()).IsSome then
        None
    else
        while [ 0 .. last - 1 ]
              |> List.tryFind (fun at -> table[height + 1].[at].Sign < 0)
              |> Option.exists primalStep do
            ()

        Some -table[height + 1].[last]
