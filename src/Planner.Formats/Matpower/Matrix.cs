namespace Planner.Formats;

/// <summary>A MATLAB matrix, row after row, with the line on which each row was written if it was.</summary>
internal sealed record Matrix(int Rows, int Columns, double[] Values, IReadOnlyList<int>? Lines = null)
{
    /// <summary>The names that a <c>%column_names%</c> comment gave its columns.</summary>
    public string[]? ColumnNames { get; init; }

    public double this[int row, int column] => Values[(row * Columns) + column];

    public static Matrix Scalar(double value) => new(1, 1, [value]);
}
