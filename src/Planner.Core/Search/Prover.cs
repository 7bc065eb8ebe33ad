namespace Planner;

/// <summary>
/// The 0-1 program on SCIP, started from the best plan. It begins as a relaxation: the bottleneck network, and the
/// intact grid in its heaviest conditions. Whatever its solution then fails on the whole grid is added, and it is
/// solved again. So its bound always holds, and a solution that fails nothing is optimal.
/// </summary>
internal sealed class Prover(Problem problem, BottleneckNetwork network, IEnumerable<Cut> known) : IDisposable
{
    // Plans are ruled out one by one only where the solver's tolerances hide their cost.
    private const int MostRuledOut = 200;

    private readonly Incumbent incumbent = problem.Incumbent;
    private readonly Referee referee = new(problem);
    private readonly List<Cut> cuts = [.. known];
    private readonly List<(Cut Cut, Schedule By)> failedCuts = [];
    private readonly List<Breach> copies = [];
    private readonly List<Schedule> ruledOut = [];
    private List<Inequality> inequalities = [];

    /// <summary>The size of the program before any is built: its binaries and flows.</summary>
    public long Size =>
        network.Small.Stairs.Sum(stairs => (long)stairs.Top * (stairs.Last + 1 - stairs.First[0]))
        + ((long)Problem.CoreConditions(network.Small).Length * network.Small.Elements.Length);

    /// <summary>Where the cutting planes left the relaxation.</summary>
    public FractionalPlan? Guide { get; private set; }

    /// <summary>States of the grid that are known to matter, to be in the program from the start.</summary>
    public void Expect(IEnumerable<Breach> states) =>
        copies.AddRange([
            .. states
                .Except(copies)
                .Where(state =>
                    state.Outage is not null || !Problem.CoreConditions(problem.Grid).Contains(state.Condition)
                ),
        ]);

    /// <summary>Raises the bound by cutting planes, and keeps those that bind for the integer program.</summary>
    public void Tighten(double work, CancellationToken token)
    {
        if (problem.IsDC && !VoltageLaw.RunsDownhill(problem.Grid))
        {
            return;
        }

        Audit([]);
        using var planes = new CuttingPlanes(problem, network.Small, cuts) { Separated = Audit };
        try
        {
            planes.Run(incumbent, work, token);
        }
        finally
        {
            (inequalities, Guide) = (planes.Binding, new(network, planes.Level));
        }
    }

    /// <summary>
    /// Solves until there is a proof, time is up, or the work allowed (in nodes × coefficients) is done.
    /// </summary>
    public void Prove(double work, Budget budget)
    {
        while (!incumbent.IsProved && work > 0)
        {
            budget.Token.ThrowIfCancellationRequested();
            Audit([]);
            using var expansion = Build(LinearProgram.Integer(), ruledOut);
            expansion.Afford(problem.Affordable);
            var program = expansion.Program;
            var nodes = double.IsFinite(work) ? (long)Math.Max(1, work / (program.Terms + 1)) : -1;
            var hasGoodStart = incumbent.Schedule is not null && !problem.Grid.IsPriced;
            if (incumbent.Schedule is { } start && expansion.Binaries > 0)
            {
                program.Hint(expansion.Steps.ValuesIn(network.Project(start)));
            }

            var outcome = program.Solve(new(nodes, budget.Remaining - 0.2, problem.Seed, hasGoodStart), budget.Token);
            if (
                outcome is Outcome.Infeasible
                && (incumbent.Schedule is null || ruledOut.Exists(incumbent.Schedule.SameAs))
            )
            {
                incumbent.Raise(incumbent.Cost);
            }

            if (outcome is Outcome.Infeasible or Outcome.Unknown)
            {
                GiveUp(when: outcome is Outcome.Infeasible || nodes < 0 && !budget.IsTimed);
                return;
            }

            work -= (program.Nodes + 300.0) * program.Terms;
            var (value, bound) = (expansion.InMoney(program.Value), expansion.Bound(program.Bound));
            if (ruledOut.Count > MostRuledOut || (ruledOut.Count == 0 && bound > incumbent.Cost + (1e-6 * Math.Abs(value))))
            {
                // The program has lost a plan that holds, or cannot tell plans apart; nothing that it says is a proof.
                GiveUp(when: true);
                return;
            }

            incumbent.Raise(Math.Min(bound, incumbent.Cost));
            if (!incumbent.IsProved)
            {
                Learn(network.Lift(expansion.Steps.Read()), budget.Token);
            }

            if (outcome is not Outcome.Optimal)
            {
                return;
            }
        }
    }

    public void Dispose() => referee.Dispose();

    private void GiveUp(bool when)
    {
        if (when && !incumbent.IsProved)
        {
            incumbent.Warn(
                "The plan is not proved, as the case's numbers span more orders of magnitude than the 0-1 solver resolves.");
        }
    }

    /// <summary>In the test mode: neither the program as it is nor any of these rows may cut off the optimum.</summary>
    private void Audit(List<Inequality> rows)
    {
        if (incumbent.Known is { } known)
        {
            using var expansion = Build(LinearProgram.Continuous(), []);
            var optimum = network.Project(known.On(problem.Grid));
            known.CheckRows(expansion, optimum, "the master program");
            foreach (var row in rows)
            {
                expansion.Program.AddRow(row.Least, LinearProgram.Infinity, row.Terms);
                known.CheckRows(expansion, optimum, nameof(CutSets));
            }
        }
    }

    private ExpansionProgram Build(LinearProgram program, List<Schedule> excluded)
    {
        var grid = network.Small;
        var expansion = new ExpansionProgram(
            program,
            new(network.Small),
            Schedule.Full(network.Small),
            problem.Units
        );
        var loopsMatter = problem.IsDC && !VoltageLaw.RunsDownhill(grid);
        var states = Problem
            .CoreConditions(grid)
            .Select(condition => new Breach(condition, null))
            .Concat(copies)
            .Select(state => (Condition: grid.Conditions[state.Condition.Index], state.Outage))
            .Select(state =>
                (state.Condition, state.Outage, Flows: expansion.AddFlows(state.Condition, state.Outage, loopsMatter))
            )
            .ToList();
        foreach (var (condition, outage, flows) in problem.IsDC ? states : [])
        {
            VoltageLaw.Add(expansion.Program, expansion.Steps, flows, condition, outage);
        }

        foreach (var row in inequalities)
        {
            expansion.Program.AddRow(row.Least, LinearProgram.Infinity, row.Terms);
        }

        cuts.ForEach(expansion.AddCut);
        failedCuts.ForEach(failed => expansion.RuleOut(failed.Cut, failed.By));
        foreach (var schedule in excluded)
        {
            expansion.RuleOut(network.Project(schedule));
        }

        return expansion;
    }

    /// <summary>
    /// Offers a solution that holds and returns true; of one that fails, makes sure that it cannot come again.
    /// </summary>
    private bool Learn(Schedule schedule, CancellationToken token)
    {
        var breaches = referee.Breaches(schedule, token).Take(problem.IsDC ? 20 : int.MaxValue).ToList();
        if (breaches.Count == 0)
        {
            // It is now accounted for, so the bound need only cover the others.
            incumbent.Offer(schedule, referee.Cost(schedule, token));
            ruledOut.Add(schedule);
            return true;
        }

        var failed = breaches.Select(breach => breach.Cut).OfType<Cut>().ToList();
        var fresh = breaches
            .Where(breach => breach.Cut is null || breach.Outage is null)
            .Select(breach => breach with { Cut = null })
            .Distinct()
            .Except(copies);
        var before = copies.Count;
        Expect(fresh.Take(3));
        if (failed.Count == 0)
        {
            ruledOut.AddRange(copies.Count == before ? [schedule] : []);
            return false;
        }

        var repaired = schedule.Copy();
        failed.AddRange(Transport.Repair(repaired, problem.Outages, token));
        referee.Submit(repaired, token);
        if (network.With(failed) is var larger && larger != network)
        {
            network = larger;
            cuts.Clear();
            failedCuts.Clear();
            if (inequalities.Count > 0)
            {
                inequalities = [];
                Tighten(1e9, token);
            }

            return false;
        }

        var small = network.Project(schedule);
        var own = network
            .Small.Conditions.SelectMany(condition =>
                Transport.Violated(small, condition, problem.Outages, token, bothSides: true)
            )
            .ToList();
        cuts.AddRange(network.Small == problem.Grid ? failed.DistinctBy(cut => cut.Key) : own);
        failedCuts.AddRange(own.Select(cut => (cut, small)));
        return false;
    }
}
