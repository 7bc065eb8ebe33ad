using System.Globalization;

namespace Planner.Formats;

internal enum TokenKind : byte
{
    Number,
    Name,
    Text,
    Symbol,
    End,
}

/// <summary>A word of a MATLAB statement. Within brackets a line break is the symbol <c>;</c>.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, double Value, int Line, bool AfterSpace)
{
    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}

/// <summary>A statement, and the names of a <c>%column_names%</c> comment before it, which PowerModels reads.</summary>
internal sealed record Statement(List<Token> Tokens, string[]? ColumnNames);

/// <summary>Splits MATLAB text into statements, without its comments and continuations.</summary>
internal sealed class Tokenizer(string source, string text)
{
    private const int LongestStatement = 8_000_000;
    private const string ColumnNames = "%column_names%";

    private static readonly string[] Symbols = [.. Enumerable.Range(0, 128).Select(code => ((char)code).ToString())];

    private readonly Stack<(char Bracket, int Line)> open = new();
    private List<Token> tokens = [];
    private string[]? columnNames;
    private int at;
    private int line = 1;
    private bool afterSpace;

    private ReadOnlySpan<char> Rest => text.AsSpan(at);

    private ReadOnlySpan<char> RestOfLine => Rest.IndexOfAny('\r', '\n') is >= 0 and var end ? Rest[..end] : Rest;

    /// <summary>The next statement; null at the end of the text.</summary>
    public Statement? Next()
    {
        tokens = [];
        var ended = false;
        while (at < text.Length && !ended)
        {
            ended = Step() && tokens.Count > 0;
        }

        if (open.TryPeek(out var unclosed))
        {
            throw new InputException(
                source,
                $"The '{unclosed.Bracket}' here is never closed. Is the file cut short?",
                unclosed.Line);
        }

        (var names, columnNames) = (columnNames, null);
        return tokens.Count == 0 ? null : new(tokens, names);
    }

    /// <summary>Reads a token or a stretch of space, and tells whether that ends a statement.</summary>
    private bool Step()
    {
        var letter = text[at];
        switch (letter)
        {
            case '\r' or '\n':
                if (open.Count > 0)
                {
                    Add(TokenKind.Symbol, ";", 0);
                }

                NextLine();
                return open.Count == 0;
            case ';' or ',' when open.Count == 0:
                at++;
                return true;
            case '%' or '#':
                Comment();
                break;
            case '.' when Rest.StartsWith("..."):
                Continuation();
                break;
            case (>= '0' and <= '9') or '.' when letter != '.' || Rest is [_, >= '0' and <= '9', ..]:
                Number();
                break;
            case '"':
            case '\'' when !IsTranspose():
                Quoted(letter);
                break;
            case var _ when char.IsAsciiLetter(letter):
                var length = Run(at, each => char.IsAsciiLetterOrDigit(each) || each == '_') - at;
                Add(TokenKind.Name, text.Substring(at, length), length);
                break;
            case var _ when char.IsWhiteSpace(letter):
                (at, afterSpace) = (at + 1, true);
                break;
            default:
                Symbol(letter);
                break;
        }

        return false;
    }

    private void Add(TokenKind kind, string word, int length, double value = 0)
    {
        if (tokens.Count == LongestStatement)
        {
            throw new InputException(
                source,
                $"The statement has more than {LongestStatement} numbers and signs, which is the limit.",
                tokens[0].Line);
        }

        tokens.Add(new(kind, word, value, line, afterSpace));
        (at, afterSpace) = (at + length, false);
    }

    private int Run(int from, Func<char, bool> belongs)
    {
        while (from < text.Length && belongs(text[from]))
        {
            from++;
        }

        return from;
    }

    private void NextLine()
    {
        at += RestOfLine.Length;
        at += Rest.StartsWith("\r\n") ? 2 : Math.Min(1, Rest.Length);
        (line, afterSpace) = (line + 1, true);
    }

    private void Continuation()
    {
        do
        {
            NextLine();
        } while (RestOfLine.TrimStart() is ['%', ..] and not ['%', '{']);
    }

    private void Comment()
    {
        var before = text.AsSpan(0, at);
        if (RestOfLine.TrimEnd() is not [_, '{'] || !before[(before.LastIndexOfAny('\r', '\n') + 1)..].IsWhiteSpace())
        {
            if (tokens.Count == 0 && Rest.StartsWith(ColumnNames))
            {
                columnNames = RestOfLine[ColumnNames.Length..]
                    .ToString()
                    .Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
            }

            at += RestOfLine.Length;
            return;
        }

        // A block comment: %{ and %} stand alone on their lines, and may nest.
        var depth = 0;
        do
        {
            depth += RestOfLine.Trim() switch
            {
                ['%' or '#', '{'] => 1,
                ['%' or '#', '}'] => -1,
                _ => 0,
            };
            NextLine();
        } while (depth > 0 && at < text.Length);
    }

    private void Number()
    {
        var end = Run(at, char.IsAsciiDigit);
        if (text.AsSpan(end) is ['.', ..] and not ([_, '*' or '/' or '^', ..] or [_, '.', '.', ..]))
        {
            end = Run(end + 1, char.IsAsciiDigit);
        }

        if (text.AsSpan(end) is ['e' or 'E' or 'd' or 'D', .. var exponent]
            && exponent is [>= '0' and <= '9', ..] or ['+' or '-', >= '0' and <= '9', ..])
        {
            end = Run(end + 2, char.IsAsciiDigit);
        }

        var digits = text.AsSpan(at..end);
        var value = double.Parse(
            digits.ContainsAny('d', 'D') ? digits.ToString().ToUpperInvariant().Replace('D', 'E') : digits,
            CultureInfo.InvariantCulture);
        Add(TokenKind.Number, "", digits.Length, value);
    }

    private bool IsTranspose() =>
        !afterSpace
        && tokens is [.., var last]
        && (last.Kind != TokenKind.Symbol || last.Text is ")" or "]" or "}" or "'" or ".");

    private void Quoted(char quote)
    {
        var end = at;
        do
        {
            end = Run(end + 1, each => each != quote && each is not ('\r' or '\n')) + 1;
            if (end > text.Length || text[end - 1] != quote)
            {
                throw new InputException(source, "A quote is left open.", line);
            }
        } while (end < text.Length && text[end] == quote);
        Add(TokenKind.Text, text[(at + 1)..(end - 1)], end - at);
    }

    private void Symbol(char letter)
    {
        if (letter is '(' or '[' or '{')
        {
            open.Push((letter, line));
        }
        else if (letter is ')' or ']' or '}'
            && (!open.TryPop(out var last) || $"{last.Bracket}{letter}" is not ("()" or "[]" or "{}")))
        {
            throw new InputException(source, $"The '{letter}' has no bracket to close.", line);
        }

        var isPair = Rest is ['.', '*' or '/' or '^', ..] or ['=' or '~' or '<' or '>' or '!', '=', ..];
        Add(
            TokenKind.Symbol,
            isPair ? text.Substring(at, 2)
                : letter < Symbols.Length ? Symbols[letter]
                : letter.ToString(),
            isPair ? 2 : 1);
    }
}
