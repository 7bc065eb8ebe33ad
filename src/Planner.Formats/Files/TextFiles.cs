using System.Text;
using System.Text.RegularExpressions;
using UtfUnknown;

namespace Planner.Formats;

/// <summary>
/// Decodes files that belong together. Those in a legacy code page share one, so that their names match.
/// </summary>
internal static partial class TextFiles
{
    private const int Western = 1252;
    private const int SampleBytes = 1 << 16;

    // Those of Windows, of East Asia, and of Excel's "CSV (MS-DOS)" and "CSV (Macintosh)".
    private static readonly int[] CodePages =
    [
        Western,
        .. Enumerable.Range(1250, 8),
        874,
        932,
        936,
        949,
        950,
        850,
        866,
        10000,
    ];

    /// <summary>Decodes a file whose odd bytes can only be in comments or spoil one name.</summary>
    public static string Decode(string path, byte[] bytes) =>
        Decode([path], _ => bytes is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : bytes, new())[0];

    /// <summary>The code page in which a file was read, or else UTF-8.</summary>
    public static Encoding EncodingOf(byte[] bytes, string text) =>
        (AsUnicode(bytes) is null ? CodePages : [])
            .Select(CodePage)
            .FirstOrDefault(page => page.GetString(bytes).StartsWith(text, StringComparison.Ordinal))
        ?? new UTF8Encoding(false);

    public static string[] Read(IReadOnlyList<string> paths, Findings findings) =>
        Decode(paths, InputFile.Read, findings);

    private static string[] Decode(IReadOnlyList<string> paths, Func<string, byte[]> read, Findings findings)
    {
        var texts = new string[paths.Count];
        Dictionary<int, byte[]> legacy = [];
        for (var index = 0; index < paths.Count; index++)
        {
            var bytes = read(paths[index]);
            var unicode = AsUnicode(bytes);
            if (unicode?.Contains('\0', StringComparison.Ordinal) ?? bytes.Contains((byte)0))
            {
                throw new InputException(
                    paths[index],
                    "This is not a text file. If it is a workbook, give it the ending .xlsx."
                );
            }

            texts[index] = unicode ?? "";
            if (unicode is null)
            {
                RefuseMixture(paths[index], bytes, findings);
                legacy[index] = bytes;
            }
        }

        if (legacy.Count > 0)
        {
            var encoding = Guess([.. legacy.Values.SelectMany(ForeignLines).Take(SampleBytes)], texts);
            foreach (var (index, bytes) in legacy)
            {
                texts[index] = encoding.GetString(bytes);
            }

            findings.Clue(
                $"{Words.List([.. legacy.Keys.Select(index => paths[index])])}: not Unicode, "
                    + $"so read as {encoding.WebName}. "
                    + "If names look wrong, save as CSV UTF-8."
            );
        }

        // Tools that add a mark to a file that has one leave two; DOS ended a file with Ctrl+Z.
        return [.. texts.Select(text => text.TrimStart('\uFEFF').TrimEnd('\x1A'))];
    }

    private static string? AsUnicode(byte[] bytes) =>
        (
            bytes switch
            {
                [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
                [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
                [0xFF, 0xFE, ..] => Encoding.Unicode,
                [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
                _ when Zeros(bytes, 1) > 2 * Zeros(bytes, 0) + 1 => Encoding.Unicode,
                _ when Zeros(bytes, 0) > 2 * Zeros(bytes, 1) + 1 => Encoding.BigEndianUnicode,
                _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
            }
        )?.GetString(bytes);

    /// <summary>In a file that is UTF-8 but for a few bytes, a code page would garble all the rest.</summary>
    private static void RefuseMixture(string path, byte[] bytes, Findings findings)
    {
        var text = Encoding.UTF8.GetString(bytes).AsSpan();
        var (invalid, foreign) = (text.Count('\uFFFD'), text.Length - bytes.Count(each => each < 0x80));
        if (text[0] == '\uFEFF' || foreign > 4 * invalid)
        {
            var row = text[..text.IndexOf('\uFFFD')].Count('\n') + 1;
            findings.Add(
                new(path, row, null, "The file is UTF-8, but a character here is in another encoding. Type it again.")
            );
        }
    }

    /// <summary>Unmarked UTF-16 shows by the zero half of each digit and separator.</summary>
    private static int Zeros(byte[] bytes, int parity) =>
        bytes.Take(512).Where((each, at) => each == 0 && at % 2 == parity).Count();

    private static IEnumerable<byte> ForeignLines(byte[] bytes) =>
        Encoding
            .Latin1.GetString(bytes)
            .Split('\n', '\r')
            .Where(line => !Ascii.IsValid(line))
            .SelectMany(line => Encoding.Latin1.GetBytes(line + "\n"));

    private static Encoding Guess(byte[] sample, string[] unicode)
    {
        // The best evidence is a name that also stands in a Unicode file.
        var known = unicode.SelectMany(ForeignWords).ToHashSet();
        var (page, matches) = CodePages
            .Select(each => (each, Matches: ForeignWords(CodePage(each).GetString(sample)).Count(known.Contains)))
            .MaxBy(each => each.Matches);

        // On a few accented letters a statistical detector does worse than assuming the commonest code page.
        return matches > 0 || !NotWestern().IsMatch(CodePage(Western).GetString(sample))
            ? CodePage(page)
            : CharsetDetector.DetectFromBytes(sample).Detected?.Encoding ?? CodePage(Western);
    }

    private static Encoding CodePage(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page)!;

    private static IEnumerable<string> ForeignWords(string text) =>
        Ascii.IsValid(text)
            ? []
            : Word().Matches(text).Select(match => match.Value).Where(word => !Ascii.IsValid(word));

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex(@"[^\x00-\x7FÀ-ÿŒœŠšŽž€£°ºª·–—‘’“”\u00A0]|[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])")]
    private static partial Regex NotWestern();
}
