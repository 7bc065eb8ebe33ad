using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>A cut that an annealer remembers, with the watts that it has to spare.</summary>
internal sealed class KnownCut
{
    private readonly ulong[] members;
    private readonly bool isPlain = true;
    private Stairs[]? growing;

    public KnownCut(Grid grid, Cut cut)
    {
        (Cut, Period, members) = (cut, cut.Condition.Period, new ulong[(grid.Elements.Length >> 6) + 1]);
        foreach (var element in cut.Elements)
        {
            members[element >> 6] |= 1UL << element;
            isPlain &= cut.Outage?.Stairs is null && cut.Condition.Share(element) == 1;
        }
    }

    public Cut Cut { get; }

    public int Period { get; }

    public long Slack { get; set; }

    /// <summary>When it was last of use, in the annealer's moves.</summary>
    public long Seen { get; set; }

    /// <summary>Its place among the cuts that fail; −1 if it holds.</summary>
    public int Position { get; set; } = -1;

    public Stairs[] Growing(Grid grid) => growing ??= Cut.Growing(grid);

    public bool Has(int element) => (members[element >> 6] & (1UL << element)) != 0;

    /// <summary>The watts that a step of one of its elements gives it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Gain(TimedStep step) =>
        isPlain
            ? step.Stairs.StepCapacity(step.Level)
            : Cut.Condition.Added(step.Stairs, step.Level, Cut.Outage)
                - Cut.Condition.Added(step.Stairs, step.Level - 1, Cut.Outage);

    /// <summary>Whether it would feel a step's waiting one more period.</summary>
    public bool Concerns(TimedStep step) =>
        Period == step.Needed || (Period > step.Needed && step.Needed == step.Stairs.Last);
}

internal static class KnownCuts
{
    extension(TimedStep step)
    {
        /// <summary>The cut that last showed the step to be needed.</summary>
        public KnownCut? Witness
        {
            get => (KnownCut?)step.Reason;
            set => step.Reason = value;
        }
    }
}
