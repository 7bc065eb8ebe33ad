using Planner.Engine.Exercises;

namespace Planner;

/// <summary>Makes cases that a student can plan with pencil and paper.</summary>
public static class Exercise
{
    // Steps are one to four of these, so λ is never the paper's β of 0.6.
    private const int Block = 50;

    /// <summary>
    /// A case of four buses with round numbers and no ties. The iteration ends by itself in two or three passes, at
    /// whole unit costs, and improves on the first approximation. A seed always gives the same case.
    /// </summary>
    /// <param name="seed">0 or more.</param>
    /// <exception cref="PlannerException">The seed is negative.</exception>
    public static Case Generate(int seed)
    {
        IterationOptions.Require(seed >= 0, $"The seed is {Words.Number(seed)}; it must be 0 or more.");
        var random = new Random(seed);
        while (true)
        {
            if (Draw(random, $"exercise {seed}") is var drawn && Teaches(drawn))
            {
                return drawn;
            }
        }
    }

    private static Case Draw(Random random, string name)
    {
        Load[] loads = [new("L1", "3", Blocks(4, 8)), new("L2", "4", Blocks(4, 8))];
        Generator[] plants = [new("G1", "1", Blocks(3, 7)), new("G2", "2", Blocks(2, 6))];
        (string From, string To)[] corridors =
            [("1", "2"), ("1", "3"), ("2", "4"), ("3", "4"), random.Next(2) == 0 ? ("1", "4") : ("2", "3")];
        var lines = corridors.Select((ends, index) => new Line($"T{index + 1}", ends.From, ends.To, Blocks(1, 5)))
            .ToArray();
        var first = random.Next(lines.Length);
        StepRow[] steps =
        [
            .. plants.Select(plant => Steps(plant.Name, random.Next(20, 37))),
            .. lines
                .Where((_, index) => index != first && index != (first + 2) % lines.Length)
                .Select(line => Steps(line.Name, random.Next(2, 13))),
        ];
        Bus[] buses =
        [
            new("1") { X = 0, Y = 3 },
            new("2") { X = 10, Y = 3 },
            new("3") { X = 0, Y = 0 },
            new("4") { X = 10, Y = 0 },
        ];
        return new(plants, loads, lines, steps, buses, name: name);

        int Blocks(int least, int most) => Block * random.Next(least, most + 1);

        StepRow Steps(string element, int unitCost)
        {
            var capacity = Blocks(1, 4);
            return new(element, capacity, capacity * unitCost) { Count = random.Next(2, 4) };
        }
    }

    private static bool Teaches(Case drawn)
    {
        List<Iterate> passes = [];
        try
        {
            foreach (var pass in IterationTrace.From(Iterate.First(drawn, new() { Limit = 3 }), default))
            {
                if (!pass.Elements.All(use => double.IsInteger(Words.Tidy(use.NextUnitCost))) || FlowTies.Exist(pass))
                {
                    return false;
                }

                passes.Add(pass);
            }
        }
        catch (NoPlanException)
        {
            return false;
        }

        return passes[^1].Stop == StopReason.NoCostChanged
            && passes.Min(pass => pass.Cost) < passes[0].Cost
            && passes.DistinctBy(pass => pass.Cost).Count() == passes.Count
            && passes.Exists(pass => pass.Elements.Any(use => use.Step > 1))
            && drawn.Staircases.DistinctBy(staircase => staircase.UnitCost).Count() == drawn.Staircases.Count;
    }
}
