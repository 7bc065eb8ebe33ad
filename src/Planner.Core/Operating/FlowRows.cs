using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Eq. 11 for one condition, written into a program: a variable for each flow and a balance for each node. The caller
/// says what limits each element.
/// </summary>
internal sealed class FlowRows
{
    private readonly LinearProgram program;
    private readonly Grid grid;
    private readonly Condition condition;
    private readonly Units units;
    private readonly int[] forward;
    private readonly int[] backward;
    private readonly int[] balances;

    public FlowRows(LinearProgram program, Grid grid, Condition condition, Units units)
    {
        (this.program, this.grid, this.condition, this.units) = (program, grid, condition, units);
        var demands = new long[grid.Source];
        foreach (var (load, bus) in grid.LoadBuses.Index())
        {
            demands[bus] += condition.Demands[load];
        }

        balances = [.. demands.Select(watts => program.AddRow(units.OfWatts(watts), units.OfWatts(watts)))];
        forward = [.. grid.Elements.Select((_, element) => AddArc(element))];
        backward = [.. grid.BackArcs.Select((back, element) => back < 0 || IsSigned(element) ? -1 : AddArc(back))];
        Shed = [.. grid.LoadBuses.Select((bus, load) => condition.MayShed(load) ? AddArc(grid.Source, bus) : -1)];
        foreach (var (load, variable) in Shed.Index().Where(each => each.Item >= 0))
        {
            program.SetBounds(variable, 0, units.OfWatts(condition.Demands[load]));
        }
    }

    /// <summary>The variable for each load's unserved power; −1 if it must be served.</summary>
    public int[] Shed { get; }

    public int Balance(int node) => balances[node];

    /// <summary>An element's two variables; the second is −1 unless each direction has its own.</summary>
    public (int Forward, int Backward) Variables(int element) => (forward[element], backward[element]);

    /// <summary>An element's flow, positive in its own direction.</summary>
    public IEnumerable<(int Variable, double Factor)> Net(int element) =>
        new[] { (forward[element], 1.0), (backward[element], -1.0) }.Where(term => term.Item1 >= 0);

    /// <summary>A new variable, fixed at 0, for flow along one of the grid's arcs.</summary>
    public int AddArc(int arc) =>
        grid.IsConverter(arc) ? AddConverter(arc) : AddArc(
            grid.Graph.Tail(arc),
            grid.Graph.Head(arc),
            grid.IsLine(grid.ArcElements[arc]) ? condition.LineAt(grid.ArcElements[arc]).Efficiency : 1
        );

    /// <summary>
    /// Gives the flows their running costs, in the program's unit of money or another; infinity clears them.
    /// </summary>
    public void Price(double? money = null)
    {
        double Weighted(double cost) =>
            (units with { Money = money ?? units.Money }).OfUnitCost(cost * condition.Weight);

        for (var element = 0; element < forward.Length; element++)
        {
            foreach (var (variable, _) in condition.RunningCost(element) == 0 ? [] : Net(element))
            {
                program.SetCost(variable, Weighted(condition.RunningCost(element)));
            }
        }

        foreach (var (load, variable) in Shed.Index().Where(each => each.Item >= 0))
        {
            program.SetCost(variable, Weighted(condition.ShedCosts[load]));
        }
    }

    /// <summary>Limits an element's flow, either way, to a fixed capacity.</summary>
    public void Limit(int element, double capacity)
    {
        foreach (var (variable, sign) in Net(element))
        {
            var share = sign < 0 ? condition.LineAt(element).ReverseShare : 1;
            program.SetBounds(variable, IsSigned(element) ? -capacity : 0, share == 0 ? 0 : share * capacity);
        }
    }

    /// <summary>
    /// Eq. 12: limits an element's flow to what stands plus what the terms add, and to at most a total.
    /// </summary>
    public void Limit(
        int element,
        double standing,
        IReadOnlyList<(int Variable, double Factor)> added,
        double most = LinearProgram.Infinity
    )
    {
        var isFixed = added.Count == 0 || (standing >= most && added.All(term => term.Factor > 0));
        Limit(element, isFixed ? Math.Min(standing, most) : most);
        if (!isFixed && IsOneSided(element))
        {
            foreach (var (variable, sign) in Net(element))
            {
                var share = sign < 0 ? condition.LineAt(element).ReverseShare : 1;
                program.AddRow(
                    -LinearProgram.Infinity,
                    share * standing,
                    [(variable, 1), .. added.Select(term => (term.Variable, -share * term.Factor))]
                );
            }

            return;
        }

        foreach (
            var sign in isFixed ? []
            : IsSigned(element) ? [1, -1]
            : new[] { 1.0 }
        )
        {
            var flows = Net(element).Select(term => (term.Variable, sign));
            program.AddRow(
                -LinearProgram.Infinity,
                standing,
                flows.Concat(added.Select(term => (term.Variable, -term.Factor)))
            );
        }
    }

    public Dispatch Dispatch() =>
        new(
            grid,
            condition,
            [
                .. forward.Select(
                    (_, element) =>
                        units.ToWatts(Net(element).Sum(term => term.Factor * program.ValueOf(term.Variable)))
                ),
            ],
            [.. Shed.Select(variable => variable < 0 ? 0 : Math.Max(0, units.ToWatts(program.ValueOf(variable))))]
        );

    private int AddConverter(int plant)
    {
        var variable = program.AddVariable(0, 0);
        var shares = grid.ConversionsOf[plant]
            .Select(at => (grid.Conversions[at].Bus, Share: condition.Efficiencies[at]))
            .Append((Bus: grid.Graph.Head(plant), Share: -1));
        foreach (var bus in shares.GroupBy(each => each.Bus, each => each.Share))
        {
            program.SetFactor(balances[bus.Key], variable, bus.Sum());
        }

        return variable;
    }

    private int AddArc(int tail, int head, double efficiency = 1)
    {
        var variable = program.AddVariable(0, 0);
        program.SetFactor(balances[head], variable, efficiency);
        if (tail != grid.Source)
        {
            program.SetFactor(balances[tail], variable, -1);
        }

        return variable;
    }

    /// <summary>
    /// One variable of either sign does for a two-way line, unless it has a cost or a limited bus at an end.
    /// </summary>
    private bool IsSigned(int element) =>
        grid.IsPlainTwoWay(element) && condition.RunningCost(element) == 0 && !IsOneSided(element);

    /// <summary>Whether a line's two directions have limits or losses of their own.</summary>
    private bool IsOneSided(int element) =>
        grid.IsLine(element) && condition.LineAt(element) is not { ReverseShare: 1, Efficiency: 1 };
}
