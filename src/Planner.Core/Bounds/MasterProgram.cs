using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Bounds;

/// <summary>
/// The 0-1 program. It begins as a relaxation: the bottleneck network, and the intact grid in its core conditions.
/// Cutting planes tighten that, and a solver branches on it from the best plan. Whatever a solution then fails on the
/// whole grid is added, and it is solved again. So its bound always holds, and a solution that fails nothing is
/// optimal.
/// </summary>
internal sealed class MasterProgram : IDisposable
{
    private readonly Problem problem;
    private readonly Incumbent incumbent;
    private readonly Hints hints;
    private readonly int seed;
    private readonly Units typical;
    private readonly Lazy<Evaluator> evaluator;
    private readonly List<Cut> cuts = [];
    private readonly List<(Cut Cut, Schedule By)> failedCuts = [];
    private readonly List<Contingency> copies = [];
    private readonly List<Schedule> ruledOut = [];

    // The lines whose new circuits obey the voltage law in the tree. Others' are links until a solution builds them.
    private readonly HashSet<int> lawful = [];
    private BottleneckNetwork network;
    private CuttingPlanes? planes;
    private Tree? tree;

    // The value of the tree's last solution that was tried on the whole grid.
    private double learnt;

    public MasterProgram(Problem problem, Incumbent incumbent, Hints hints, int seed)
    {
        (this.problem, this.incumbent, this.hints, this.seed) = (problem, incumbent, hints, seed);
        (typical, evaluator) = (Units.Of(problem.Grid), new(() => new(problem, 1)));
        network = hints.Network ?? BottleneckNetwork.Whole(problem.Grid);
        if (incumbent.Schedule is { } best)
        {
            // A small network can afford more near bottlenecks, and each one that it lacks may cost a whole solve.
            network = network.Covering(best).Widened(best, network.Small.Case.Buses.Count < 100 ? 0.5 : 0.8, default);
        }
    }

    /// <summary>The size of the program before any is built: its binaries and flows.</summary>
    public long Size =>
        network.Small.Stairs.Sum(stairs => (long)stairs.Top * (stairs.Last + 1 - stairs.First[0]))
        + ((long)Problem.CoreConditions(network.Small).Length * network.Small.Elements.Length);

    public long Binaries =>
        problem.Grid.Stairs.Sum(stairs =>
            problem.AreContinuous[stairs.Index] ? 0L : stairs.Top * (stairs.Last + 1 - stairs.First[0])
        );

    public int Conditions => Problem.CoreConditions(network.Small).Length;

    public bool HasBegun => planes is not null;

    public bool IsBranching => tree is not null;

    /// <summary>Whether it is mostly one-way arcs with nothing standing.</summary>
    public bool IsFixedCharge =>
        2 * problem.Grid.Case.Lines.Count(line => line is { OneWay: true, Circuits: 0 })
        > problem.Grid.Case.Lines.Count;

    /// <summary>
    /// HiGHS has the stronger cuts, and SCIP the quicker nodes. Cuts count for more in a large transport program, and
    /// in a network of fixed charges.
    /// </summary>
    public bool LivesOnCuts => problem.IsPlainTransport && (Size > 2 * SearchParameters.SmallProgram || IsFixedCharge);

    /// <summary>What branching on the whole program has proved.</summary>
    public double TreeBound { get; private set; } = double.NegativeInfinity;

    /// <summary>Grows whenever a failed solution adds to the program.</summary>
    private int Lessons => failedCuts.Count + copies.Count + ruledOut.Count + lawful.Count;

    public bool HasTailedOff => planes?.HasTailedOff == true;

    public bool SeemsInfeasible => planes?.SeemsInfeasible == true;

    /// <summary>Whether the case's numbers are beyond the solver.</summary>
    public bool IsStuck { get; private set; }

    /// <summary>Raises the bound by cutting planes, and returns the work done.</summary>
    public double Tighten(double work, CancellationToken token)
    {
        if (planes is null)
        {
            TakeHints();
            ISeparator[] separators = [new CutSetSeparator(seed), new DemandCutSeparator()];
            planes = new(
                Empty(
                    problem.Grid.IsChronological || Conditions >= 10 * SearchParameters.LongProgram ? new HighsProgram()
                    : problem.IsDC ? HighsProgram.ForCuts()
                    : LinearProgram.Continuous()
                ),
                problem,
                cuts,
                Array.FindAll(separators, each => each.Supports(problem))
            )
            {
                Separated = (separator, rows) => Audit(rows, separator.GetType().Name),
            };
            Audit([], "");
        }

        var before = planes.Work;
        planes.Run(incumbent, work, token);
        hints.Guide = planes.Work > before ? new(network, planes.Level) : hints.Guide;
        return planes.Work - before;
    }

    /// <summary>The program as it now is, to be bounded by blocks; null if its relaxation has no optimum.</summary>
    public BlockBound? Split(Schedule start, out double work, CancellationToken token)
    {
        Prepare();
        using var expansion = Build(Empty(HighsProgram.ForCuts()), []);
        var relaxation = SolvedRelaxation.Of(expansion, network.Project(start), token);
        work = expansion.Program.Work;
        return relaxation is null ? null : new(relaxation, () => new ScipBranching(seed, true, problem.IsDC));
    }

    /// <summary>Branches until there is a proof or about so much work is done, and returns that work.</summary>
    public double Prove(double work, CancellationToken token)
    {
        var done = 0.0;
        while (done < work && !incumbent.IsProved && !IsStuck)
        {
            token.ThrowIfCancellationRequested();
            var (branching, expansion, rows, ruled) = tree ??= BeginTree();
            var before = branching.Work;
            var outcome = branching.Advance(Math.Min(work - done, SearchParameters.TreeWork), token);
            done += branching.Work > before ? branching.Work - before : SearchParameters.TreeWork;
            if (outcome == Outcome.Infeasible)
            {
                Refute();
                return done;
            }

            // If the program has lost a plan that holds, or cannot tell plans apart, nothing that it says is a proof.
            var bound = TreeBound = expansion.Bound(branching.Bound);
            GiveUp(
                when: ruledOut.Count > SearchParameters.MostRuledOut
                    || (ruled == 0 && bound > incumbent.Cost + (Incumbent.Tolerance * Math.Abs(bound)))
            );
            incumbent.Raise(IsStuck ? double.NegativeInfinity : Math.Min(bound, incumbent.Cost));
            if (outcome == Outcome.Unknown || IsStuck || incumbent.IsProved)
            {
                continue;
            }

            var (value, isOver) = (expansion.InMoney(branching.Program.Value), outcome == Outcome.Optimal);
            if (isOver || (value < learnt && !Incumbent.Proves(value, incumbent.Cost)))
            {
                var found = expansion.Steps.Read();
                learnt = value;
                done += problem.IsPlain
                    ? Learn(network.Lift(found), isOver, token)
                    : LearnByEvaluation(found, isOver, Math.Min(bound, incumbent.Cost), token);
                incumbent.Raise(Math.Min(bound, incumbent.Cost));
            }

            // A solution that fails caps this tree's bound. It is given up once most of the gap lies above that cap.
            if (isOver || (rows != Lessons && value - bound < incumbent.Cost - value))
            {
                DropTree();
            }
        }

        return done;
    }

    public void Dispose()
    {
        planes?.Dispose();
        DropTree();
    }

    /// <summary>Takes in what the search and the relaxation have shown to matter.</summary>
    private void Prepare()
    {
        TakeHints();
        Audit([], "");
        lawful.UnionWith(
            network
                .Small.Stairs.Where(stairs =>
                    problem.IsDC
                    && (
                        planes?.Level(stairs, stairs.Last) > 1e-6
                        || incumbent.Schedule?[network.Original(stairs), stairs.Last] > 0
                    )
                )
                .Select(stairs => stairs.Element)
        );
    }

    private Tree BeginTree()
    {
        Prepare();
        var hasGoodStart = incumbent.Schedule is not null && (!problem.Grid.IsPriced || problem.IsDC);
        IBranching branching = LivesOnCuts
            ? new HighsBranching(seed, incumbent.Schedule is not null)
            : new ScipBranching(seed, hasGoodStart, problem.IsDC);
        var expansion = Build(Empty(branching.Program), ruledOut);
        if (incumbent.Schedule is { } start && expansion.Binaries > 0)
        {
            branching.Hint(expansion.Steps.ValuesIn(network.Project(start)));
        }

        learnt = double.PositiveInfinity;
        return new(branching, expansion, Lessons, ruledOut.Count);
    }

    private void DropTree()
    {
        tree?.Branching.Dispose();
        tree = null;
    }

    /// <summary>The program has no solution: a proof, unless it should have had the best plan.</summary>
    private void Refute()
    {
        if (incumbent.Schedule is null || ruledOut.Exists(incumbent.Schedule.SameAs))
        {
            incumbent.Obstacles =
                incumbent.Schedule is null && !problem.Grid.IsPlain
                    ? () => Obstacles.Find(problem, copies, incumbent.Remaining)
                    : null;
            incumbent.Raise(incumbent.Cost);
        }

        GiveUp(when: true);
    }

    private void TakeHints()
    {
        var known = cuts.Select(cut => cut.Key).ToHashSet();
        cuts.AddRange(network.IsWhole ? hints.Cuts.Where(cut => known.Add(cut.Key)) : []);
        Expect(copies.Count == 0 ? hints.Contingencies : []);
    }

    /// <summary>Gives the first few of these contingencies a copy of the grid in the program.</summary>
    private void Expect(IEnumerable<Contingency> contingencies) =>
        copies.AddRange([
            .. contingencies
                .Except(copies)
                .Where(each =>
                    each.Outage is not null || !Problem.CoreConditions(problem.Grid).Contains(each.Condition)
                )
                .Take(SearchParameters.NewCopies * (problem.IsCoupled ? 10 : 1)),
        ]);

    /// <summary>
    /// The steps' variables alone, in units that suit the best plan, without the steps that it rules out.
    /// </summary>
    private ExpansionProgram Empty(LinearProgram program)
    {
        var (cost, floor) = (incumbent.Cost, problem.LeastRunningCost);

        // The floor counts every step as built, and a divisible one may be vast.
        var earned = problem.Grid.HasDivisibleSteps && incumbent.Schedule is { } best ? best.Cost() - cost : -floor;
        var units = typical.For(Math.Abs(cost) + (2 * Math.Max(0, earned)));
        var expansion = new ExpansionProgram(
            program,
            new(network.Small),
            Schedule.Full(network.Small),
            units,
            null,
            network.IsWhole ? problem.AreContinuous : null
        );
        expansion.Afford(cost - floor + (1e-9 * (Math.Abs(cost) + Math.Abs(floor))));
        return expansion;
    }

    private void GiveUp(bool when)
    {
        if (when && !incumbent.IsProved)
        {
            IsStuck = true;
            incumbent.Warn(
                "There is no proof, as the case's numbers span more orders of magnitude than the 0-1 solver resolves."
            );
        }
    }

    /// <summary>In the test mode: neither the program as it is nor any of these rows may cut off the optimum.</summary>
    private void Audit(List<Inequality> rows, string origin)
    {
        if (incumbent.Known is { } known)
        {
            using var expansion = Build(Empty(LinearProgram.Continuous()), []);
            var values = expansion.Steps.ValuesIn(network.Project(known.On(problem.Grid)));
            known.CheckRows(expansion.Program, values, expansion.Bound, "the master program");
            foreach (var row in rows)
            {
                expansion.Program.AddRow(row.Least, LinearProgram.Infinity, row.Terms);
                known.CheckRows(expansion.Program, values, expansion.Bound, origin);
            }
        }
    }

    private ExpansionProgram Build(ExpansionProgram expansion, List<Schedule> excluded)
    {
        var grid = network.Small;
        expansion.AddCopies(
            Problem
                .CoreConditions(grid)
                .Select(condition => new Contingency(condition, null))
                .Concat(copies.Select(each => each with { Condition = grid.Conditions[each.Condition.Index] })),
            problem,
            problem.IsPlain ? new(line => !lawful.Contains(line)) : null
        );
        foreach (var row in planes?.Binding ?? [])
        {
            expansion.Program.AddRow(row.Least, LinearProgram.Infinity, row.Terms);
        }

        cuts.ForEach(expansion.AddCut);
        failedCuts.ForEach(failed => expansion.RuleOut(failed.Cut, failed.By));
        excluded.ForEach(schedule => expansion.RuleOut(network.Project(schedule)));
        return expansion;
    }

    /// <summary>
    /// Offers a solution that holds; of one that fails, makes sure that it cannot come again. Returns the work.
    /// </summary>
    private double Learn(Schedule schedule, bool isOptimal, CancellationToken token)
    {
        List<Cut> Violated(Schedule each) =>
            [
                .. each.Grid.Conditions.SelectMany(condition =>
                    Transport.Violated(each, condition, problem.Outages, token, bothSides: true)
                ),
            ];

        var failed = Violated(schedule);
        if (failed.Count == 0)
        {
            var (before, failing) = (
                copies.Count + lawful.Count,
                problem.IsDC ? evaluator.Value.Failing(schedule, token).Take(20).ToList() : []
            );
            incumbent.Offer(
                schedule,
                failing.Count == 0 ? schedule.Cost() + evaluator.Value.Run(schedule, token) : double.PositiveInfinity
            );
            Expect(failing);
            lawful.UnionWith(
                schedule
                    .Grid.Stairs.Where(stairs => problem.IsDC && schedule[stairs, stairs.Last] > 0)
                    .Select(stairs => stairs.Element)
            );

            // It is now accounted for, so the bound need only cover the others.
            ruledOut.AddRange(
                copies.Count + lawful.Count == before && (isOptimal || failing.Count > 0) ? [schedule] : []
            );
            return 0;
        }

        Expect(failed.Where(cut => cut.Outage is null).Select(cut => new Contingency(cut.Condition, null)));
        var repaired = schedule.Copy();
        failed.AddRange(Transport.Repair(repaired, problem.Outages, token));
        incumbent.Offer(repaired, evaluator.Value.Cost(repaired, token));
        if (network.With(failed) is var larger && larger != network)
        {
            planes?.Dispose();
            DropTree();
            (network, planes) = (larger, null);
            cuts.Clear();
            failedCuts.Clear();
            return Tighten(SearchParameters.ProofWork, token);
        }

        var small = network.Project(schedule);
        var own = Violated(small);
        cuts.AddRange(network.IsWhole ? failed.DistinctBy(cut => cut.Key) : own);
        failedCuts.AddRange(own.Select(cut => (cut, small)));
        return 0;
    }

    /// <summary>The same where no cut says why a solution fails, or costs more than the program thinks.</summary>
    private double LearnByEvaluation(Schedule found, bool isOptimal, double bound, CancellationToken token)
    {
        var (before, own) = (copies.Count, evaluator.Value);
        var (schedule, start) = (
            problem.Grid.HasDivisibleSteps ? Sizing.Solve(problem, found, copies, token).Schedule ?? found : found,
            own.Work
        );
        var cost = own.Cost(schedule, token);
        var isNew = incumbent.Offer(schedule, cost);
        Expect(own.Telling(schedule, token));
        if (
            !isNew
            && copies.Count == before
            && (isOptimal || double.IsInfinity(cost))
            && !Incumbent.Proves(bound, incumbent.Cost)
        )
        {
            // Its levels stand for other shares too, which have not been tried.
            GiveUp(when: problem.Grid.HasDivisibleSteps);
            ruledOut.Add(schedule);
        }

        return own.Work - start;
    }

    /// <summary>A search in progress, and what the master had learnt and ruled out when it began.</summary>
    private sealed record Tree(IBranching Branching, ExpansionProgram Expansion, int Lessons, int RuledOut);
}
