using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Keeps a <see cref="ShiftFactorSimplex"/> in step with a schedule, a condition and an outage, by changing only what
/// differs from the last. An empty corridor that alone joins two islands stays in the matrix as a tie rated at 0: so
/// the matrix is never singular, and each island balances.
/// </summary>
internal sealed class DcProgram
{
    private const double Infinity = double.PositiveInfinity;

    private readonly DcNetwork layout;
    private readonly Grid grid;
    private readonly PotentialNetwork network;
    private readonly int[] levels;
    private readonly List<int> ties = [];
    private readonly List<int> changed = [];
    private Condition? condition;
    private Outage? outage;
    private bool isPriced;

    public DcProgram(DcNetwork layout)
    {
        (this.layout, grid, network) = (layout, layout.Grid, layout.Network);
        (Simplex, levels) = (new(network), new int[grid.Stairs.Length]);
    }

    public ShiftFactorSimplex Simplex { get; }

    public bool IsTie(int branch) => ties.Contains(branch);

    /// <summary>Whether its last solution is of this very grid, intact.</summary>
    public bool IsAt(Schedule schedule, Condition next) =>
        condition == next && outage is null && schedule.Levels(next.Period).SequenceEqual(levels);

    /// <summary>The nodes that circuits join; null if no tie stands between any.</summary>
    public DisjointSets? Islands() => ties.Count == 0 ? null : Connected();

    public void CopyFrom(DcProgram other, bool withSolution)
    {
        Simplex.CopyFrom(other.Simplex, withSolution);
        other.levels.CopyTo(levels, 0);
        ties.Clear();
        ties.AddRange(other.ties);
        (condition, outage, isPriced) = (other.condition, other.outage, other.isPriced);
    }

    /// <summary>
    /// Runs the grid: at the least cost if intact, and otherwise in any way that serves the firm load. Given an
    /// overload model, it finds the cheapest overloads that do.
    /// </summary>
    public Outcome Solve(Schedule schedule, Condition next, Outage? lost, OverloadModel? price, CancellationToken token)
    {
        var outcome = Outcome.Unknown;
        try
        {
            if (Load(schedule, next, lost, lost is null && price is null && next.IsPriced))
            {
                do
                {
                    outcome = price is null ? Simplex.Solve(token) : price.Solve(this, token);
                } while (outcome == Outcome.Optimal && MeterFullBuses(Simplex.Values, isTrial: false));
            }

            return outcome;
        }
        finally
        {
            condition = outcome == Outcome.Unknown ? null : condition;
        }
    }

    /// <summary>
    /// After a solution of the intact grid: all values after an outage, if that overloads nothing with no plant moved;
    /// otherwise null.
    /// </summary>
    public double[]? Screen(Schedule schedule, Outage lost)
    {
        var line = lost.Line - grid.Plants;
        if (condition is null || layout.Links[line] >= 0)
        {
            return null;
        }

        var (branch, left) = (layout.Branches[line], Circuits.Of(schedule, condition.Period, lost.Line, lost));
        var variable = network.FirstBranch + branch;
        if (IsCancelled(left) || Simplex.ValuesWith(branch, left.Susceptance) is not { } values)
        {
            return null;
        }

        var isWithin = Math.Abs(values[variable]) <= left.Capacity + Simplex.Tolerance;
        return isWithin && Simplex.Fits(values) && !MeterFullBuses(values, isTrial: true) ? values : null;
    }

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
        for (var isSolved = true; isSolved; isSolved = Simplex.Solve(token) == Outcome.Optimal)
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
        + (layout.Links[line] is >= 0 and var link ? values[link] - values[link + 1] : 0);

    /// <summary>Reactances that cancel limit an angle and carry nothing, which a branch cannot express.</summary>
    private static bool IsCancelled(Circuits circuits) => circuits.Susceptance == 0 && double.IsFinite(circuits.Angle);

    private bool Load(Schedule schedule, Condition next, Outage? lost, bool priced)
    {
        var (isFresh, isOther) = (condition is null, condition != next);
        var now = schedule.Levels(next.Period);
        changed.Clear();
        for (var at = now.CommonPrefixLength(levels); at < levels.Length;)
        {
            changed.Add(grid.Stairs[at].Element);
            levels[at] = now[at];
            at += now[at..].CommonPrefixLength(levels.AsSpan(at));
        }

        if (lost != outage)
        {
            changed.AddRange(outage is null ? [] : [outage.Line]);
            changed.AddRange(lost is null ? [] : [lost.Line]);
        }

        (condition, outage) = (next, lost);
        Simplex.Basis.Work += 100 + (levels.Length / 8);
        if (isFresh)
        {
            Reset();
        }

        if (isOther)
        {
            SetCondition(schedule, next);
        }

        if (isOther || isPriced != priced)
        {
            SetCosts(next, priced);
        }

        // Each change of rank one costs about the kernel's square, and a new inverse its cube.
        var isBulk = isFresh || changed.Count > 6 + (Simplex.Basis.Size / 2);
        var isSound = true;
        foreach (var element in changed)
        {
            isSound = isSound && SetElement(schedule, element, isBulk);
        }

        return isSound && (!isBulk || (SetTies(inPlace: false) && Simplex.Basis.Refresh()));
    }

    private void Reset()
    {
        Simplex.Basis.Clear();
        Array.Fill(Simplex.Basis.Weights, 0, 0, layout.LinesOfBranches.Length);
        Simplex.Basis.Weights.AsSpan(layout.LinesOfBranches.Length).Fill(layout.Susceptance);
        Simplex.Lower.AsSpan(network.FirstSideRow).Fill(-Infinity);
        Simplex.Upper.AsSpan(network.FirstSideRow).Fill(Infinity);
        ties.Clear();
        changed.Clear();
        changed.AddRange(Enumerable.Range(grid.Plants, grid.Elements.Length - grid.Plants));
        foreach (var (line, (column, row)) in layout.Meters.Index().Where(each => each.Item.Column >= 0))
        {
            var source = grid.Case.Lines[line];
            (Simplex.Upper[column], Simplex.Upper[column + 1]) = (Infinity, source.OneWay ? 0 : Infinity);
            if (source.FlowCost > 0 || layout.Links[line] >= 0)
            {
                Limit(network.FirstSideRow + row, 0, 0);
            }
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

        Simplex.Tolerance = 1e-7 + (1e-10 * Watts.InMegawatts(next.Total));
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
                costs[element] = next.Weight * next.RunningCost(element);
            }
            else if (layout.Directions(element - grid.Plants) is >= 0 and var forward)
            {
                costs[forward] = costs[forward + 1] = next.Weight * next.RunningCost(element);
            }
        }

        for (var load = 0; priced && load < layout.Sheds.Length; load++)
        {
            if (next.MayShed(load))
            {
                costs[layout.Sheds[load]] = next.Weight * next.ShedCosts[load];
            }
        }
    }

    private bool SetElement(Schedule schedule, int element, bool isBulk)
    {
        if (!grid.IsLine(element))
        {
            // No plant can give more than the whole load; a MW more keeps that limit from ever having a price.
            var (megawatts, isPlant) = (
                Watts.InMegawatts(schedule.Capacity(condition!, element)),
                element < grid.Plants
            );
            Simplex.Upper[isPlant ? element : network.FirstSideRow + layout.BusLimits[layout.BusOf(element)]] = isPlant
                ? Math.Min(megawatts, Watts.InMegawatts(condition!.Total) + 1)
                : megawatts;
            return true;
        }

        var (line, isOneWay) = (element - grid.Plants, grid.LineAt(element).OneWay);
        var circuits = Circuits.Of(schedule, condition!.Period, element, outage);
        Simplex.Basis.Work += 100;
        if (layout.Links[line] is >= 0 and var link)
        {
            Simplex.Upper[link] = circuits.Link;
            Simplex.Upper[link + 1] = isOneWay && layout.Branches[line] < 0 ? 0 : circuits.Link;
        }

        if (layout.Branches[line] is not (>= 0 and var branch))
        {
            return true;
        }

        var rating = circuits.Susceptance == 0 ? 0 : Math.Abs(circuits.Susceptance) * circuits.Angle;
        Limit(network.FirstBranch + branch, isOneWay && layout.Links[line] < 0 ? 0 : -rating, rating);
        return !IsCancelled(circuits) && SetSusceptance(branch, circuits.Susceptance, isBulk);
    }

    private bool SetSusceptance(int branch, double susceptance, bool isBulk)
    {
        var (basis, variable) = (Simplex.Basis, network.FirstBranch + branch);
        var before = basis.Weights[branch];
        if (susceptance == 0 && (before == 0 || IsTie(branch)))
        {
            return true;
        }

        if (susceptance == 0)
        {
            // It stays as a tie unless there is another way round.
            ties.Add(branch);
            return isBulk
                || (
                    Math.Abs(1 - (before * basis.Resistance(branch))) > 1e-3
                        ? Untie(branch, inPlace: true)
                        : SetTies(inPlace: true)
                );
        }

        if (ties.Remove(branch) && basis.Sides[variable] != 0)
        {
            basis.Release(variable);
        }

        if (isBulk)
        {
            basis.Weights[branch] = susceptance;
            return true;
        }

        return (before == susceptance || basis.Reweigh(branch, susceptance))
            && (before != 0 || ties.Count == 0 || SetTies(inPlace: true));
    }

    /// <summary>Keeps the ties that still join islands, and makes any more that a fresh grid needs.</summary>
    private bool SetTies(bool inPlace)
    {
        var (basis, islands, count) = (Simplex.Basis, Connected(), layout.LinesOfBranches.Length);
        bool Joins(int branch) => islands.Join(network.Branches[branch].From, network.Branches[branch].To);

        foreach (var branch in ties.FindAll(branch => !Joins(branch)))
        {
            if (!Untie(branch, inPlace))
            {
                return false;
            }
        }

        for (var branch = 0; branch < count; branch++)
        {
            if (basis.Weights[branch] == 0 && Joins(branch))
            {
                basis.Weights[branch] = layout.Susceptance;
                ties.Add(branch);
            }
        }

        return true;
    }

    private DisjointSets Connected()
    {
        var (islands, isTie) = (new DisjointSets(network.Ground), new bool[layout.LinesOfBranches.Length]);
        ties.ForEach(branch => isTie[branch] = true);
        for (var branch = 0; branch < isTie.Length; branch++)
        {
            var (from, to) = network.Branches[branch];
            _ = Simplex.Basis.Weights[branch] != 0 && !isTie[branch] && islands.Join(from, to);
        }

        Simplex.Basis.Work += 8 * isTie.Length;
        return islands;
    }

    private bool Untie(int branch, bool inPlace)
    {
        ties.Remove(branch);
        if (inPlace)
        {
            return Simplex.Basis.Reweigh(branch, 0);
        }

        if (Simplex.Basis.Sides[network.FirstBranch + branch] != 0)
        {
            Simplex.Basis.Release(network.FirstBranch + branch);
        }

        Simplex.Basis.Weights[branch] = 0;
        return true;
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
                    inflow += Math.Max(0, layout.Ends[line].To == bus ? Flow(line, values) : -Flow(line, values));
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
