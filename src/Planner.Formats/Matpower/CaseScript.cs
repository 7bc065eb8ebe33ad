namespace Planner.Formats;

/// <summary>
/// Runs a MATPOWER case file. A statement that could change a table that we use is applied or refused, never skipped.
/// </summary>
/// <param name="source">The file.</param>
/// <param name="used">The fields of the case that matter.</param>
/// <param name="findings">Where refusals go.</param>
internal sealed class CaseScript(string source, IReadOnlySet<string> used, Findings findings)
{
    private const int MostStatements = 200_000;

    private readonly Workspace workspace = new();
    private readonly SortedSet<string> fields = new(StringComparer.Ordinal);

    // For each open block: whether its statements run, and whether a later branch still may.
    private readonly Stack<(bool Runs, bool ElseRuns)> blocks = new();
    private string? result;
    private string? version;

    // Of a function of version 1, which returns each table by itself.
    private List<string> outputs = [];

    private string Result => result ?? "mpc";

    private bool Runs => !blocks.TryPeek(out var block) || block.Runs;

    public MatpowerCase Run(string text)
    {
        var tokenizer = new Tokenizer(source, text);
        for (var count = 1; tokenizer.Next() is { } statement; count++)
        {
            if (count > MostStatements)
            {
                throw new InputException(
                    source,
                    $"The file has more than {MostStatements} statements, which is the limit."
                );
            }

            try
            {
                if (!Apply(statement))
                {
                    break;
                }
            }
            catch (StatementException refusal)
            {
                var start = statement.Tokens[0].Line;
                findings.Add(
                    new(
                        source,
                        refusal.Line,
                        null,
                        $"The statement{(start == refusal.Line ? "" : $" from line {start}")} cannot be applied: "
                            + $"{refusal.Message}. "
                            + "Mend it, or load the case in MATPOWER and write it out with savecase."
                    )
                );
                break;
            }
        }

        findings.ThrowIfFaulty();
        var found = new MatpowerCase(source) { Version = outputs.Count > 1 ? "1" : version };
        var names =
            outputs.Count == 4 ? MatpowerCase.Variables[..4]
            : outputs.Count == 5 ? [.. MatpowerCase.Variables[..4], "gencost"]
            : MatpowerCase.Variables;
        foreach (var (name, value) in workspace.Variables)
        {
            var field =
                outputs.Count > 1 ? names.ElementAtOrDefault(outputs.IndexOf(name))
                : name.StartsWith($"{Result}.", StringComparison.Ordinal) ? name[(Result.Length + 1)..]
                : null;
            if (field is not (null or "version"))
            {
                found.Tables[field] = value;
                found.Fields.Add(field.Split('.')[0]);
            }
        }

        found.Fields.UnionWith(fields);
        found.ReadCells(text);
        return found;
    }

    /// <summary>Applies a statement, and tells whether the file goes on.</summary>
    private bool Apply(Statement statement)
    {
        var tokens = statement.Tokens;
        var first = tokens[0];
        switch (first.Kind == TokenKind.Name && tokens is not [_, { Text: "=" }, ..] ? first.Text : null)
        {
            case "if":
                var holds = Runs && Holds(tokens);
                blocks.Push((holds, Runs && !holds));
                return true;
            case "else" or "elseif" when blocks.TryPop(out var block):
                var taken = block.ElseRuns && (first.Text == "else" || Holds(tokens));
                blocks.Push((taken, block.ElseRuns && !taken));
                return first.Text == "elseif" || tokens.Count == 1
                    ? true
                    : throw new StatementException("'else' must stand alone", first.Line);
            case "end" or "endif" or "endfor" or "endwhile" or "endfunction":
                return blocks.TryPop(out _);
            case "for" or "while" or "switch" or "try" or "parfor":
                blocks.Push(
                    Runs ? throw new StatementException($"'{first.Text}' is not supported", first.Line) : (false, false)
                );
                return true;
            case var _ when !Runs:
            case "define_constants" or "disp" or "fprintf" or "warning" or "clc" or "format":
            case "clear" or "close" when fields.Count == 0:
                return true;
            case "return":
                return false;
            case "function":
                return Begin(tokens);
            default:
                Assign(statement);
                return true;
        }
    }

    private bool Holds(List<Token> tokens) =>
        new Evaluator(new(tokens.Count > 1 ? tokens[1..] : tokens), workspace).ReadValue().Values is [_, ..] values
        && !values.Contains(0);

    /// <summary>The first function names the case; a second is a helper, which does not run by itself.</summary>
    private bool Begin(List<Token> tokens)
    {
        if (result is not null || fields.Count > 0)
        {
            return false;
        }

        outputs = tokens
            .Skip(1)
            .TakeWhile(token => !token.Is("="))
            .Where(token => token.Kind == TokenKind.Name)
            .Select(token => token.Text)
            .ToList();
        result =
            outputs is [var only] ? only
            : outputs.Count >= 4 ? ""
            : throw new InputException(
                source,
                "This function returns no MATPOWER case, which is one struct or at least baseMVA, bus, gen and branch.",
                tokens[0].Line
            );
        return true;
    }

    private static string Spelling(IEnumerable<Token> tokens) =>
        string.Concat(tokens.Select(token => token.Kind == TokenKind.Number ? "0" : token.Text));

    /// <summary>Whether it is like <c>[PQ, PV, …] = idx_bus</c>, whose names the workspace has already.</summary>
    private bool NamesColumns(List<Token> tokens)
    {
        if (
            !tokens[0].Is("[")
            || Spelling(tokens.TakeLast(2)) is not ("=idx_bus" or "=idx_brch" or "=idx_gen" or "=idx_cost")
        )
        {
            return false;
        }

        var names = tokens.SkipLast(2).Where(token => token.Kind != TokenKind.Symbol).Select(token => token.Text);
        return names.All(name => !name.Any(char.IsLower) && workspace.Variables.ContainsKey(name))
            ? true
            : throw new StatementException("it gives the columns names other than MATPOWER's", tokens[0].Line);
    }

    private void Assign(Statement statement)
    {
        var tokens = statement.Tokens;
        var line = tokens[0].Line;
        var cursor = new TokenCursor(tokens);
        if (NamesColumns(tokens))
        {
            return;
        }

        var name = cursor.TakeName();
        if (name == Result && fields.Count == 0 && Spelling(tokens[1..]) is "=struct" or "=struct()")
        {
            return;
        }

        if (name == Result || !tokens.Exists(token => token.Is("=")))
        {
            throw new StatementException(
                name == Result ? "it replaces the whole case" : $"{Findings.Quote(name)} is not known here",
                line
            );
        }

        var field =
            name.Split('.') is [var owner, var inner, ..] && owner == Result ? inner
            : outputs.Count > 1 && outputs.IndexOf(name) is >= 0 and < 4 and var at ? MatpowerCase.Variables[at]
            : null;
        if (field is not null)
        {
            fields.Add(field);
        }

        if (field == "version")
        {
            version =
                tokens[^1] is { Text: "1" } or { Value: 1 } ? "1"
                : tokens[^1] is { Text: "2" } or { Value: 2 } ? "2"
                : throw new InputException(source, "The case's version is neither 1 nor 2.", line);
        }

        try
        {
            new Evaluator(cursor, workspace).Assign(name);
            if (statement.ColumnNames is { } columns)
            {
                workspace.Variables[name] = workspace.Variables[name] with { ColumnNames = columns };
            }
        }
        catch (StatementException) when (field is null || !used.Contains(field))
        {
            // Names, costs that were not asked for and the like. A statement that does need the value is refused then.
            workspace.Variables.Remove(name);
        }
    }
}
