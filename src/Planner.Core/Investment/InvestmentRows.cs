using System.Runtime.CompilerServices;
using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>All the rows that a case puts on what is built.</summary>
internal sealed class InvestmentRows
{
    private static readonly ConditionalWeakTable<Grid, InvestmentRows> Known = [];

    private InvestmentRows(Grid grid)
    {
        All = grid.IsPlain
            ? []
            : [.. Commitment.Rows(grid), .. ProjectRules.Rows(grid), .. InvestmentLimits.Rows(grid)];
        Caps = (
            from each in All.Index()
            where
                double.IsFinite(each.Item.Most)
                && each.Item.Source is not ProjectRule { Kind: RuleKind.Requires }
                && Array.TrueForAll(each.Item.Standing, own => grid.Replacers[own.Element].Length == 0)
            from terms in each.Item.Terms.GroupBy(term => (term.Stairs, term.Level))
            select (terms.Key, Cap: (each.Index, terms.ToArray()))
        ).ToLookup(each => each.Key, each => each.Cap);
        Required = grid
            .Case.Rules.Where(rule => rule.Kind == RuleKind.Requires)
            .ToLookup(rule => grid.InRule(rule.Element), rule => grid.InRule(rule.Other));
    }

    public InvestmentRow[] All { get; }

    /// <summary>For each step, its terms in the rows that building can break and no further building mends.</summary>
    public ILookup<(Stairs, int), (int Row, StepTerm[] Terms)> Caps { get; }

    /// <summary>For each element, those that it requires.</summary>
    public ILookup<int, int> Required { get; }

    public static InvestmentRows Of(Grid grid) => Known.GetValue(grid, each => new(each));
}
