namespace Planner.Formats;

/// <summary>What the sheets of one case must agree on: how they write numbers, and their unit of money.</summary>
internal sealed class Conventions
{
    private readonly Dictionary<char, Marks> marks = [];

    public Ledger Ledger { get; } = new();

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

    private Marks MarksIn(Sheet sheet) => marks.GetValueOrDefault(sheet.Delimiter ?? default);
}
