namespace Planner.Formats;

/// <summary>
/// Computes the MATLAB that case files use: tables, arithmetic, ranges, subscripts and a few functions.
/// </summary>
internal sealed class Evaluator(TokenCursor cursor, Workspace workspace)
{
    private const int Deepest = 50;

    private int depth;
    private bool inBrackets;
    private double? last;

    private Token Next => cursor.Next;

    private Arithmetic Arithmetic => new(workspace, Next.Line);

    /// <summary>The value of the rest of the statement.</summary>
    public Matrix ReadValue() => Range() is var value && Next.Kind == TokenKind.End ? value : throw cursor.Unexpected();

    /// <summary>Applies the rest of a statement to the variable that it begins with.</summary>
    public void Assign(string name)
    {
        if (cursor.Take("="))
        {
            // A copy, since assigning to a part changes a matrix in place.
            var whole = ReadValue();
            workspace.Spend(whole.Values.Length, Next.Line);
            workspace.Variables[name] = whole with { Values = [.. whole.Values] };
            return;
        }

        var target = Variable(name);
        var (rows, columns) = Subscripts(target);
        cursor.Expect("=");
        var value = ReadValue();
        var sameShape = value.Rows == rows.Length || Math.Min(rows.Length, columns.Length) == 1;
        var fits = value.Values.Length == 1 || (value.Values.Length == (long)rows.Length * columns.Length && sameShape);
        cursor.Require(
            fits,
            $"{value.Rows} × {value.Columns} values do not fit {rows.Length} × {columns.Length} cells");
        workspace.Spend((double)rows.Length * columns.Length, Next.Line);
        double[] values = [.. value.Values];
        for (var index = 0; index < rows.Length * columns.Length; index++)
        {
            var (row, column) = Math.DivRem(index, columns.Length);
            target.Values[(rows[row] * target.Columns) + columns[column]] = values[index % values.Length];
        }
    }

    private Matrix Variable(string name) =>
        workspace.Variables.GetValueOrDefault(name)
        ?? throw new StatementException(
            $"{Findings.Quote(name)} is not a number or a table known here",
            cursor.Peek(-1).Line);

    private double Scalar(Matrix value) =>
        value.Values is [var only]
            ? only
            : throw new StatementException("a table stands where one number belongs", Next.Line);

    private Matrix Range()
    {
        var start = Sum();
        if (!cursor.Take(":"))
        {
            return start;
        }

        var (first, second) = (Scalar(start), Scalar(Sum()));
        var (step, end) = cursor.Take(":") ? (second, Scalar(Sum())) : (1, second);
        return workspace.Make(1, Math.Max(0, Math.Floor(((end - first) / step) + 1e-10) + 1), Next.Line, (_, index) =>
            first + (index * step));
    }

    private Matrix Sum()
    {
        var value = Product();

        // In brackets, "1 -2" is two numbers and "1 - 2" is one.
        while ((Next.Is("+") || Next.Is("-")) && !(inBrackets && Next.AfterSpace && !cursor.Peek(1).AfterSpace))
        {
            value = Arithmetic.Combine(value, cursor.Take().Text, Product());
        }

        return value;
    }

    private Matrix Product()
    {
        var value = Signed(Power);
        while (Next is { Kind: TokenKind.Symbol, Text: "*" or "/" or ".*" or "./" })
        {
            value = Arithmetic.Combine(value, cursor.Take().Text, Signed(Power));
        }

        return value;
    }

    private Matrix Signed(Func<Matrix> operand)
    {
        var negative = false;
        while (Next.Is("-") || Next.Is("+"))
        {
            negative ^= cursor.Take().Is("-");
        }

        return negative ? Arithmetic.Map(operand(), value => -value) : operand();
    }

    private Matrix Power()
    {
        var value = Primary();
        while (Next is { Kind: TokenKind.Symbol, Text: "^" or ".^" or "'" })
        {
            var (operand, symbol) = (value, cursor.Take().Text);
            value =
                symbol == "'"
                    ? workspace.Make(operand.Columns, operand.Rows, Next.Line, (row, column) => operand[column, row])
                    : Arithmetic.Combine(operand, symbol, Signed(Primary));
        }

        return value;
    }

    private Matrix Primary()
    {
        if (Next.Kind == TokenKind.Number)
        {
            return Matrix.Scalar(cursor.Take().Value);
        }

        if (Next.Is("["))
        {
            return Enclosed("[", Table, "]");
        }

        if (Next.Is("("))
        {
            return Enclosed("(", Range, ")");
        }

        var name = cursor.TakeName();
        if (!Next.Is("(") || (inBrackets && Next.AfterSpace))
        {
            return name == "end" && last is { } end ? Matrix.Scalar(end) : Variable(name);
        }

        if (!workspace.Variables.TryGetValue(name, out var table))
        {
            return Arithmetic.Call(name, Enclosed("(", Arguments, ")"));
        }

        var (rows, columns) = Subscripts(table);
        return workspace.Make(rows.Length, columns.Length, Next.Line, (row, column) =>
            table[rows[row], columns[column]]);
    }

    private T Enclosed<T>(string opening, Func<T> read, string closing)
    {
        cursor.Expect(opening);
        cursor.Require(++depth <= Deepest, "its brackets are nested too deeply");
        (var outer, inBrackets) = (inBrackets, opening == "[");
        var value = read();
        cursor.Expect(closing);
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
            if (!cursor.Take(";") && Band(values) is { Rows: > 0 } band)
            {
                var columns = (values.Count - before) / band.Rows;
                if (lines.Count > 0 && columns != width)
                {
                    throw new StatementException(
                        $"this row has {Words.Count(columns, "value")} and those above have {width}",
                        line);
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
                cursor.Require(
                    parts.Count == 0 || part.Rows == parts[0].Rows,
                    "tables of different heights stand side by side");
                parts.Add(part);
                workspace.Spend(part.Values.Length - 1, Next.Line);
            }

            if (!cursor.Take(",") && !Next.AfterSpace && !Next.Is(";") && !Next.Is("]"))
            {
                throw cursor.Unexpected();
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

    private (int[] Rows, int[] Columns) Subscripts(Matrix table)
    {
        return Enclosed("(", Both, ")");

        (int[], int[]) Both()
        {
            var rows = Subscript(table.Rows);
            cursor.Expect(",");
            return (rows, Subscript(table.Columns));
        }
    }

    private int[] Subscript(int size)
    {
        (var outer, last) = (last, size);
        var chosen = cursor.Take(":") ? workspace.Make(1, size, Next.Line, (_, index) => index + 1) : Range();
        last = outer;
        workspace.Spend(chosen.Values.Length, Next.Line);
        return Array.ConvertAll(chosen.Values, index =>
            double.IsInteger(index) && index >= 1 && index <= size
                ? (int)index - 1
                : throw new StatementException(
                    $"the subscript {Words.Number(index)} is not from 1 to {size}",
                    Next.Line));
    }

    private List<Matrix> Arguments()
    {
        List<Matrix> given = [Range()];
        while (cursor.Take(","))
        {
            given.Add(Range());
        }

        return given;
    }
}
