namespace Planner.Engine.Network;

/// <summary>
/// Every constant by which the search is tuned. Work is counted, not timed, in units of about a nanosecond; a
/// temperature is in typical step costs. None of them bears on whether a result is true.
/// </summary>
internal static class SearchParameters
{
    // The loop.

    /// <summary>Each round has this much more work than the last.</summary>
    public const double Growth = 1.5;

    /// <summary>The rounds of a run with no time limit.</summary>
    public const int Rounds = 3;

    /// <summary>By then a round's work is beyond any time limit.</summary>
    public const int MostRounds = 200;

    /// <summary>Where only a bound is wanted, the moves that plan get this part of their shares.</summary>
    public const double PlanningInRelaxation = 0.3;

    /// <summary>A move's share is multiplied by this after a turn that earned nothing, down to a floor.</summary>
    public const double Disuse = 0.7;
    public const double LeastShare = 0.45;

    /// <summary>Likewise, with no floor, for a move that has never earned anything.</summary>
    public const double Barren = 0.5;

    /// <summary>
    /// Once the last better plan took less than this part of all the work so far, the bound's share rises in
    /// proportion, up to so many times.
    /// </summary>
    public static readonly (double Part, double Most) Settling = (0.5, 24);

    /// <summary>
    /// If all the work so far, at the bound's last pace, would close less than this share of the gap, it rises only so
    /// many times.
    /// </summary>
    public static readonly (double Share, double Most) IdleBound = (0.05, 5);

    /// <summary>
    /// It also rises with the root of how much faster the bound closes the gap than the plan, whose gains count so many
    /// times.
    /// </summary>
    public static readonly (double PlanWorth, double Most) Closing = (3, 4);

    /// <summary>
    /// The first round's work: the least of a sum for steps² × elements, and a base plus a sum for each element.
    /// </summary>
    public const double WorkPerPair = 2000;
    public const double BaseWork = 3e8;
    public const double WorkPerElement = 1.5e5;

    /// <summary>How much less an annealer's own count of work is than a nanosecond each.</summary>
    public const double AnnealerWork = 8;

    // Each move's share of a round.

    public const double ConstructionShare = 0.3;
    public const double IterationShare = 0.3;
    public const double FirmLoadShare = 3;
    public const double WholeStepsShare = 4;
    public const double PricedLimitsShare = 6;
    public const double TradingShare = 2;
    public const double PivotShare = 1.5;
    public const double ReconstructionShare = 0.7;
    public const double NeighbourhoodShare = 0.15;
    public static readonly (double Firm, double Priced) RelaxationShare = (0.6, 0.4);
    public static readonly (double Transport, double DC, double Relaxation, double Exact) BoundingShare = (
        1,
        0.7,
        3,
        4
    );

    // Enumeration.

    /// <summary>
    /// It is tried up to so many elements × conditions, and given up after so many steps built or priced.
    /// </summary>
    public const int EnumeratedElements = 150;
    public const int EnumeratedSteps = 40;
    public const int EnumerationTrials = 300_000;

    // Trading.

    /// <summary>A batch's first size, and its growth after one that pays.</summary>
    public const double FirstBatch = 4;
    public const double BatchGrowth = 1.3;

    /// <summary>Until a batch fails, all steps that promise so many times their price are bought at once.</summary>
    public const double Bargain = 5;

    /// <summary>The search with priced limits starts afresh when a price has moved by this share.</summary>
    public const double PriceDrift = 0.1;

    /// <summary>The further purchases that may follow a single one which does not pay.</summary>
    public const int InSeries = 3;

    // The evaluator.

    /// <summary>Under transport each bus is a row of the kernel, so from so many on GLOP is quicker.</summary>
    public const int LargestLinkedGrid = 1500;

    /// <summary>The rounds of security cuts, or of prices on limits, after which a dispatch is given up.</summary>
    public const int MostDispatchRounds = 500;

    /// <summary>The factors by which the last price of a limit is moved in turn, to bracket the new one.</summary>
    public static readonly double[] PriceSteps = [1.02, 1.2, 3];

    /// <summary>The arcs, over all conditions, that may each keep a solution of their own.</summary>
    public const double ArcsKept = 1e6;

    /// <summary>Power pushed off a full element is taken to cost this share of its price.</summary>
    public const double DetourShare = 0.1;

    // Ruin and recreate.

    /// <summary>A reconstruction buys with this share of the usual noise.</summary>
    public const double RegionNoise = 0.25;

    /// <summary>It is given up once it has spent this share more than it cleared.</summary>
    public const double RegionSlack = 0.4;

    /// <summary>The staircases that a reconstruction clears.</summary>
    public static readonly (int Least, int Most) Region = (4, 40);

    /// <summary>
    /// In the overload model a line counts as at least this full, and passing its rating as this much dearer than a
    /// bypass.
    /// </summary>
    public const double LeastLoading = 0.1;
    public const double RatingFactor = 10;

    /// <summary>The price of overloading a line that cannot grow, in typical prices.</summary>
    public const double Unbuyable = 100;

    /// <summary>The share of the overloaded elements that a construction buys at a time.</summary>
    public const double Bulk = 0.25;

    /// <summary>If the rough construction takes less work than this, the full one follows at once.</summary>
    public const double QuickConstruction = 2.5e9;

    public static readonly (double Hot, double Cold) Cooling = (0.45, 0.02);

    /// <summary>The shares of trials that use the full overload model, and that choose by appraisal.</summary>
    public const double WithBypasses = 0.65;
    public const double ByAppraisal = 0.2;

    /// <summary>
    /// A trial goes on while it is over its ceiling by less than this share of what it took away and a typical step.
    /// </summary>
    public const double Slack = 0.5;

    /// <summary>
    /// A trial aims to lower the running cost by up to so many typical steps, with steps that promise this share of
    /// their price.
    /// </summary>
    public const double Ambition = 20;
    public const double Margin = 0.7;

    /// <summary>
    /// So many built steps, among so many nearest staircases, are tried for selling after a purchase.
    /// </summary>
    public const int Neighbours = 5;
    public const int Reach = 150;

    /// <summary>
    /// After a failed sale the estimates of a step's substitutes fall to this share of the threshold.
    /// </summary>
    public const double Doubt = 0.7;

    /// <summary>A cooling with fewer trials than this for each built step starts cooler.</summary>
    public const double TrialsPerStep = 200;

    /// <summary>
    /// A cooling has at most this many trials for each pair of built steps, as a small plan soon freezes.
    /// </summary>
    public const double TrialsPerPair = 3;

    /// <summary>The size of the noise in the prices of steps.</summary>
    public const double Noise = 1.7;

    /// <summary>The chance of taking one more step away, and of not buying the first one back.</summary>
    public const double More = 0.4;
    public const double Barring = 0.8;

    public const int MostPurchases = 8;

    /// <summary>A step is tried for dropping once new ones are estimated to do this share of its job.</summary>
    public const double Cover = 0.8;

    /// <summary>What is remembered of each built step: its substitutes, and the contingencies that need it.</summary>
    public const int Substitutes = 24;
    public const int Witnesses = 6;

    /// <summary>Between two sweeps of all contingencies lies so many times the work of one.</summary>
    public const double SweepInterval = 3;

    // The annealers of transport flows.

    public static readonly (double Hot, double Cold) PathCooling = (0.1, 0.01);
    public static readonly (double Hot, double Cold) CutCooling = (0.3, 0.02);
    public static readonly (double Hot, double Cold) PivotCooling = (0.15, 0.025);

    /// <summary>
    /// The factors on a path cooling's first temperature, after so many in a row that earned nothing.
    /// </summary>
    public static readonly double[] Reheating = [1, 3, 6];

    /// <summary>A cooling reports its best so many times.</summary>
    public const int Stages = 24;

    /// <summary>
    /// So many refusals by the whole grid end a stage early, to take their cuts into the small network.
    /// </summary>
    public const int MostRefusals = 40;

    public const double MoreOnCut = 0.3;
    public const double BarringOnPath = 0.9;
    public const int MostOnPath = 12;
    public const int RecentCuts = 300;

    /// <summary>The discount on a step that the relaxation builds whole.</summary>
    public const double Favour = 0.7;

    // The master program.

    /// <summary>
    /// Cutting planes have tailed off when four rounds add less than this share of all they have gained.
    /// </summary>
    public const double Stall = 0.004;

    /// <summary>Or, where they have been dear, less than this share of the gap that is left.</summary>
    public const double GapStall = 0.03;
    public const int LargestSet = 60;
    public const double LeastDepth = 0.01;

    /// <summary>The cuts around one demand that a round may find, each beyond the last.</summary>
    public const int NestedCuts = 8;

    /// <summary>In variables: what SCIP can be expected to prove, and what is too large to be worth building.</summary>
    public const int SmallProgram = 2_500;
    public const int LargeProgram = 400_000;

    /// <summary>With no more 0-1 variables than this, a program of twice that size counts as small.</summary>
    public const int FewBinaries = 200;

    /// <summary>SCIP's work at the root for each variable, and the least that it is given.</summary>
    public const double RootWork = 1e6;
    public const double ProofWork = 2e9;

    /// <summary>GLOP's work on a first relaxation, for each pair of variables.</summary>
    public const double RelaxationWork = 15;

    /// <summary>
    /// So many contingencies join the master program at a time; ten times as many if they bear on its costs.
    /// </summary>
    public const int NewCopies = 3;

    /// <summary>Branching reports its bound, and has its solutions tried, after so much work.</summary>
    public const double TreeWork = 4e8;

    /// <summary>Plans are ruled out one by one only where the solver's tolerances hide their cost.</summary>
    public const int MostRuledOut = 200;

    /// <summary>The staircases that are left free in a neighbourhood that is solved exactly.</summary>
    public const int Neighbourhood = 30;
    public const int NeighbourhoodNodes = 200;

    // The bound by blocks.

    /// <summary>The first blocks have about so many fractional variables each, and are at least so many.</summary>
    public static readonly (double Fractional, double Fewest) FirstBlocks = (30, 4);

    /// <summary>A block has at most this share of the rows.</summary>
    public const double LargestBlock = 0.7;

    /// <summary>
    /// What a shared variable ties two blocks by, beside 1 for one with no reduced cost: if it is fractional, a step
    /// that is far too dear, or a flow with a reduced cost.
    /// </summary>
    public static readonly (double Fractional, double DearStep, double DearFlow) Freedom = (3, 0.01, 0.3);

    /// <summary>
    /// A block's work in a round for each row that it may have, and the least that a turn counts for.
    /// </summary>
    public const double WorkPerBlockRow = 1e6;
    public const double LeastBlockWork = 2e7;

    /// <summary>The work of merging, for each term of the program.</summary>
    public const double MergingWork = 2000;

    /// <summary>
    /// After a round that closes less than this share of the gap, the single tree gets half the work.
    /// </summary>
    public const double BlockStall = 0.04;

    // The Lagrangian bound.

    public const double RentShare = 1.2;

    /// <summary>Each of its conditions keeps a basis of its own.</summary>
    public const int MostRentedConditions = 200;
    public const int MostRentRounds = 120;

    /// <summary>The share of its price that a condition gives up at first if it uses next to nothing.</summary>
    public const double RentStep = 0.8;

    // Storage and typical days.

    /// <summary>The fewest rows and columns that a condition may add to the joint program in one round.</summary>
    public const int NewRows = 10;
    public const int NewColumns = 6;

    /// <summary>The share of each round for the search in which the stores' outputs are given.</summary>
    public const double HeldStorageShare = 3;

    /// <summary>A divisible store that is not built is tried at this share of the peak load.</summary>
    public const double TrialStore = 0.02;

    /// <summary>From so many conditions on, a linear program goes to HiGHS.</summary>
    public const int LongProgram = 50;

    /// <summary>
    /// A case with so many conditions, and at most so many staircases × periods, is decomposed by them.
    /// </summary>
    public const int LongCaseConditions = 200;
    public const int LongCaseStaircases = 12;

    /// <summary>
    /// The planes that a period gives in each round, the most rounds, and the gap at which steps turn whole.
    /// </summary>
    public const int CutGroups = 16;
    public const int MostCutRounds = 150;
    public const double RelaxedGap = 1e-4;

    /// <summary>Conditions × elements of the largest case that is solved as one linear program.</summary>
    public const long LargestLinearCase = 1_500_000;

    /// <summary>Conditions × plants of the largest case that is copied with charges in place of its limits.</summary>
    public const long LargestChargedCase = 500_000;

    /// <summary>The share of the time left that a search on typical days gets, and the days added after it.</summary>
    public const double TypicalDaysShare = 0.4;
    public const int NewDays = 4;

    // Explanations.

    /// <summary>
    /// A demand is moved by so many tolerances, at most so many times, to see whether its price is unique.
    /// </summary>
    public const double Probe = 2000;
    public const int MostProbes = 40;

    /// <summary>The seconds of an explanation or a search for alternatives, unless the user gives a limit.</summary>
    public const double ExplainingSeconds = 60;

    /// <summary>The shares of the time left that go to failures, to the headroom and to the test under DC.</summary>
    public const double FailuresShare = 0.6;
    public const double HeadroomShare = 0.4;
    public const double PowerFlowShare = 0.2;

    /// <summary>A variant is not begun in less than these seconds, and so many times those of a verification.</summary>
    public static readonly (double Seconds, double Verifications) LeastVariant = (0.3, 3);

    /// <summary>The time for one alternative is parted among at most so many variants.</summary>
    public const int VariantsPerAlternative = 12;

    /// <summary>The search for alternatives ends after so many in a row that were known already.</summary>
    public const int MostRepeats = 6;

    /// <summary>The prices that are tried for a candidate, to find the one at which it would be chosen.</summary>
    public const int PriceRounds = 3;

    /// <summary>The headroom is found to this share of the load, and is not looked for beyond this factor.</summary>
    public const double HeadroomStep = 1e-4;
    public const double MostGrowth = 1000;

    /// <summary>
    /// A solve gives its plan's test under DC these seconds, or this share of its own if that is more.
    /// </summary>
    public static readonly (double Seconds, double Share) PowerFlowTest = (2, 0.04);

    /// <summary>The seconds that a report waits for today's grid to be run, and for a test under DC.</summary>
    public const double ReportSeconds = 20;
}
