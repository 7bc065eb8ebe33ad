namespace Planner

open Deedle
open Planner.Formats

/// Loads, inspects and changes cases. A case is immutable: every change returns a new one.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Case =
    /// A sample system: "garver", "staircases", "study", or "paper-1" and "paper-2", the stand-ins for the paper's
    /// examples.
    val sample: name: string -> Case

    /// Reads a case folder, a workbook, a MATPOWER file or a PyPSA folder. Warnings go to standard error.
    val load: path: string -> Case

    /// A small case for pencil and paper, with round numbers and no ties, on which the iteration improves on the first
    /// approximation. A seed, from 0 up, always gives the same case.
    val exercise: seed: int -> Case

    /// A made-up grid of so many buses, with reactances and one period. A seed, from 0 up, always gives the same case.
    val synthetic: buses: int -> seed: int -> Case

    /// Reads a case, with options for what MATPOWER and PyPSA files leave open.
    val loadWith: options: ReadOptions -> path: string -> Case

    /// Writes a case folder, or a workbook if the path ends in .xlsx. It refuses to replace a different case.
    val save: path: string -> case: Case -> unit

    /// Makes a case from named frames that have the columns of the case tables. Row keys are not read.
    val ofFrames: name: string -> frames: (string * Frame<'Row, string>) seq -> Case when 'Row: equality

    /// The case's tables, by name.
    val toFrames: case: Case -> Map<string, Frame<int, string>>

    /// Whether the system can serve its load as it stands (Eqs. 1–2), and if not, why.
    val adequacy: case: Case -> Adequacy

    /// Where the grid fails with nothing built, under the physics and the outage rules of some options.
    val check: rules: SolveOptions -> case: Case -> Verification

    /// The extended network (Fig. 2) in the last period and first snapshot, with a maximum flow and minimum cut.
    val extendedNetwork: case: Case -> ExtendedNetwork

    /// The extended network in the given period and snapshot.
    val extendedNetworkAt: period: string -> snapshot: string -> case: Case -> ExtendedNetwork

    /// Solves the relaxation by decomposition (Eqs. 10–28). No plan costs less.
    val relax: case: Case -> Relaxation

    /// The coefficient matrix of the long-term program's dual (Fig. 5).
    val blockMatrix: case: Case -> BlockMatrix

    /// Multiplies every demand by a factor. Fixed injections stay.
    val scaleLoad: factor: float -> case: Case -> Case

    /// Takes out a plant, a line, or a bus with all that hangs on it.
    val without: element: string -> case: Case -> Case

    /// Adds a line.
    val withLine: line: Line -> case: Case -> Case

    /// Gives an element a staircase of (MW added, cost) steps, in place of any that it had.
    val withStaircase: element: string -> steps: (float * float) seq -> case: Case -> Case

    /// Offers up to `count` more circuits, each at the given price, on every rated line that has no staircase.
    val withParallelCircuits: count: int -> price: (Line -> float) -> case: Case -> Case

    /// Lets every load go unserved at this cost for each MWh.
    val withShedCost: cost: float -> case: Case -> Case

    /// Discounts at a yearly rate, given as a share such as 0.05.
    val withDiscountRate: rate: float -> case: Case -> Case

    /// Gives the case these rules between projects, in place of its own.
    val withRules: rules: ProjectRule seq -> case: Case -> Case

    /// Gives the case these limits on the whole system, in place of its own.
    val withLimits: limits: SystemLimit seq -> case: Case -> Case

    /// Gives the case this list of outages, in place of its own; with none, each line loses one circuit.
    val withOutages: outages: OutageRow seq -> case: Case -> Case

    /// Adds a store at a bus that the case has. `withStaircase` can then offer more of it.
    val withStore: store: Store -> case: Case -> Case

    /// Makes one of the case's scenarios certain, and drops the others.
    val inScenario: scenario: string -> case: Case -> Case

    /// Reduces the case to typical days, among them the peak and the hardest. Stores then cycle within each day.
    val cluster: days: int -> case: Case -> Case

    /// The maximum flow of an extended network as the labelling method builds it.
    val internal labelling: network: ExtendedNetwork -> FlowPaths

    /// Writes a workbook for a grid's candidates, to fill in and read with `Formats.ReadOptions(With = path)`. The
    /// branches that are overloaded under the rules come first; it returns how many those are.
    val template: rules: SolveOptions -> path: string -> case: Case -> int
