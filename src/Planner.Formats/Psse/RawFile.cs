using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>A PSS/E RAW file of revision 30 to 35, parted into sections and records.</summary>
internal sealed partial class RawFile : GridSource
{
    private readonly Dictionary<RawSection, List<RawLine[]>> records = Enum.GetValues<RawSection>()
        .ToDictionary(each => each, _ => new List<RawLine[]>());
    private int next;

    public RawFile(string path, string text)
        : base(path)
    {
        Text =
            text.AsSpan().Count('\n') + text.AsSpan().Count('\r') <= 2 * Limits.Rows
                ? text.Split(["\r\n", "\n", "\r"], StringSplitOptions.None)
                : throw new InputException(path, $"The file has more than {Limits.Rows} lines, which is the limit.");
        NewLine = text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        var header = Next(RawLayout.Header) ?? throw new InputException(path, "The file is empty.");
        BaseMva = header["SBASE", 100] is > 1e-6 and < 1e9 and var size
            ? size
            : throw header.Fault("SBASE", "The base must be above 0 MVA.");
        if (header["IC", 0] != 0)
        {
            throw header.Fault(
                "IC",
                "The file holds changes to another case. Apply them in PSS/E, and save the whole case."
            );
        }

        // Two lines of title follow, which may hold anything.
        next += 2;
        IsRevisionStated = !double.IsNaN(header["REV", double.NaN]) || Written().IsMatch(header.Text);
        var revision = header[
            "REV",
            Written().Match(header.Text) is { Success: true } written
                ? int.Parse(written.Groups[1].Value, CultureInfo.InvariantCulture)
            : Peek()?.Count == 11 ? 30
            : 33
        ];
        Revision = revision is >= 30 and <= 35
            ? (int)revision
            : throw header.Fault(
                "REV",
                $"Revision {Words.Number(revision)} is not known. Save the case in one from 30 to 35."
            );
        foreach (var section in RawLayout.Sections(Revision))
        {
            ReadSection(section);
        }

        CountLater();
    }

    /// <summary>Its lines.</summary>
    public string[] Text { get; }

    public string NewLine { get; }

    public Encoding Encoding { get; init; } = new UTF8Encoding(false);

    public int Revision { get; }

    public bool IsRevisionStated { get; }

    public double BaseMva { get; }

    /// <summary>The index of the line that ends each section, if the file has that line.</summary>
    public Dictionary<RawSection, int> Ends { get; } = [];

    /// <summary>What the later sections hold.</summary>
    public List<string> Unread { get; } = [];

    /// <summary>The places from 0 of the ratings that were read.</summary>
    public (int Normal, int Emergency) Ratings { get; set; }

    /// <summary>The record behind each element that was read, by its name.</summary>
    public Dictionary<string, (RawSection Section, RawLine[] Lines)> Elements { get; } = [];

    public List<RawLine[]> this[RawSection section] => records[section];

    public static bool Recognises(byte[] bytes) =>
        Opening().IsMatch(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 1000)));

    [GeneratedRegex(@"PSS\S{0,6}E[- ](\d\d)", RegexOptions.IgnoreCase)]
    private static partial Regex Written();

    [GeneratedRegex(
        @"^(ï»¿)?(@![^\r\n]*[\r\n]+)* *[01][ \t,]+\d+\.?\d*([ \t,]+\d\d\b[^\r\n]*|[ \t]*/[^\r\n]*PSS[^\r\n]*)[\r\n]"
    )]
    private static partial Regex Opening();

    private RawLine? Peek()
    {
        var (start, line) = (next, Next(RawLayout.Header));
        next = start;
        return line;
    }

    private RawLine? Next(RawLayout layout)
    {
        while (next < Text.Length)
        {
            if (Text[next++].AsSpan().TrimStart() is not ([] or ['@', '!', ..] or ['/', ..]))
            {
                return new(this, Text[next - 1], next, layout);
            }
        }

        return null;
    }

    private void ReadSection(RawSection section)
    {
        var layouts = RawLayout.Of(section, Revision);
        if (
            section == RawSection.System
            && Peek() is { IsEnd: false } opening
            && !char.IsLetter(opening.Text.TrimStart()[0])
        )
        {
            return;
        }

        while (true)
        {
            var first = Next(layouts[0]);
            if (first is { IsQuit: true })
            {
                // It ends every later section too.
                next--;
                return;
            }

            if (first is null or { IsEnd: true })
            {
                // A file may stop at the end of any section after its transformers.
                _ =
                    first is not null ? Ends.TryAdd(section, next - 1)
                    : section <= RawSection.Transformer || records[section].Count > 0 ? throw CutShort(section)
                    : false;
                return;
            }

            var record = new RawLine[section == RawSection.Transformer && first["K", 0] == 0 ? 4 : layouts.Length];
            record[0] = first;
            for (var at = 1; at < record.Length; at++)
            {
                record[at] = Next(layouts[at]) ?? throw CutShort(section);
                if (record[at].IsQuit || record[at] is { IsEnd: true, Count: 1 })
                {
                    throw record[at]
                        .Fault(
                            null,
                            $"The section ends inside the record from line {first.Number}, which needs {record.Length} lines."
                        );
                }
            }

            records[section].Add(record);
        }
    }

    private InputException CutShort(RawSection section) =>
        new(
            Path,
            $"The file is cut short: it ends in the {section.ToString().ToLowerInvariant()} data, with no 0 or Q to close them.",
            Array.FindLastIndex(Text, line => line.Trim().Length > 0) + 1
        );

    private void CountLater()
    {
        var (later, section) = (RawLayout.Later(Revision), 0);
        while (Next(RawLayout.Header) is { IsQuit: false } line)
        {
            section += line is { IsEnd: true, Count: 1 } ? 1 : 0;
            if (
                line is not { IsEnd: true, Count: 1 }
                && later[Math.Min(section, later.Length - 1)] is { } what
                && !Unread.Contains(what)
            )
            {
                Unread.Add(what);
            }
        }
    }
}
