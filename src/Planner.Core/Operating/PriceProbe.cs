using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Finds the buses at which other prices would prove a program's dispatch just as well. It moves all demands a little,
/// one way and then the other, which takes the prices to opposite corners of all that are possible.
/// </summary>
internal sealed class PriceProbe(DcNetwork layout)
{
    private readonly ShiftFactorSimplex moved = new(layout.Network);

    public bool[] Ambiguous(ShiftFactorSimplex solved, CancellationToken token)
    {
        var (places, found) = (layout.Network.Places, new bool[layout.Grid.Case.Buses.Count]);
        var noise = 1e-8 * Math.Max(Dense.Largest(solved.Prices), Dense.Largest(solved.Costs) / 100);
        bool Mark(Func<int, bool> where)
        {
            var fresh = Enumerable.Range(0, found.Length).Where(bus => !found[bus] && where(places[bus])).ToList();
            fresh.ForEach(bus => found[bus] = true);
            return fresh.Count > 0;
        }

        foreach (var sign in (ReadOnlySpan<int>)[1, -1])
        {
            for (
                var (tries, size) = (0, SearchParameters.Probe);
                tries < SearchParameters.MostProbes && size > 10;
                tries++
            )
            {
                moved.CopyFrom(solved, withSolution: true);
                for (var bus = 0; bus < found.Length; bus++)
                {
                    var draw = (2 * Hashing.Uniform(1, bus)) - 1;
                    moved.Demands[places[bus]] += found[bus]
                        ? 0
                        : sign * size * solved.Tolerance * (draw + Math.Sign(draw));
                }

                var outcome = moved.Solve(token);
                if (outcome == Outcome.Optimal && !Proves(solved, noise))
                {
                    size /= 10;
                }
                else if (outcome == Outcome.Optimal)
                {
                    Mark(node => Math.Abs(moved.Prices[node] - solved.Prices[node]) > noise);
                    break;
                }
                else if (outcome != Outcome.Infeasible || !Mark(node => Math.Abs(moved.Prices[node]) > 1e-6))
                {
                    // Otherwise those buses' prices have no bound, and the rest are tried without them.
                    break;
                }
            }
        }

        return found;
    }

    /// <summary>Complementary slackness: whatever has a price after the move was at that limit before it.</summary>
    private bool Proves(ShiftFactorSimplex solved, double noise) =>
        Enumerable
            .Range(0, moved.Basis.End)
            .All(at =>
                Math.Abs(moved.ReducedCost(at)) <= noise
                || Math.Abs(moved.Values[at] - solved.Values[at]) <= 10 * solved.Tolerance
            );
}
