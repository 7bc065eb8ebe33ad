namespace Planner.Formats;

/// <summary>A position among the tokens of one statement.</summary>
internal sealed class TokenCursor(List<Token> tokens)
{
    private int at;

    public Token Next => Peek(0);

    public Token Peek(int ahead) =>
        at + ahead < tokens.Count ? tokens[at + ahead] : new(TokenKind.End, "", 0, tokens[^1].Line, true);

    public Token Take() => tokens[at++];

    /// <summary>Moves past the symbol if it is next.</summary>
    public bool Take(string symbol)
    {
        var found = Next.Is(symbol);
        at += found ? 1 : 0;
        return found;
    }

    public void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected();
        }
    }

    /// <summary>A name with its fields, such as <c>mpc.bus</c>.</summary>
    public string TakeName()
    {
        List<string> parts = [Next.Kind == TokenKind.Name ? Take().Text : throw Unexpected()];
        while (Peek(1).Kind == TokenKind.Name && Take("."))
        {
            parts.Add(Take().Text);
        }

        return string.Join('.', parts);
    }

    public void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new StatementException(otherwise, Next.Line);
        }
    }

    public StatementException Unexpected()
    {
        var what = Next.Kind == TokenKind.Number ? Words.Number(Next.Value) : Next.Text;
        var why = Next.Kind == TokenKind.End ? "it ends too soon" : $"{Findings.Quote(what)} is not understood here";
        return new(why, Next.Line);
    }
}
