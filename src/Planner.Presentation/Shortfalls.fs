/// The decomposition's shortfalls, arranged for a table or a chart.
module internal Planner.Shortfalls

open System.Collections.Generic

/// For each period, the MW unserved in its worst snapshot, by round number.
let byPeriod (relaxation: Relaxation) : (string * IDictionary<int, float>) list =
    let worst (period: string) (round: DecompositionRound) =
        round.Shortfalls
        |> Seq.fold
            (fun most each ->
                if each.Period = period then
                    max most each.Unserved
                else
                    most)
            0.0

    [ for period in
          relaxation.Rounds
          |> Seq.collect _.Shortfalls
          |> Seq.map _.Period
          |> Seq.distinct -> period, dict [ for round in relaxation.Rounds -> round.Number, worst period round ] ]
