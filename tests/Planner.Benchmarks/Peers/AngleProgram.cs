using Google.OrTools.LinearSolver;

namespace Planner.Benchmarks;

/// <summary>
/// DC power flow in one period and snapshot as a user of a general solver would write it: an angle for each bus and a
/// flow for each line. It covers what the benchmark's grids have, which is equal circuits that all have a reactance.
/// </summary>
internal sealed class AngleProgram
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Case system;
    private readonly Dictionary<string, Variable> angles;
    private readonly Constraint[] laws;

    public AngleProgram(Solver solver, Case system, Period period, Snapshot snapshot)
    {
        this.system = system;
        var (weight, loads) = (
            period.CostFactor * period.Years * snapshot.Hours,
            system.LoadsAt(period.Name, snapshot.Name)
        );
        var demands = loads.ToLookup(load => load.Bus, load => load.Demand);
        var balances = system.Buses.ToDictionary(
            bus => bus.Name,
            bus => solver.MakeConstraint(demands[bus.Name].Sum(), demands[bus.Name].Sum())
        );
        Variable Feed(string bus, double most, double cost)
        {
            var variable = solver.MakeNumVar(0, most, "");
            solver.Objective().SetCoefficient(variable, weight * cost);
            balances[bus].SetCoefficient(variable, 1);
            return variable;
        }

        Plants = system.GeneratorsAt(period.Name, snapshot.Name);
        Outputs = [.. Plants.Select(row => Feed(row.Bus, row.Availability * row.Capacity, row.MarginalCost))];
        foreach (var load in loads.Where(load => load.ShedCost is not null))
        {
            Feed(load.Bus, load.Demand, load.ShedCost!.Value);
        }

        angles = system
            .Buses.Index()
            .ToDictionary(
                bus => bus.Item.Name,
                bus => solver.MakeNumVar(bus.Index == 0 ? 0 : -Infinity, bus.Index == 0 ? 0 : Infinity, "")
            );
        Flows = [.. system.Lines.Select(line => Feed(line.To, 0, 0))];
        laws = Array.ConvertAll(Flows, _ => solver.MakeConstraint(0, 0));
        foreach (var (at, line) in system.Lines.Index())
        {
            balances[line.From].SetCoefficient(Flows[at], -1);
            laws[at].SetCoefficient(Flows[at], 1);
            SetCircuits(at, line.Circuits);
        }
    }

    public IReadOnlyList<Generator> Plants { get; }

    public Variable[] Outputs { get; }

    public Variable[] Flows { get; }

    /// <summary>Gives a line the rating and the reactance of so many circuits.</summary>
    public void SetCircuits(int line, double circuits)
    {
        var row = system.Lines[line];
        Flows[line].SetBounds(-circuits * row.Capacity, circuits * row.Capacity);
        laws[line].SetCoefficient(angles[row.From], -circuits / row.Reactance!.Value);
        laws[line].SetCoefficient(angles[row.To], circuits / row.Reactance.Value);
    }
}
