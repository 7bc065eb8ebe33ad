namespace Planner;

/// <summary>
/// DC power flow with redispatch for one condition, as a linear program that is kept from one schedule or outage to the
/// next. Angles are free, so islands need no care: each must balance by itself.
/// </summary>
internal sealed class PowerFlow : IDisposable
{
    private const double Infinity = LinearProgram.Infinity;

    private readonly LinearProgram program = LinearProgram.Continuous();
    private readonly Grid grid;
    private readonly Condition condition;
    private readonly Units units;
    private readonly double reactance;
    private readonly FlowRows flows;
    private readonly int[] angles;
    private readonly (int Bus, int Variable, double Demand)[] unserved;
    private readonly (Circuits? Circuits, int Law, int AngleLimit)[] lines;
    private bool isPriced;

    public PowerFlow(Grid grid, Condition condition, Units units)
    {
        (this.grid, this.condition, this.units, reactance) = (grid, condition, units, Circuits.TypicalReactance(grid));
        flows = new(program, grid, condition, units);
        angles = [.. grid.Case.Buses.Select(_ => program.AddVariable(-Infinity, Infinity))];
        unserved = [.. condition.FirmByNode().Index().Where(each => each.Item > 0)
            .Select(each => (each.Index, program.AddVariable(0, units.OfWatts(each.Item), 1), units.OfWatts(each.Item)))];
        Array.ForEach(unserved, each => program.SetFactor(flows.Balance(each.Bus), each.Variable, 1));
        lines = [.. grid.Lines.Select(line => ((Circuits?)null, program.AddRow(-Infinity, Infinity, flows.Net(line)), -1))];
    }

    /// <summary>Machine-independent effort so far.</summary>
    public long Work { get; private set; }

    /// <summary>The least MW of firm load that must go unserved; 0 within the solver's precision.</summary>
    public double Shortfall(Schedule schedule, Outage? outage, CancellationToken token)
    {
        Apply(schedule, outage);
        Price(false);
        program.SolveToOptimum(token);
        Work += program.Terms * (10 + program.Iterations);
        var megawatts = program.Value * units.Power;
        return megawatts > 1e-6 + (1e-9 * Watts.InMegawatts(condition.Total)) ? megawatts : 0;
    }

    /// <summary>The cheapest way to run the intact grid; null if firm load would go unserved.</summary>
    public Dispatch? Dispatch(Schedule schedule, CancellationToken token)
    {
        if (condition.IsPriced)
        {
            Apply(schedule, null);
            Price(true);
            if (program.Solve(token) == Outcome.Optimal)
            {
                Work += program.Terms * (10 + program.Iterations);
                return flows.Dispatch();
            }
        }

        if (Shortfall(schedule, null, token) > 0)
        {
            return null;
        }

        if (condition.IsPriced)
        {
            // Short by less than the precision: allow just that.
            var allowed = Array.ConvertAll(unserved, each => Math.Max(0, program.ValueOf(each.Variable)) + 1e-9);
            Price(true);
            Array.ForEach([.. unserved.Zip(allowed)], each => program.SetBounds(each.First.Variable, 0, each.Second));
            program.SolveToOptimum(token);
        }

        return flows.Dispatch();
    }

    /// <summary>After <see cref="Shortfall"/>: the buses that go short.</summary>
    public IEnumerable<int> ShortBuses() => unserved.Where(each => program.ValueOf(each.Variable) > 1e-7).Select(each => each.Bus);

    /// <summary>After <see cref="Shortfall"/>: the elements whose limits cause it, by their dual values.</summary>
    public IEnumerable<int> AtFault() => Enumerable.Range(0, grid.Elements.Length).Where(element =>
        (grid.IsLine(element) && lines[element - grid.Plants] is var line
            && ((line.AngleLimit >= 0 && Math.Abs(program.Dual(line.AngleLimit)) > 1e-7)
                || (line.Circuits is { Link: > 0 } && Math.Abs(program.Dual(line.Law)) > 1e-7)))
        || flows.Net(element).Any(term => Math.Abs(program.ValueOf(term.Variable)) > 1e-7 && Math.Abs(program.ReducedCost(term.Variable)) > 1e-7));

    /// <summary>After a solve: the dual value of a MW at a node, in the objective's units.</summary>
    public double PriceAt(int node) => node == grid.Source ? 0 : program.Dual(flows.Balance(node));

    /// <summary>After a solve: the angle difference along a line, in MW × reactance.</summary>
    public double AngleAcross(int line) => (program.ValueOf(Angle(line, 0)) - program.ValueOf(Angle(line, 1))) * units.Power * reactance;

    public void Dispose() => program.Dispose();

    private int Angle(int line, int end) => angles[grid.NodeBuses[end == 0 ? grid.Graph.Tail(line) : grid.Graph.Head(line)]];

    private void Price(bool priced)
    {
        if (priced != isPriced)
        {
            isPriced = priced;
            flows.Price(priced ? 1 : 0);
            Array.ForEach(unserved, each => program.SetBounds(each.Variable, 0, priced ? 0 : each.Demand));
        }
    }

    private void Apply(Schedule schedule, Outage? outage)
    {
        for (var element = 0; element < grid.Elements.Length; element++)
        {
            if (grid.IsLine(element))
            {
                SetLine(element, Circuits.Of(schedule, condition.Period, element, outage).In(units, reactance));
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
