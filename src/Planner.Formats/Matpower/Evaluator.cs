namespace Planner.Formats;

/// <summary>Computes the MATLAB that case files use: tables, arithmetic, ranges, subscripts and a few functions.</summary>
internal sealed class Evaluator(List<Token> tokens, Workspace workspace)
{
    private const int Deepest = 50;

    private int at;
    private int depth;
    private bool inBrackets;
    private double? last;

    private Token Next => Peek(0);

    /// <summary>The name at the cursor with its fields, such as <c>mpc.bus</c>.</summary>
    public string ReadName()
    {
        List<string> parts = [Next.Kind == TokenKind.Name ? tokens[at++].Text : throw Unexpected()];
        for (; Next.Is(".") && Peek(1).Kind == TokenKind.Name; at += 2)
        {
            parts.Add(Peek(1).Text);
        }

        return string.Join('.', parts);
    }

    /// <summary>The value of the rest of the statement.</summary>
    public Matrix ReadValue() => Range() is var value && Next.Kind == TokenKind.End ? value : throw Unexpected();

    /// <summary>Applies the rest of a statement to the variable that it begins with.</summary>
    public void Assign(string name)
    {
        if (Take("="))
        {
            // A copy, since assigning to a part changes a matrix in place.
            var whole = ReadValue();
            workspace.Spend(whole.Values.Length, Next.Line);
            workspace.Variables[name] = whole with { Values = [.. whole.Values] };
            return;
        }

        var target = Variable(name);
        var (rows, columns) = Subscripts(target);
        Expect("=");
        var value = ReadValue();
        var fits = value.Values.Length == 1 || (value.Values.Length == (long)rows.Length * columns.Length && (value.Rows == rows.Length || Math.Min(rows.Length, columns.Length) == 1));
        Require(fits, $"{value.Rows} × {value.Columns} values do not fit {rows.Length} × {columns.Length} cells");
        workspace.Spend((double)rows.Length * columns.Length, Next.Line);
        double[] values = [.. value.Values];
        for (var index = 0; index < rows.Length * columns.Length; index++)
        {
            target.Values[(rows[index / columns.Length] * target.Columns) + columns[index % columns.Length]] = values[index % values.Length];
        }
    }

    private Token Peek(int ahead) => at + ahead < tokens.Count ? tokens[at + ahead] : new(TokenKind.End, "", 0, tokens[^1].Line, true);

    private bool Take(string symbol)
    {
        var found = Next.Is(symbol);
        at += found ? 1 : 0;
        return found;
    }

    private void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected();
        }
    }

    private void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new StatementException(otherwise, Next.Line);
        }
    }

    private StatementException Unexpected() => new(
        Next.Kind switch
        {
            TokenKind.End => "it ends too soon",
            TokenKind.Number => $"the number {Words.Number(Next.Value)} is not expected here",
            _ => $"{Findings.Quote(Next.Text)} is not understood here",
        },
        Next.Line);

    private Matrix Variable(string name) =>
        workspace.Variables.GetValueOrDefault(name) ?? throw new StatementException($"{Findings.Quote(name)} is not a number or a table known here", Peek(-1).Line);

    private double Scalar(Matrix value) => value.Values is [var only] ? only : throw new StatementException("a table stands where one number belongs", Next.Line);

    private Matrix Range()
    {
        var start = Sum();
        if (!Take(":"))
        {
            return start;
        }

        var (first, second) = (Scalar(start), Scalar(Sum()));
        var (step, end) = Take(":") ? (second, Scalar(Sum())) : (1, second);
        return workspace.Make(1, Math.Max(0, Math.Floor(((end - first) / step) + 1e-10) + 1), Next.Line, (_, index) => first + (index * step));
    }

    private Matrix Sum()
    {
        var value = Product();

        // In brackets, "1 -2" is two numbers and "1 - 2" is one.
        while ((Next.Is("+") || Next.Is("-")) && !(inBrackets && Next.AfterSpace && !Peek(1).AfterSpace))
        {
            value = Combine(value, tokens[at++].Text, Product());
        }

        return value;
    }

    private Matrix Product()
    {
        var value = Signed(Power);
        while (Next is { Kind: TokenKind.Symbol, Text: "*" or "/" or ".*" or "./" })
        {
            value = Combine(value, tokens[at++].Text, Signed(Power));
        }

        return value;
    }

    private Matrix Signed(Func<Matrix> operand)
    {
        var negative = false;
        while (Next.Is("-") || Next.Is("+"))
        {
            negative ^= tokens[at++].Is("-");
        }

        return negative ? Map(operand(), value => -value) : operand();
    }

    private Matrix Power()
    {
        var value = Primary();
        while (Next is { Kind: TokenKind.Symbol, Text: "^" or ".^" or "'" })
        {
            var (operand, symbol) = (value, tokens[at++].Text);
            value = symbol == "'"
                ? workspace.Make(operand.Columns, operand.Rows, Next.Line, (row, column) => operand[column, row])
                : Combine(operand, symbol, Signed(Primary));
        }

        return value;
    }

    private Matrix Primary()
    {
        if (Next.Kind == TokenKind.Number)
        {
            return Matrix.Scalar(tokens[at++].Value);
        }

        if (Next.Is("["))
        {
            return Enclosed("[", Table, "]");
        }

        if (Next.Is("("))
        {
            return Enclosed("(", Range, ")");
        }

        var name = ReadName();
        if (!Next.Is("(") || (inBrackets && Next.AfterSpace))
        {
            return name == "end" && last is { } end ? Matrix.Scalar(end) : Variable(name);
        }

        if (!workspace.Variables.TryGetValue(name, out var table))
        {
            return Call(name);
        }

        var (rows, columns) = Subscripts(table);
        return workspace.Make(rows.Length, columns.Length, Next.Line, (row, column) => table[rows[row], columns[column]]);
    }

    private T Enclosed<T>(string opening, Func<T> read, string closing)
    {
        Expect(opening);
        Require(++depth <= Deepest, "its brackets are nested too deeply");
        (var outer, inBrackets) = (inBrackets, opening == "[");
        var value = read();
        Expect(closing);
        (inBrackets, depth) = (outer, depth - 1);
        return value;
    }

    private Matrix Table()
    {
        List<double> values = [];
        List<int> lines = [];
        var width = 0;
        while (!Next.Is("]"))
        {
            var (line, before) = (Next.Line, values.Count);
            if (!Take(";") && Band(values) is { Rows: > 0 } band)
            {
                var columns = (values.Count - before) / band.Rows;
                if (lines.Count > 0 && columns != width)
                {
                    throw new StatementException($"this row has {Words.Count(columns, "value")} and those above have {width}", line);
                }

                width = columns;
                lines.AddRange(band.Lines ?? Enumerable.Repeat(line, band.Rows));
            }
        }

        return new(lines.Count, width, [.. values], lines);
    }

    /// <summary>Adds the values up to the next semicolon: one row, or tables of equal height side by side.</summary>
    private (int Rows, IReadOnlyList<int>? Lines) Band(List<double> values)
    {
        List<Matrix> parts = [];
        while (!Next.Is(";") && !Next.Is("]"))
        {
            if (Range() is { Values.Length: > 0 } part)
            {
                Require(parts.Count == 0 || part.Rows == parts[0].Rows, "tables of different heights stand side by side");
                parts.Add(part);
                workspace.Spend(part.Values.Length - 1, Next.Line);
            }

            if (!Take(",") && !Next.AfterSpace && !Next.Is(";") && !Next.Is("]"))
            {
                throw Unexpected();
            }
        }

        var rows = parts is [var first, ..] ? first.Rows : 0;
        for (var row = 0; row < rows; row++)
        {
            foreach (var part in parts)
            {
                values.AddRange(part.Values.AsSpan(row * part.Columns, part.Columns));
            }
        }

        return (rows, parts is [var only] ? only.Lines : null);
    }

    private (int[] Rows, int[] Columns) Subscripts(Matrix table) => Enclosed("(", () =>
    {
        var rows = Subscript(table.Rows);
        Expect(",");
        return (rows, Subscript(table.Columns));
    }, ")");

    private int[] Subscript(int size)
    {
        (var outer, last) = (last, size);
        var chosen = Take(":") ? workspace.Make(1, size, Next.Line, (_, index) => index + 1) : Range();
        last = outer;
        workspace.Spend(chosen.Values.Length, Next.Line);
        return Array.ConvertAll(chosen.Values, index => double.IsInteger(index) && index >= 1 && index <= size
            ? (int)index - 1
            : throw new StatementException($"the subscript {Words.Number(index)} is not from 1 to {size}", Next.Line));
    }

    private Matrix Call(string function)
    {
        var line = Next.Line;
        var arguments = Enclosed("(", () =>
        {
            List<Matrix> given = [];
            do
            {
                given.Add(Range());
            }
            while (Take(","));
            return given;
        }, ")");
        return (function, arguments) switch
        {
            ("sqrt", [var x]) => Map(x, Math.Sqrt),
            ("abs", [var x]) => Map(x, Math.Abs),
            ("sin", [var x]) => Map(x, Math.Sin),
            ("cos", [var x]) => Map(x, Math.Cos),
            ("tan", [var x]) => Map(x, Math.Tan),
            ("acos", [var x]) => Map(x, Math.Acos),
            ("size", [var x, { Values: [1 or 2] } side]) => Matrix.Scalar(side.Values[0] == 1 ? x.Rows : x.Columns),
            ("zeros" or "ones", [{ Values: [>= 0 and var rows] }, { Values: [>= 0 and var columns] }]) =>
                workspace.Make(rows, columns, line, (_, _) => function == "ones" ? 1 : 0),
            _ => throw new StatementException($"the function or table {Findings.Quote(function)} is not known here", line),
        };
    }

    private Matrix Map(Matrix table, Func<double, double> change) => table.Values is [var only]
        ? Matrix.Scalar(change(only))
        : workspace.Make(table.Rows, table.Columns, Next.Line, (row, column) => change(table[row, column])) with { Lines = table.Lines };

    private Matrix Combine(Matrix left, string symbol, Matrix right)
    {
        Func<double, double, double> apply = symbol[^1] switch
        {
            '+' => (a, b) => a + b,
            '-' => (a, b) => a - b,
            '*' => (a, b) => a * b,
            '/' => (a, b) => a / b,
            _ => Math.Pow,
        };
        var (oneLeft, oneRight) = (left.Values.Length == 1, right.Values.Length == 1);
        Require(symbol switch { "*" => oneLeft || oneRight, "/" => oneRight, "^" => oneLeft && oneRight, _ => true }, "matrix algebra is not supported");
        Require(oneLeft || oneRight || (left.Rows, left.Columns) == (right.Rows, right.Columns), "its tables differ in size");
        return oneRight ? Map(left, value => apply(value, right.Values[0]))
            : oneLeft ? Map(right, value => apply(left.Values[0], value))
            : workspace.Make(left.Rows, left.Columns, Next.Line, (row, column) => apply(left[row, column], right[row, column]));
    }
}
