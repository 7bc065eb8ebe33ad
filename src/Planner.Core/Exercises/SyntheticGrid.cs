namespace Planner;

/// <summary>Makes up cases of any size, for trying Planner out and for its benchmark.</summary>
public static class SyntheticGrid
{
    /// <summary>
    /// A case like a transmission grid: planar, with about 1.4 lines for each bus, and with reactances. Plants and
    /// lines are sized for today's load, served from the nearest plant. Then the load grows, by less than what is on
    /// offer, so a transport plan exists. The same arguments always give the same case.
    /// </summary>
    /// <param name="buses">From 4 to 100,000.</param>
    /// <param name="periods">From 1 to 10.</param>
    /// <param name="seed">0 or more.</param>
    /// <exception cref="PlannerException">An argument is out of its range.</exception>
    public static Case Generate(int buses, int periods = 1, int seed = 0)
    {
        IterationOptions.Require(buses is >= 4 and <= 100_000, "A synthetic grid has from 4 to 100,000 buses.");
        IterationOptions.Require(periods is >= 1 and <= 10, "A synthetic grid has from 1 to 10 periods.");
        IterationOptions.Require(seed >= 0, $"The seed is {Words.Number(seed)}; it must be 0 or more.");
        var random = new Random(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());

        var corridors = Corridors(buses, random);
        double[] today =
        [
            .. Enumerable
                .Range(0, buses)
                .Select(bus =>
                    random.NextDouble() < 0.6 || bus == buses - 1 ? Math.Round(Math.Exp(Between(2, 5)), 1) : 0
                ),
        ];
        int[] sites = [.. Enumerable.Range(0, buses).Where(bus => bus == 0 || random.NextDouble() < 0.1)];
        var (served, flows) = ServeFromNearest(sites, corridors, today);

        List<Generator> plants = [];
        List<Line> lines = [];
        List<StepRow> steps = [];
        foreach (var bus in sites)
        {
            var size = 10 * Math.Ceiling((served[bus] * Between(1, 1.7) / 10) + 1);
            var cost = Math.Round(0.4 * size * Between(0.03, 0.12), 2);
            plants.Add(new($"G{bus}", $"{bus}", size));
            steps.AddRange(
                new($"G{bus}", size * 4 / 10, cost),
                new($"G{bus}", size * 4 / 10, Math.Round(0.8 * cost, 2))
            );
        }

        foreach (var (index, (from, to)) in corridors.Index())
        {
            var (rating, length) = (
                50 * Math.Ceiling(((flows[index] * Between(1, 1.6)) + Between(1, 100)) / 50),
                Between(0.3, 2)
            );
            lines.Add(new($"T{index}", $"{from}", $"{to}", rating) { Reactance = Math.Round(10 * length / rating, 5) });
            steps.Add(new($"T{index}", rating, Math.Round(0.3 * length * Math.Sqrt(rating), 2)) { Count = 2 });
        }

        Period[] times =
        [
            .. Enumerable
                .Range(0, periods)
                .Select(at => new Period($"{at + 1}") { CostFactor = Math.Round(Math.Pow(0.8, at), 4) }),
        ];
        var loads = today
            .Index()
            .Where(each => each.Item > 0)
            .SelectMany(each =>
            {
                var growth = Between(1.2, 1.75);
                return times.Select(
                    (period, at) =>
                        new Load(
                            $"L{each.Index}",
                            $"{each.Index}",
                            Math.Round(each.Item * Math.Pow(growth, (at + 1.0) / periods), 1)
                        )
                        {
                            Period = period.Name,
                        }
                );
            });
        return new(plants, loads, lines, steps, periods: times);
    }

    /// <summary>A random spanning tree of a square lattice, and some of its other edges.</summary>
    private static List<(int From, int To)> Corridors(int buses, Random random)
    {
        var side = (int)Math.Ceiling(Math.Sqrt(buses));
        (int From, int To)[] edges =
        [
            .. Enumerable
                .Range(0, buses)
                .SelectMany(bus => new[] { (bus, (bus + 1) % side == 0 ? buses : bus + 1), (bus, bus + side) })
                .Where(edge => edge.Item2 < buses),
        ];
        random.Shuffle(edges);

        int[] parents = [.. Enumerable.Range(0, buses)];
        int Find(int bus)
        {
            while (parents[bus] != bus)
            {
                bus = parents[bus] = parents[parents[bus]];
            }

            return bus;
        }

        List<(int From, int To)> corridors = [];
        foreach (var (from, to) in edges)
        {
            if (Find(from) != Find(to) || random.NextDouble() < 0.4)
            {
                parents[Find(from)] = Find(to);
                corridors.Add((from, to));
            }
        }

        return [.. corridors.Order()];
    }

    /// <summary>The MW that pass through each bus and along each corridor.</summary>
    private static (double[] Buses, double[] Corridors) ServeFromNearest(
        int[] sites,
        List<(int From, int To)> corridors,
        double[] demands
    )
    {
        var neighbours = corridors
            .Index()
            .SelectMany(each =>
                new[]
                {
                    (Bus: each.Item.From, Next: each.Item.To, each.Index),
                    (Bus: each.Item.To, Next: each.Item.From, each.Index),
                }
            )
            .ToLookup(each => each.Bus);
        HashSet<int> reached = [.. sites];
        List<(int Bus, int Feeder, int Corridor)> order = [.. sites.Select(bus => (bus, -1, -1))];
        for (var at = 0; at < order.Count; at++)
        {
            foreach (var (bus, next, corridor) in neighbours[order[at].Bus].Where(each => reached.Add(each.Next)))
            {
                order.Add((next, bus, corridor));
            }
        }

        var (through, flows) = (demands.ToArray(), new double[corridors.Count]);
        foreach (var (bus, feeder, corridor) in order.Skip(sites.Length).Reverse())
        {
            through[feeder] += flows[corridor] = through[bus];
        }

        return (through, flows);
    }
}
