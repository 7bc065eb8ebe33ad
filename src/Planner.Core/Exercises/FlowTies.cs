namespace Planner.Engine.Exercises;

/// <summary>
/// A cheapest flow is the only one if moving power round any cycle costs something. Every cycle is tried, so this is
/// for exercises alone: a few buses with no limits, two-way lines and whole unit costs.
/// </summary>
internal static class FlowTies
{
    // No bus has an empty name.
    private const string Origin = "";

    public static bool Exist(Iterate iterate)
    {
        var moves = Moves(iterate).ToLookup(move => move.From);
        return moves.Any(start => Closes(start.Key, [], 0));

        bool Closes(string start, Move[] path, double cost) =>
            moves[path.Length == 0 ? start : path[^1].To]
                .Where(next => !Array.Exists(path, taken => taken.Element == next.Element || taken.To == next.To))
                .Any(next =>
                    next.To == start ? cost + next.Cost < 0.5 : Closes(start, [.. path, next], cost + next.Cost));
    }

    /// <summary>Each way in which one more MW can cross an element, and what that costs or saves.</summary>
    private static IEnumerable<Move> Moves(Iterate iterate)
    {
        var (system, operation) = (iterate.Case, iterate.Operations[0]);
        var flows = operation.Dispatch.Concat(operation.Flows).ToDictionary(power => power.Name, power => power.Value);
        return system
            .Generators.SelectMany(plant => Both(plant.Name, Origin, plant.Bus, plant.Capacity, isTwoWay: false))
            .Concat(system.Lines.SelectMany(line => Both(line.Name, line.From, line.To, line.Capacity, true)));

        IEnumerable<Move> Both(string element, string from, string to, double standing, bool isTwoWay)
        {
            var unitCost = iterate.Elements.FirstOrDefault(use => use.Element == element)?.UnitCost ?? 0;
            var offered = system.Steps.Where(row => row.Element == element).Sum(row => row.Count * row.Capacity);
            var (flow, most) = (flows[element], standing + offered);
            if (flow < most)
            {
                yield return new(element, from, to, Slope(flow));
            }

            if (flow > (isTwoWay ? -most : 0))
            {
                yield return new(element, to, from, Slope(-flow));
            }

            double Slope(double along) => along >= standing ? unitCost : along < -standing ? -unitCost : 0;
        }
    }

    private sealed record Move(string Element, string From, string To, double Cost);
}
