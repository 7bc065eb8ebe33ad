using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// DC power flow with redispatch for one condition, as a general linear program on GLOP: slow, but it takes any plain
/// grid. Angles are free, so islands need no care: each must balance by itself.
/// </summary>
internal sealed class PowerFlowProgram : IDisposable
{
    private const double Infinity = LinearProgram.Infinity;

    private readonly OrToolsProgram program = LinearProgram.Continuous();
    private readonly Grid grid;
    private readonly Condition condition;
    private readonly double reactance;
    private readonly FlowRows flows;
    private readonly int[] angles;
    private readonly (int Bus, int Variable, double Demand)[] unserved;
    private readonly (Circuits? Circuits, int Law, int AngleLimit)[] lines;
    private Units units;
    private bool isPriced;

    public PowerFlowProgram(Grid grid, Condition condition)
    {
        (this.grid, this.condition, reactance) = (grid, condition, Circuits.TypicalReactance(grid));
        units = Units.Of(grid).For(condition);
        flows = new(program, grid, condition, units);
        angles = [.. grid.Case.Buses.Select(_ => program.AddVariable(-Infinity, Infinity))];
        unserved =
        [
            .. condition
                .FirmByNode()
                .Index()
                .Where(each => each.Item > 0)
                .Select(each =>
                    (each.Index, program.AddVariable(0, units.OfWatts(each.Item), 1), units.OfWatts(each.Item))
                ),
        ];
        Array.ForEach(unserved, each => program.SetFactor(flows.Balance(each.Bus), each.Variable, 1));
        lines =
        [
            .. grid.Lines.Select(line => ((Circuits?)null, program.AddRow(-Infinity, Infinity, flows.Net(line)), -1)),
        ];
    }

    /// <summary>Machine-independent effort so far.</summary>
    public long Work { get; private set; }

    /// <summary>Divides the shortfall that is put down to the solver's precision.</summary>
    public double Strictness { get; init; } = 1;

    public double LastShortfall { get; private set; }

    /// <summary>After <see cref="TryDispatch"/>: the running cost.</summary>
    public double Cost => flows.Dispatch().Costs().Total;

    private double Precision => (1e-7 + (1e-9 * units.OfWatts(condition.Total))) / Strictness;

    /// <summary>The least MW of firm load that must go unserved; 0 within the solver's precision.</summary>
    public double Shortfall(Schedule schedule, Outage? outage, CancellationToken token)
    {
        Apply(schedule, outage);
        Price(false);
        program.SolveToOptimum(token);
        Count();
        return LastShortfall = program.Value > Precision ? program.Value * units.Power : 0;
    }

    /// <summary>Finds the cheapest way to run the intact grid; false if firm load would go unserved.</summary>
    public bool TryDispatch(Schedule schedule, CancellationToken token)
    {
        if (condition.IsPriced)
        {
            Apply(schedule, null);
            Price(true);
            if (program.Solve(token) == Outcome.Optimal)
            {
                Count();
                return Rescale(token);
            }
        }

        if (Shortfall(schedule, null, token) > 0)
        {
            return false;
        }

        if (condition.IsPriced)
        {
            // Short by less than the precision: allow just that.
            var allowed = Array.ConvertAll(unserved, each => Math.Max(0, program.ValueOf(each.Variable)) + 1e-9);
            Price(true);
            Array.ForEach([.. unserved.Zip(allowed)], each => program.SetBounds(each.First.Variable, 0, each.Second));
            program.SolveToOptimum(token);
            return Rescale(token);
        }

        return true;
    }

    /// <summary>After <see cref="Shortfall"/>: the buses that go short.</summary>
    public IEnumerable<int> ShortBuses() =>
        unserved.Where(each => program.ValueOf(each.Variable) > 1e-7).Select(each => each.Bus);

    /// <summary>After <see cref="Shortfall"/>: the elements whose limits cause it, by their dual values.</summary>
    public IEnumerable<int> AtFault() =>
        Enumerable
            .Range(0, grid.Elements.Length)
            .Where(element =>
                (
                    grid.IsLine(element)
                    && lines[element - grid.Plants] is var line
                    && (
                        (line.AngleLimit >= 0 && Math.Abs(program.Dual(line.AngleLimit)) > 1e-7)
                        || (line.Circuits is { Link: > 0 } && Math.Abs(program.Dual(line.Law)) > 1e-7)
                    )
                )
                || flows
                    .Net(element)
                    .Any(term =>
                        Math.Abs(program.ValueOf(term.Variable)) > 1e-7
                        && Math.Abs(program.ReducedCost(term.Variable)) > 1e-7
                    )
            );

    /// <summary>The last solution. Its prices are those of the running cost, or else of any shortfall.</summary>
    public OperatingPoint Point()
    {
        var scale =
            isPriced ? units.Money / units.Power
            : LastShortfall > 0 ? 1
            : 0;
        double Dual(int row) => row < 0 ? 0 : scale * program.Dual(row);

        var point = OperatingPoint.Of(
            flows.Dispatch(),
            [.. Enumerable.Range(0, grid.Source).Select(node => Dual(flows.Balance(node)))]
        );
        foreach (var (line, (circuits, law, limit)) in lines.Index())
        {
            point.AnglePrices[line] = (Dual(limit) - (Dual(law) * circuits!.Value.Susceptance)) / reactance;
        }

        foreach (var (bus, angle) in angles.Index())
        {
            point.Angles[bus] = program.ValueOf(angle) * units.Power * reactance;
        }

        return point;
    }

    public void Dispose() => program.Dispose();

    /// <summary>
    /// Solves again in a unit that suits the cost found, for as long as that is far from the unit used.
    /// </summary>
    private bool Rescale(CancellationToken token)
    {
        for (
            var tries = 0;
            tries < 4 && Math.Abs(Cost) / units.Money is (> 0 and < 1) or > Units.Dearest / 100;
            tries++
        )
        {
            units = units.For(Math.Abs(Cost));
            flows.Price(units.Money);
            program.SolveToOptimum(token);
        }

        return true;
    }

    private void Count() => Work += program.Work + (3000 * program.Terms);

    private int Angle(int line, int end) =>
        angles[grid.NodeBuses[end == 0 ? grid.Graph.Tail(line) : grid.Graph.Head(line)]];

    private void Price(bool priced)
    {
        if (priced != isPriced)
        {
            isPriced = priced;
            flows.Price(priced ? units.Money : Infinity);
            Array.ForEach(unserved, each => program.SetBounds(each.Variable, 0, priced ? 0 : each.Demand));
        }
    }

    private void Apply(Schedule schedule, Outage? outage)
    {
        for (var element = 0; element < grid.Elements.Length; element++)
        {
            if (grid.IsLine(element))
            {
                SetLine(element, Circuits.Of(schedule, condition, element, outage).In(units, reactance));
            }
            else
            {
                flows.Limit(element, units.OfWatts(schedule.Capacity(condition, element)));
            }
        }
    }

    private void SetLine(int line, Circuits circuits)
    {
        ref var state = ref lines[line - grid.Plants];
        if (state.Circuits == circuits)
        {
            return;
        }

        // The voltage law: flow = susceptance × angle difference, give or take what the links carry.
        state.Circuits = circuits;
        flows.Limit(line, circuits.Capacity);
        var slack = circuits.Susceptance == 0 ? Infinity : circuits.Link;
        program.SetRowBounds(state.Law, -slack, slack);
        if (circuits.Susceptance != 0)
        {
            program.SetFactor(state.Law, Angle(line, 0), -circuits.Susceptance);
            program.SetFactor(state.Law, Angle(line, 1), circuits.Susceptance);
        }

        // The limit on the flow implies the one on the angle, unless links share the line or reactances cancel.
        var angle = circuits.Link > 0 || circuits.Susceptance == 0 ? circuits.Angle : Infinity;
        if (state.AngleLimit >= 0)
        {
            program.SetRowBounds(state.AngleLimit, -angle, angle);
        }
        else if (double.IsFinite(angle))
        {
            state.AngleLimit = program.AddRow(-angle, angle, (Angle(line, 0), 1), (Angle(line, 1), -1));
        }
    }
}
