using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Keeps a <see cref="ShiftFactorSimplex"/> in step with a schedule, a condition and an outage, by changing only what
/// differs from the last. An empty corridor that alone joins two islands stays in the matrix as a tie rated at 0: so
/// the matrix is never singular, and each island balances.
/// </summary>
internal sealed partial class DcProgram
{
    private const double Infinity = double.PositiveInfinity;

    private readonly DcNetwork layout;
    private readonly Grid grid;
    private readonly PotentialNetwork network;
    private readonly int[] levels;
    private readonly List<int> ties = [];
    private readonly List<int> changed = [];
    private readonly List<(int Variable, double Limit)> overloads = [];
    private Condition? condition;
    private Outage? outage;
    private bool isPriced;
    private double[] unbuilt = [];

    public DcProgram(DcNetwork layout)
    {
        (this.layout, grid, network) = (layout, layout.Grid, layout.Network);
        (Simplex, levels) = (new(network), new int[grid.Stairs.Length]);
        Cuts = new(layout, Simplex);
    }

    public DcNetwork Layout => layout;

    public ShiftFactorSimplex Simplex { get; }

    /// <summary>They are dropped when the grid or the condition changes.</summary>
    public SecurityCuts Cuts { get; }

    /// <summary>Whether GLOP found the last solution, which then has no basis.</summary>
    public bool IsGeneral { get; private set; }

    public int GeneralSolves { get; private set; }

    /// <summary>Multiplies the tolerance.</summary>
    public double Leniency { get; init; } = 1;

    public bool IsTie(int branch) => ties.Contains(branch);

    /// <summary>Whether its last solution is of this very grid, intact.</summary>
    public bool IsAt(Schedule schedule, Condition next) =>
        condition == next
        && outage is null
        && schedule.Levels(next.Period).SequenceEqual(levels)
        && schedule.Unbuilt(next.Period).SequenceEqual(unbuilt);

    /// <summary>The nodes that circuits join; null if no tie stands between any.</summary>
    public DisjointSets? Islands() => ties.Count == 0 ? null : Connected();

    public void CopyFrom(DcProgram other, bool withSolution)
    {
        Simplex.CopyFrom(other.Simplex, withSolution);
        other.levels.CopyTo(levels, 0);
        ties.Clear();
        ties.AddRange(other.ties);
        (condition, outage, isPriced) = (other.condition, other.outage, other.isPriced);
        (unbuilt, IsGeneral) = (other.unbuilt, other.IsGeneral);
        Cuts.CopyFrom(other.Cuts);
    }

    /// <summary>
    /// Runs the grid: at the least cost if intact, and otherwise in any way that serves the firm load. Given an
    /// overload model, it finds the cheapest overloads that do.
    /// </summary>
    public Outcome Solve(
        Schedule schedule,
        Condition next,
        Outage? lost,
        OverloadModel? price,
        CancellationToken token
    ) => Solve(schedule, next, lost, lost is null && price is null && next.IsPriced, price, null, token);

    /// <summary>The same at the condition's costs, even after an outage.</summary>
    public Outcome SolvePriced(Schedule schedule, Condition next, Outage? lost, CancellationToken token) =>
        Solve(schedule, next, lost, true, null, null, token);

    /// <summary>Takes on the intact grid's limits and costs without solving, for its shift factors.</summary>
    public void Prepare(Schedule schedule, Condition next)
    {
        if (!Load(schedule, next, null, priced: true))
        {
            condition = null;
            _ = Load(schedule, next, null, priced: true) ? 0 : throw new SolverException();
        }
    }

    /// <summary>After a solution: raises the ratings to those after an outage, and keeps the solution.</summary>
    public void Rerate(Schedule schedule)
    {
        outage = Outage.Emergency;
        Array.ForEach(grid.EmergencyLines, line => SetElement(schedule, line, isBulk: false));
    }

    /// <summary>
    /// After a solution of the intact grid: all values after an outage, if that overloads nothing with no plant moved;
    /// otherwise null.
    /// </summary>
    public double[]? Screen(Schedule schedule, Outage lost) =>
        Distribute(schedule, lost) is var (values, overloads)
        && values is not null
        && overloads.Count == 0
        && Keeps(values)
            ? values
            : null;

    /// <summary>Whether these values keep the substations' limits that no row yet stands for.</summary>
    public bool Keeps(double[] values) => !MeterFullBuses(values, isTrial: true);

    /// <summary>
    /// The same whatever it overloads, with the variables beyond their limits and the limit that each passes. No values
    /// if distribution factors do not cover the outage.
    /// </summary>
    public (double[]? Values, List<(int Variable, double Limit)> Overloads) Distribute(Schedule schedule, Outage lost)
    {
        var (line, overloads) = (lost.Line - grid.Plants, this.overloads);
        overloads.Clear();
        if (condition is null || lost.With is not null || line < 0 || layout.Shifters[line].Row >= 0)
        {
            return (null, overloads);
        }

        var (branch, left) = (layout.Branches[line], CircuitsOf(schedule, lost.Line, lost));
        if (layout.Links[line] is >= 0 and var link)
        {
            var fits = Simplex.Values[link] <= left.Link && Simplex.Values[link + 1] <= Reversed(lost.Line, left.Link);
            return (branch < 0 && fits ? Simplex.Values : null, overloads);
        }

        if (
            branch < 0
            || IsGeneral
            || IsCancelled(left)
            || Simplex.ValuesWith(branch, left.Susceptance) is not { } values
        )
        {
            return (null, overloads);
        }

        var variable = network.FirstBranch + branch;
        var limits = (Simplex.Lower[variable], Simplex.Upper[variable]);
        Limit(variable, -Reversed(lost.Line, left.Capacity), left.Capacity);
        foreach (var (each, _) in Simplex.Violated(values))
        {
            overloads.Add((each, values[each] > Simplex.Upper[each] ? Simplex.Upper[each] : Simplex.Lower[each]));
        }

        (Simplex.Lower[variable], Simplex.Upper[variable]) = limits;
        return (values, overloads);
    }

    public Circuits CircuitsOf(Schedule schedule, int line, Outage? lost) =>
        layout.Problem.IsDC
            ? Circuits.Of(schedule, condition!, line, lost)
            : Circuits.None with
            {
                Link = Watts.InMegawatts(schedule.Capacity(condition!, line, lost)),
            };

    /// <summary>A line's rating against its direction.</summary>
    public double Reversed(int line, double rating) =>
        condition!.LineAt(line) is var row
        && (
            row.ReverseShare == 0
            || (row.OneWay && (layout.Links[line - grid.Plants] < 0 || layout.Branches[line - grid.Plants] < 0))
        )
            ? 0
            : row.ReverseShare * rating;

    /// <summary>
    /// After an optimum: the values of the equally cheap solution that sends the least through links, so that no power
    /// circles through them.
    /// </summary>
    public double[] Refined(CancellationToken token)
    {
        var (copy, links) = (new DcProgram(layout), new double[network.FirstBranch]);
        foreach (var link in layout.Links.Where(link => link >= 0))
        {
            links[link] = links[link + 1] = 1;
        }

        // Load that costs nothing to drop is still better served.
        foreach (var shed in layout.Sheds.Where(shed => shed >= 0))
        {
            links[shed] = 1e3;
        }

        // Where the result overloads a substation that had no meter, the original gets one and is solved again.
        for (var isSolved = !IsGeneral; isSolved; isSolved = Simplex.Solve(token) == Outcome.Optimal)
        {
            copy.CopyFrom(this, withSolution: true);
            if (!copy.Simplex.Refine(links, token))
            {
                break;
            }

            if (!MeterFullBuses(copy.Simplex.Values, isTrial: false))
            {
                return copy.Simplex.Values;
            }
        }

        return Simplex.Values;
    }

    /// <summary>A line's MW, among these values of all variables.</summary>
    public double Flow(int line, double[] values) =>
        (layout.Branches[line] is >= 0 and var branch ? values[network.FirstBranch + branch] : 0)
        + (layout.Links[line] is >= 0 and var link ? values[link] - values[link + 1] : 0)
        + (layout.Shifters[line].Column is >= 0 and var shift ? values[shift] : 0);

    /// <summary>Reactances that cancel limit an angle and carry nothing, which a branch cannot express.</summary>
    private static bool IsCancelled(Circuits circuits) => circuits.Susceptance == 0 && double.IsFinite(circuits.Angle);

    private Outcome Solve(
        Schedule schedule,
        Condition next,
        Outage? lost,
        bool priced,
        OverloadModel? price,
        Action? hold,
        CancellationToken token
    )
    {
        var outcome = Outcome.Unknown;
        void Repeat(Func<Outcome> solve)
        {
            hold?.Invoke();
            do
            {
                outcome = solve();
            } while (outcome == Outcome.Optimal && MeterFullBuses(Simplex.Values, isTrial: false));
        }

        try
        {
            var isTooLarge = !layout.Problem.IsDC && network.Ground > SearchParameters.LargestLinkedGrid;
            if (!isTooLarge && Load(schedule, next, lost, priced))
            {
                Repeat(() => price is null ? Simplex.Solve(token) : price.Solve(this, token));
            }

            // A plain problem has a general program of its own, which also takes reactances that cancel.
            if (outcome == Outcome.Unknown && price is null && !layout.Problem.IsPlain)
            {
                IsGeneral = true;
                Load(schedule, next, lost, priced);
                (IsGeneral, GeneralSolves) = (true, GeneralSolves + 1);
                Repeat(() => Simplex.SolveGenerally(token));
            }

            return outcome;
        }
        finally
        {
            condition = outcome == Outcome.Unknown ? null : condition;
        }
    }

    private bool Load(Schedule schedule, Condition next, Outage? lost, bool priced)
    {
        Release();
        var (isFresh, isOther) = (
            condition is null || IsGeneral || !condition.Efficiencies.AsSpan().SequenceEqual(next.Efficiencies),
            condition != next
        );
        var (isElsewhere, isRerated) = (
            condition?.Index != next.Index,
            (lost?.IsEmergency ?? false) != (outage?.IsEmergency ?? false)
        );
        ListChanges(schedule, next.Period, lost);
        if (isElsewhere || changed.Count > 0)
        {
            Cuts.Clear(isFresh);
        }

        (condition, outage, IsGeneral) = (next, lost, false);
        Simplex.Basis.Work += 100 + (levels.Length / 8);
        if (isFresh)
        {
            Reset();
        }

        if (isFresh || isOther)
        {
            SetCondition(schedule, next);
        }

        if (isOther || isPriced != priced)
        {
            SetCosts(next, priced);
        }

        // Each change of rank one costs about the kernel's square, and a new inverse its cube.
        var isBulk = isFresh || (layout.Problem.IsDC && changed.Count > 6 + (Simplex.Basis.Size / 2));
        var isSound = true;
        foreach (var element in changed)
        {
            isSound = (isSound || isBulk) && SetElement(schedule, element, isBulk) && isSound;
        }

        isSound &= !isBulk || (SetTies(inPlace: false) && Simplex.Basis.Refresh());
        foreach (
            var element in isFresh ? [] : (isElsewhere ? grid.Varying : []).Concat(isRerated ? grid.EmergencyLines : [])
        )
        {
            isSound = isSound && SetElement(schedule, element, isBulk: false);
        }

        return isSound;
    }

    private void ListChanges(Schedule schedule, int period, Outage? lost)
    {
        var now = schedule.Levels(period);
        changed.Clear();
        for (var at = now.CommonPrefixLength(levels); at < levels.Length;)
        {
            changed.Add(grid.Stairs[at].Element);
            levels[at] = now[at];
            at += now[at..].CommonPrefixLength(levels.AsSpan(at));
        }

        changed.AddRange(changed.Count > 0 ? grid.Replaceable : []);
        if (!schedule.Unbuilt(period).SequenceEqual(unbuilt))
        {
            unbuilt = [.. schedule.Unbuilt(period)];
            changed.AddRange(
                grid.Stairs.Where(stairs => stairs.IsDivisible(levels[stairs.Index])).Select(stairs => stairs.Element)
            );
        }

        if (lost != outage)
        {
            changed.AddRange(outage?.Losses().Select(loss => loss.Line) ?? []);
            changed.AddRange(lost?.Losses().Select(loss => loss.Line) ?? []);
        }
    }

    private void Reset()
    {
        Simplex.Basis.Clear();
        Array.Fill(Simplex.Basis.Weights, 0, 0, layout.LinesOfBranches.Length);
        Simplex.Basis.Weights.AsSpan(layout.LinesOfBranches.Length).Fill(layout.Susceptance);
        Simplex.Lower.AsSpan(network.FirstSideRow).Fill(-Infinity);
        Simplex.Upper.AsSpan(network.FirstSideRow..layout.FirstCut).Fill(Infinity);
        ties.Clear();
        changed.Clear();
        changed.AddRange(Enumerable.Range(grid.Plants, grid.Elements.Length - grid.Plants));
        foreach (var (line, (column, row)) in layout.Meters.Index().Where(each => each.Item.Column >= 0))
        {
            (Simplex.Upper[column], Simplex.Upper[column + 1]) = (
                Infinity,
                grid.Case.Corridors[line].OneWay ? 0 : Infinity
            );
            if (layout.HasFlowCost[line] || layout.Links[line] >= 0)
            {
                Limit(network.FirstSideRow + row, 0, 0);
            }
        }

        foreach (var (column, row) in layout.Losses)
        {
            Limit(column, 0, Infinity);
            Limit(network.FirstSideRow + row, 0, 0);
        }

        foreach (var (at, (_, row)) in layout.Conversions.Index())
        {
            Simplex.Basis.SideRows[row] = layout.ConversionRow(at, condition!.Efficiencies[at]);
            Limit(network.FirstSideRow + row, 0, 0);
        }
    }

    private void SetCondition(Schedule schedule, Condition next)
    {
        Array.Clear(Simplex.Demands);
        for (var load = 0; load < layout.Sheds.Length; load++)
        {
            var megawatts = Watts.InMegawatts(next.Demands[load]);
            Simplex.Demands[network.Places[grid.LoadBuses[load]]] += megawatts;
            if (layout.Sheds[load] >= 0)
            {
                Simplex.Upper[layout.Sheds[load]] = next.MayShed(load) ? megawatts : 0;
            }
        }

        for (var plant = 0; plant < grid.Plants; plant++)
        {
            SetElement(schedule, plant, isBulk: false);
        }

        Simplex.Tolerance = Leniency * (1e-7 + (1e-10 * Watts.InMegawatts(next.Total)));
        Simplex.Basis.Work += (5 * layout.Sheds.Length) + (15 * grid.Plants);
    }

    private void SetCosts(Condition next, bool priced)
    {
        var costs = Simplex.Costs;
        isPriced = priced;
        Array.Clear(costs);
        for (var element = 0; priced && element < grid.Plants + layout.Ends.Length; element++)
        {
            if (element < grid.Plants)
            {
                costs[element] = next.Cost(element);
            }
            else if (layout.Directions(element - grid.Plants) is >= 0 and var forward)
            {
                costs[forward] = costs[forward + 1] = next.Cost(element);
            }
        }

        for (var load = 0; priced && load < layout.Sheds.Length; load++)
        {
            if (next.MayShed(load))
            {
                costs[layout.Sheds[load]] = next.ShedCost(load);
            }
        }
    }

    private bool SetElement(Schedule schedule, int element, bool isBulk)
    {
        if (!grid.IsLine(element))
        {
            var megawatts = Watts.InMegawatts(schedule.Capacity(condition!, element, outage));
            if (element >= grid.Plants)
            {
                Simplex.Upper[network.FirstSideRow + layout.BusLimits[layout.BusOf(element)]] = megawatts;
                return true;
            }

            // No plant can give more than the whole load; a MW more keeps that limit from ever having a price.
            var (low, high) = grid.HasPlainOperation
                ? (0, Math.Min(megawatts, Watts.InMegawatts(condition!.Total) + 1))
                : condition!.Range(element, megawatts, outage);
            Limit(element, low, high);
            foreach (var conversion in grid.IsConverter(element) ? grid.ConversionsOf[element] : [])
            {
                var (one, other) = (
                    low * condition.Efficiencies[conversion],
                    high * condition.Efficiencies[conversion]
                );
                Limit(layout.Conversions[conversion].Column, Math.Min(one, other) - 1, Math.Max(one, other) + 1);
            }

            return true;
        }

        var (line, circuits) = (element - grid.Plants, CircuitsOf(schedule, element, outage));
        Simplex.Basis.Work += 100;
        if (layout.Links[line] is >= 0 and var link)
        {
            Simplex.Upper[link] = circuits.Link;
            Simplex.Upper[link + 1] = Reversed(element, circuits.Link);
        }

        if (layout.Branches[line] is not (>= 0 and var branch))
        {
            return true;
        }

        var rating = circuits.Susceptance == 0 ? 0 : Math.Abs(circuits.Susceptance) * circuits.Angle;
        Limit(layout.Rated(line), -Reversed(element, rating), rating);
        if (layout.Shifters[line].Column is >= 0 and var shift)
        {
            var ((least, most), unrated) = (condition!.Shifts(element), rating == 0 ? 0 : Infinity);
            var (one, other) = (-circuits.Susceptance * least, -circuits.Susceptance * most);
            Limit(shift, Math.Min(one, other), Math.Max(one, other));
            Limit(network.FirstBranch + branch, -unrated, unrated);
        }

        return !IsCancelled(circuits) && SetSusceptance(branch, circuits.Susceptance, isBulk);
    }

    /// <summary>
    /// Whether a substation is over its limit; unless this is a trial, its lines are metered from now on.
    /// </summary>
    private bool MeterFullBuses(double[] values, bool isTrial)
    {
        var (graph, isFound) = (grid.Graph, false);
        for (var element = grid.Plants + layout.Ends.Length; element < grid.Elements.Length; element++)
        {
            var (entry, bus, inflow) = (graph.Tail(element), layout.BusOf(element), 0.0);
            List<int> idle = [];
            foreach (var half in graph.Leaving(entry))
            {
                if (grid.ArcElements[half >> 1] is var feeder && grid.IsLine(feeder))
                {
                    var line = feeder - grid.Plants;
                    var isForward = layout.Ends[line].To == bus;
                    inflow +=
                        layout.Branches[line] < 0 && layout.Links[line] >= 0
                            ? values[layout.Links[line] + (isForward ? 0 : 1)]
                            : Math.Max(0, isForward ? Flow(line, values) : -Flow(line, values));
                    var row = network.FirstSideRow + layout.Meters[line].Row;
                    idle.AddRange(layout.Meters[line].Row >= 0 && Simplex.Upper[row] != 0 ? [row] : []);
                }
                else
                {
                    inflow += feeder < grid.Plants ? values[feeder] : 0;
                }
            }

            Simplex.Basis.Work += 60;
            if (
                idle.Count > 0
                && inflow > Simplex.Upper[network.FirstSideRow + layout.BusLimits[bus]] + Simplex.Tolerance
            )
            {
                isFound = true;
                (isTrial ? [] : idle).ForEach(row => Limit(row, 0, 0));
            }
        }

        return isFound;
    }

    private void Limit(int variable, double least, double most) =>
        (Simplex.Lower[variable], Simplex.Upper[variable]) = (least, most);
}
