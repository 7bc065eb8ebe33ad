namespace Planner.Formats;

/// <summary>MATLAB's operators and functions, cell by cell, for a statement on one line.</summary>
internal readonly struct Arithmetic(Workspace workspace, int line)
{
    public Matrix Call(string function, List<Matrix> arguments) =>
        (function, arguments) switch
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
            _ => throw new StatementException(
                $"the function or table {Findings.Quote(function)} is not known here",
                line),
        };

    public Matrix Map(Matrix table, Func<double, double> change) =>
        table.Values is [var only]
            ? Matrix.Scalar(change(only))
            : workspace.Make(table.Rows, table.Columns, line, (row, column) => change(table[row, column])) with
            {
                Lines = table.Lines,
            };

    public Matrix Combine(Matrix left, string symbol, Matrix right)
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
        if (symbol is "*" && !oneLeft && !oneRight
            || symbol is "/" && !oneRight
            || symbol is "^" && !(oneLeft && oneRight))
        {
            throw new StatementException("matrix algebra is not supported", line);
        }

        if (!oneLeft && !oneRight && (left.Rows, left.Columns) != (right.Rows, right.Columns))
        {
            throw new StatementException("its tables differ in size", line);
        }

        return oneRight ? Map(left, value => apply(value, right.Values[0]))
            : oneLeft ? Map(right, value => apply(left.Values[0], value))
            : workspace.Make(left.Rows, left.Columns, line, (row, column) =>
                apply(left[row, column], right[row, column]));
    }
}
