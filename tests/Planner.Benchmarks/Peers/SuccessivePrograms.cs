using System.Diagnostics;
using Google.OrTools.LinearSolver;

namespace Planner.Benchmarks;

/// <summary>
/// How PyPSA's users plan lines: linear programs in turn, which buy capacity by the MW while the reactances follow the
/// last solution, and then rounding up. Rounding changes the flows, so it goes on from there until nothing is bought.
/// </summary>
internal sealed class SuccessivePrograms(Case system)
{
    private const int Turns = 4;

    private readonly Dictionary<ElementId, Staircase> offers = system.Staircases.ToDictionary(each => new ElementId(
        each.Kind,
        each.Element
    ));

    // By element and period: the steps that stand, and the MW that the last program bought beyond them.
    private readonly Dictionary<(ElementId, int), int> steps = [];
    private Dictionary<(ElementId, int), double> bought = [];

    public static Result Run(Job job)
    {
        var (peer, start) = (new SuccessivePrograms(Catalogue.Load(job.Case)), Stopwatch.GetTimestamp());
        double Elapsed() => Stopwatch.GetElapsedTime(start).TotalSeconds;

        for (var turn = 1; peer.Solve(job.Seconds!.Value - Elapsed()); turn++)
        {
            if (turn > Turns && peer.bought.Values.All(megawatts => megawatts < 1e-5))
            {
                var (seconds, check) = (Elapsed(), peer.Verify());
                var cost = check.Holds ? check.Cost : double.PositiveInfinity;
                return new()
                {
                    Cost = cost,
                    Seconds = seconds,
                    History = [new(seconds, cost, double.NegativeInfinity)],
                };
            }

            if (turn >= Turns)
            {
                peer.RoundUp();
            }
        }

        return new() { Seconds = Elapsed() };
    }

    private double Standing(ElementId element, int period) =>
        offers.TryGetValue(element, out var offer)
            ? offer.Steps.Take(steps.GetValueOrDefault((element, period))).Sum(step => step.Capacity)
            : 0;

    private bool Solve(double seconds)
    {
        // CLP is the fastest of OR-Tools' solvers on these programs.
        using var solver = Solver.CreateSolver("CLP");
        Dictionary<(ElementId, int), Variable> purchases = [];
        foreach (var (period, when) in system.Periods.Index())
        {
            var factor =
                when.CostFactor - (period + 1 < system.Periods.Count ? system.Periods[period + 1].CostFactor : 0);
            foreach (var (element, offer) in offers)
            {
                var more = solver.MakeNumVar(0, offer.Steps.Sum(step => step.Capacity) - Standing(element, period), "");
                solver.Objective().SetCoefficient(purchases[(element, period)] = more, offer.UnitCost * factor);
                if (period > 0)
                {
                    var stays = solver.MakeConstraint(
                        Standing(element, period - 1) - Standing(element, period),
                        double.PositiveInfinity
                    );
                    stays.SetCoefficient(more, 1);
                    stays.SetCoefficient(purchases[(element, period - 1)], -1);
                }
            }

            void Limit(Variable flow, double sign, double share, double today, ElementId element)
            {
                if (purchases.TryGetValue((element, period), out var more) && double.IsFinite(today))
                {
                    var row = solver.MakeConstraint(
                        double.NegativeInfinity,
                        share * (today + Standing(element, period))
                    );
                    row.SetCoefficient(flow, sign);
                    row.SetCoefficient(more, -share);
                    flow.SetBounds(
                        element.Kind == ElementKind.Line ? double.NegativeInfinity : 0,
                        double.PositiveInfinity
                    );
                }
            }

            foreach (var copy in system.Snapshots.Select(snapshot => new AngleProgram(solver, system, when, snapshot)))
            {
                foreach (var (at, plant) in copy.Plants.Index())
                {
                    Limit(
                        copy.Outputs[at],
                        1,
                        plant.Availability,
                        plant.Capacity,
                        new(ElementKind.Generator, plant.Name)
                    );
                }

                foreach (var (at, line) in system.Lines.Index())
                {
                    var element = new ElementId(ElementKind.Line, line.Name);
                    copy.SetCircuits(
                        at,
                        line.Circuits
                            + (
                                (Standing(element, period) + bought.GetValueOrDefault((element, period)))
                                / line.Capacity
                            )
                    );
                    Limit(copy.Flows[at], 1, 1, line.Circuits * line.Capacity, element);
                    Limit(copy.Flows[at], -1, 1, line.Circuits * line.Capacity, element);
                }
            }
        }

        solver.SetTimeLimit((long)Math.Max(1, 1000 * seconds));
        if (seconds <= 0 || solver.Solve() != Solver.ResultStatus.OPTIMAL)
        {
            return false;
        }

        bought = purchases.ToDictionary(each => each.Key, each => each.Value.SolutionValue());
        return true;
    }

    private void RoundUp()
    {
        foreach (var ((element, period), megawatts) in bought.OrderBy(each => each.Key.Item2))
        {
            var wanted = Standing(element, period) + megawatts - 1e-5;
            steps[(element, period)] = Math.Max(
                steps.GetValueOrDefault((element, period)),
                steps.GetValueOrDefault((element, period - 1))
            );
            while (Standing(element, period) < wanted)
            {
                steps[(element, period)]++;
            }
        }

        bought = [];
    }

    private Verification Verify() =>
        Verification.Of(
            system,
            new()
            {
                Physics = Physics.DC,
                Builds =
                [
                    .. from each in steps
                    let added = each.Value - steps.GetValueOrDefault((each.Key.Item1, each.Key.Item2 - 1))
                    where added > 0
                    select new Build(
                        each.Key.Item1.Kind,
                        each.Key.Item1.Name,
                        system.Periods[each.Key.Item2].Name,
                        added,
                        double.NaN,
                        double.NaN
                    ),
                ],
            }
        );
}
