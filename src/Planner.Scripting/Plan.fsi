namespace Planner

/// Finds, checks, explains, saves and loads plans.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Plan =
    /// The best plan that the search finds, with a lower bound. Where no plan exists, it raises a NoPlanException
    /// that names the bottleneck.
    val solve: case: Case -> Plan

    /// Solves with your choice of method, time limit, physics and security.
    val solveWith: options: SolveOptions -> case: Case -> Plan

    /// Solves without raising. An Error holds the result that has no plan: its Status says whether none exists or
    /// the run was stopped first, and its Bottlenecks say why.
    val trySolve: case: Case -> Result<Plan, Plan>

    /// Solves with the given options, without raising where there is no plan.
    val trySolveWith: options: SolveOptions -> case: Case -> Result<Plan, Plan>

    /// Checks a plan against a case, under the physics and outage rule that it was made for.
    val verify: case: Case -> plan: Plan -> Verification

    /// Checks a plan under the given physics and, if asked, after the loss of each single circuit.
    val verifyWith: physics: Physics -> nMinusOne: bool -> case: Case -> plan: Plan -> Verification

    /// Checks a plan under the physics and the outage rules of some options, in place of its own.
    val verifyUnder: rules: SolveOptions -> case: Case -> plan: Plan -> Verification

    /// Why each build is there, what else would do, and how far the load can grow. It takes a minute at most.
    val explain: case: Case -> plan: Plan -> Explanation

    /// Explains within your own time limit, or asks about one element, built or not.
    val explainWith: options: ExplainOptions -> case: Case -> plan: Plan -> Explanation

    /// By how much the load can grow before the plan fails, and where it fails first.
    val headroom: case: Case -> plan: Plan -> Headroom

    /// Plans each scenario by itself with this effort, and says what that would have saved over the common plan.
    val regret: effort: SolveOptions -> case: Case -> plan: Plan -> Regret list

    /// The plan beside others that cost nearly as little and differ from it as much as the search can make them.
    val alternatives: options: AlternativeOptions -> case: Case -> plan: Plan -> Comparison

    /// Two or more named plans side by side, by builds, costs and flows.
    val compare: plans: (string * Plan) seq -> Comparison

    /// Writes a plan as JSON.
    val save: path: string -> plan: Plan -> unit

    /// Reads a plan from JSON.
    val load: path: string -> Plan

    /// Writes the grid that the plan leaves, at its last period's highest load: a `.m` file, a `.raw` file or else a
    /// PyPSA folder. Returns what had to be assumed.
    val export: path: string -> case: Case -> plan: Plan -> string list

    /// The same in one period and snapshot.
    val exportAt: period: string -> snapshot: string -> path: string -> case: Case -> plan: Plan -> string list
