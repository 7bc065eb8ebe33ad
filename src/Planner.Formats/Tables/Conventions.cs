namespace Planner.Formats;

/// <summary>What the sheets of one case must agree on: how they write numbers, and their unit of money.</summary>
internal sealed class Conventions
{
    private readonly Dictionary<char, Marks> marks = [];
    private (string Unit, string Place)? money;

    public void Saw(Sheet sheet, Marks shown) => marks[sheet.Delimiter ?? default] = MarksIn(sheet) | shown;

    /// <summary>
    /// The decimal mark of a number like 1,234 in a sheet that has no clearer one: that of the sheets saved in the same
    /// way, or the one that goes with its separator. <see cref="Marks.None"/> if these are silent or disagree.
    /// </summary>
    public Marks Likely(Sheet sheet, bool hasComma)
    {
        var usual = sheet.Delimiter switch
        {
            ',' => Marks.Point,
            ';' when hasComma => Marks.Comma,
            null when !hasComma => Marks.Point,
            _ => Marks.None,
        };
        return MarksIn(sheet) switch
        {
            Marks.None or Marks.Both => usual,
            var others => usual == Marks.None || usual == others ? others : Marks.None,
        };
    }

    /// <summary>Notes a unit of money, and says what is wrong if another was named before.</summary>
    public string? Disagreement(Unit unit, string place)
    {
        if (unit.Money is null)
        {
            return null;
        }

        money ??= (unit.Money, place);
        return money.Value.Unit == unit.Money
            ? null
            : $"Money is in {Findings.Quote(unit.Money)} here and in {Findings.Quote(money.Value.Unit)} in "
                + $"{money.Value.Place}. "
                + "Give all costs in one unit.";
    }

    private Marks MarksIn(Sheet sheet) => marks.GetValueOrDefault(sheet.Delimiter ?? default);
}
