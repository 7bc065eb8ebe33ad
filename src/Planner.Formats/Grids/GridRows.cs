namespace Planner.Formats;

/// <summary>What the readers of power-flow files share: how plants, branches and DC lines become our rows.</summary>
internal sealed class GridRows(CaseDraft draft, ReadOptions options)
{
    /// <summary>A tie's reactance, as a share of the median one: so small that its two buses have one angle.</summary>
    public const double Tie = 1e-6;

    private readonly List<int> ties = [];
    private readonly Dictionary<(string One, string Many), int> notices = [];
    private (double Fixed, double Error) costs;

    public CaseDraft Draft => draft;

    public ReadOptions Options => options;

    public LeftOut LeftOut { get; } = new();

    private GridSource Source => draft.Grid;

    /// <summary>Counts a change that the user is told of, in the singular or the plural.</summary>
    public void Notice(string one, string many, bool applies = true)
    {
        if (applies)
        {
            notices[(one, many)] = notices.GetValueOrDefault((one, many)) + 1;
        }
    }

    public void AddBus(Bus bus, double voltage, Place place)
    {
        draft.Buses.Add(bus, place);
        Source.Voltages[bus.Name] = voltage;
    }

    /// <summary>A load of 0 MW is none.</summary>
    public void AddLoad(Load load, Place place, bool isEquipment = false)
    {
        if (load.Demand != 0)
        {
            draft.Loads.Add(load, place);
            Source.Demands[load.Name] = load.Demand;
            _ = isEquipment && Source.Equipment.Add(load.Name);
        }
    }

    /// <summary>A generator that runs anywhere between two outputs. Each piece of its curve is a plant.</summary>
    public void AddPlant(Generator plant, double least, CostCurve curve, Place place)
    {
        var most = Source.Capacities[plant.Name] = plant.Capacity;
        least = Math.Min(least, most);
        var (pieces, error) = curve.Cut(least, most);
        var (idle, isOneStretch) = (
            curve.At(0),
            pieces.Count == 1
                && Math.Abs(curve.At(least) - (pieces[0].Slope * least)) <= 1e-9 * Math.Abs(curve.At(most))
        );
        costs = (costs.Fixed + (least > 0 ? 0 : idle), costs.Error + error);
        Notice(
            "cost curve that is not convex became its lower hull",
            "cost curves that are not convex became their lower hulls",
            curve.Corners is not null && error > 0
        );
        Generator Part(double size, double slope) => plant with { Capacity = size, MarginalCost = Words.Tidy(slope) };

        List<Generator> parts =
            least > 0 && isOneStretch
                ? [Part(most, pieces[0].Slope) with { Minimum = least / most }]
                :
                [
                    // What must run bears the cost of running at all.
                    .. least > 0
                        ? [Part(least, curve.At(least) / least) with { Minimum = 1 }]
                        : Array.Empty<Generator>(),
                    .. pieces
                        .Where(piece => piece.To > 0)
                        .Select(piece => Part(piece.To - piece.From, piece.Slope))
                        .Concat(most == 0 ? [Part(0, curve.At(1) - idle)] : []),
                    .. pieces
                        .Where(piece => piece.To <= 0)
                        .Select(piece =>
                            Part(piece.To - piece.From, piece.Slope) with
                            {
                                Availability = 0,
                                Minimum = -1,
                            }
                        ),
                ];
        foreach (var (at, part) in parts.Index())
        {
            var name = at == 0 ? plant.Name : $"{plant.Name} piece {at + 1}";
            draft.Generators.Add(part with { Name = name }, place);
            _ = at > 0 && Source.Pieces.TryAdd(name, plant.Name);
        }

        Notice(
            "generator became a plant for each piece of its cost curve",
            "generators became a plant for each piece of their cost curves",
            parts.Count > 1 && curve != CostCurve.Free
        );
    }

    /// <summary>A generator's minimum output if the user has asked for those, and else 0.</summary>
    public double Minimum(double given)
    {
        LeftOut.Count(
            "minimum outputs, unless you ask with --minimum-outputs or MinimumOutputs",
            given != 0 && !options.MinimumOutputs
        );
        return options.MinimumOutputs ? given : 0;
    }

    /// <summary>A generator whose outputs are all below 0: a load, and beyond its least a load with a price.</summary>
    public void AddConsumer(string name, string bus, (double Least, double Most) outputs, CostCurve curve, Place place)
    {
        var (pieces, error) = curve.Cut(outputs.Least, outputs.Most);
        List<Load> parts =
        [
            .. outputs.Most < 0 ? [new Load(name, bus, -outputs.Most)] : Array.Empty<Load>(),
            .. Enumerable
                .Reverse(pieces)
                .Select(piece => new Load(name, bus, piece.To - piece.From)
                {
                    ShedCost = Words.Tidy(Math.Max(0, piece.Slope)),
                }),
        ];
        foreach (var (at, part) in parts.Index())
        {
            AddLoad(part with { Name = at == 0 ? name : $"{name} piece {at + 1}" }, place);
            Source.Consumers[draft.Loads.Rows[^1].Name] = name;
        }

        costs.Error += error;
        Notice("negative generator became a load", "negative generators became loads", pieces.Count == 0);
        Notice(
            "dispatchable load became a priced load",
            "dispatchable loads became priced loads",
            pieces.Count > 0 && curve != CostCurve.Free
        );
        Notice(
            "dispatchable load has no price here, so it may go unserved for nothing",
            "dispatchable loads have no price here, so they may go unserved for nothing",
            pieces.Count > 0 && curve == CostCurve.Free
        );
    }

    /// <summary>An AC branch. An emergency rating of 0 is the normal one.</summary>
    public void AddBranch(Line line, double emergency, Place place)
    {
        if (line.From == line.To)
        {
            LeftOut.Count("branches from a bus to itself");
            return;
        }

        var isUsable = emergency >= line.Capacity && emergency <= Math.Min(100 * line.Capacity, Limits.Power);
        LeftOut.Count("emergency ratings below the normal one, or 100 times above it", emergency > 0 && !isUsable);
        ties.AddRange(line.Reactance == 0 ? [draft.Lines.Rows.Count] : []);
        AddLine(
            line with
            {
                EmergencyCapacity = isUsable && emergency > line.Capacity ? emergency : null,
                Shift = Math.IEEERemainder(line.Shift ?? 0, 360) is not 0 and var shift ? shift : null,
            },
            place
        );
    }

    /// <summary>
    /// A DC line that takes between two flows from its first bus. What it must carry, and its fixed loss, are loads.
    /// </summary>
    public void AddLink(Line link, double least, double most, double loss, Place place)
    {
        var forced = Math.Clamp(0, least, most);
        var (sender, receiver) = forced < 0 ? (link.To, link.From) : (link.From, link.To);
        AddLoad(new($"{link.Name} sent", sender, Math.Abs(forced)), place, isEquipment: true);
        AddLoad(new($"{link.Name} received", receiver, -Math.Abs(forced) * link.Efficiency), place, isEquipment: true);
        AddLoad(new($"{link.Name} loss", link.To, loss), place, isEquipment: true);
        Notice(
            "DC line's least flow became a load and an injection",
            "DC lines' least flows became loads and injections",
            forced != 0
        );
        foreach (var line in Corridors.Between(link, most - forced, forced - least))
        {
            AddLine(line, place);
        }
    }

    /// <summary>Gives the ties their reactance, and tells the user what was changed or left out.</summary>
    public CaseDraft Finish()
    {
        var lines = draft.Lines.Rows;
        double[] sizes =
            ties.Count == 0
                ? []
                : [.. lines.Select(line => Math.Abs(line.Reactance ?? 0)).Where(size => size > 0).Order()];
        foreach (var at in ties)
        {
            Source.Lines[lines[at].Name] = lines[at] = lines[at] with
            {
                Reactance = Words.Tidy(Tie * (sizes.Length > 0 ? sizes[sizes.Length / 2] : 1)),
            };
            Notice(
                "tie with no reactance joins its buses at one angle, by a millionth of a typical one",
                "ties with no reactance join their buses at one angle, by a millionth of a typical one"
            );
        }

        foreach (var ((one, many), count) in notices)
        {
            draft.Findings.Warn($"{Source.Path}: {Words.Count(count, one, many)}.");
        }

        if (costs.Error > 0)
        {
            draft.Findings.Warn(
                $"{Source.Path}: the pieces miss the cost curves by at most {Words.Number(Math.Ceiling(costs.Error * 100) / 100)} an hour, all together."
            );
        }

        if (Math.Abs(costs.Fixed) > 1e-6)
        {
            LeftOut.Add(
                $"costs at no output, which come to {Words.Number(Math.Round(costs.Fixed, 2))} an hour whatever the dispatch"
            );
        }

        LeftOut.Report(Source.Path, draft.Findings);
        return draft;
    }

    private void AddLine(Line line, Place place)
    {
        draft.Lines.Add(line, place);
        Source.Lines[line.Name] = line;
    }
}
