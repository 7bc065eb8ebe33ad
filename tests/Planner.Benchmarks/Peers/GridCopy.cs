using Google.OrTools.LinearSolver;

namespace Planner.Benchmarks;

/// <summary>
/// The flows of one period, snapshot and outage in the plain program, with running costs at this weight.
/// </summary>
internal sealed class GridCopy(PlainProgram program, int period, double weight)
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Case system = program.Case;
    private readonly Dictionary<string, List<(Variable, double)>> balances = program.Case.Buses.ToDictionary(
        bus => bus.Name,
        _ => new List<(Variable, double)>()
    );
    private readonly Dictionary<string, List<(Variable, double)>> inflows = program
        .Case.Buses.Where(bus => double.IsFinite(bus.Capacity))
        .ToDictionary(bus => bus.Name, _ => new List<(Variable, double)>());

    public void Write(
        IReadOnlyList<Generator> plants,
        IReadOnlyList<Load> loads,
        List<Piece>[] circuits,
        Physics physics
    )
    {
        foreach (var plant in plants)
        {
            var steps = program.Steps(ElementKind.Generator, plant.Name, period);
            var output = program.AddVariable(
                0,
                plant.Availability * (plant.Capacity + steps.Sum(step => step.Capacity)),
                weight * plant.MarginalCost
            );
            Arrive(plant.Bus, output);
            if (steps.Count > 0)
            {
                Limit([(output, 1)], plant.Capacity, steps, plant.Availability);
            }
        }

        foreach (var load in loads.Where(load => load.ShedCost is not null))
        {
            balances[load.Bus].Add((program.AddVariable(0, load.Demand, weight * load.ShedCost!.Value), 1));
        }

        var law = physics == Physics.DC ? new VoltageLaw(program, circuits, loads.Sum(load => load.Demand)) : null;
        foreach (var (line, own) in system.Lines.Zip(circuits).Where(each => each.Second.Count > 0))
        {
            AddLine(line, own, law);
        }

        var demands = loads.ToLookup(load => load.Bus, load => load.Demand);
        foreach (var bus in system.Buses)
        {
            program.AddRow(demands[bus.Name].Sum(), demands[bus.Name].Sum(), balances[bus.Name]);
            if (inflows.TryGetValue(bus.Name, out var entering))
            {
                Limit(entering, bus.Capacity, program.Steps(ElementKind.Bus, bus.Name, period));
            }
        }
    }

    private void AddLine(Line line, List<Piece> circuits, VoltageLaw? law)
    {
        var most = circuits.Sum(circuit => circuit.Capacity);
        var isSplit =
            !line.OneWay && (line.FlowCost > 0 || inflows.ContainsKey(line.From) || inflows.ContainsKey(line.To));
        var forward = program.AddVariable(line.OneWay || isSplit ? 0 : -most, most, weight * line.FlowCost);
        List<(Variable Variable, double Factor)> net = [(forward, 1)];
        balances[line.From].Add((forward, -1));
        Arrive(line.To, forward);
        if (isSplit)
        {
            var backward = program.AddVariable(0, most, weight * line.FlowCost);
            net.Add((backward, -1));
            balances[line.To].Add((backward, -1));
            Arrive(line.From, backward);
        }

        var steps = circuits.FindAll(circuit => circuit.Stands is not null);
        if (law is not null)
        {
            program.AddRow(0, 0, net.Concat(law.Flows(line, circuits).Select(flow => (flow, -1.0))));
        }
        else if (steps.Count > 0 && double.IsFinite(most))
        {
            foreach (var sign in line.OneWay ? [1] : new[] { 1, -1 })
            {
                Limit(
                    net.Select(term => (term.Variable, sign * term.Factor)),
                    circuits.Where(each => each.Stands is null).Sum(each => each.Capacity),
                    steps
                );
            }
        }
    }

    private void Arrive(string bus, Variable flow)
    {
        balances[bus].Add((flow, 1));
        inflows.GetValueOrDefault(bus)?.Add((flow, 1));
    }

    private void Limit(Terms flows, double standing, List<Piece> steps, double share = 1) =>
        program.AddRow(
            -Infinity,
            share * standing,
            flows.Concat(steps.Select(step => (step.Stands!, -share * step.Capacity)))
        );
}
