namespace Planner.Formats;

/// <summary>So many MW from a start, at one cost for each MWh.</summary>
internal readonly record struct Piece(double From, double To, double Slope);

/// <summary>What a generator costs in an hour, at each output.</summary>
/// <param name="At">The cost.</param>
/// <param name="Corners">The outputs where it bends; null if it is a polynomial.</param>
internal sealed record CostCurve(Func<double, double> At, double[]? Corners)
{
    /// <summary>Of the cost of the whole range. A rising parabola meets it with 50 pieces.</summary>
    public const double Tolerance = 1e-4;

    private const int MostPieces = 51;

    public static CostCurve Free { get; } = new(_ => 0, []);

    /// <summary>The coefficients run from the highest power down.</summary>
    public static CostCurve Polynomial(double[] coefficients) =>
        new(
            power => coefficients.Aggregate(0.0, (sum, each) => (sum * power) + each),
            coefficients.SkipLast(2).Any(each => each != 0) ? null : []
        );

    /// <summary>At least two points, in rising order of MW. Its first and last stretches go on beyond them.</summary>
    public static CostCurve Through((double Power, double Cost)[] points) =>
        new(
            power =>
            {
                var next = Math.Clamp(points.Count(point => point.Power <= power), 1, points.Length - 1);
                var (left, right) = (points[next - 1], points[next]);
                return left.Cost + ((power - left.Power) * (right.Cost - left.Cost) / (right.Power - left.Power));
            },
            Array.ConvertAll(points, point => point.Power)
        );

    /// <summary>
    /// Convex pieces between two outputs, with a corner at 0. The error is the most by which they miss the curve.
    /// </summary>
    public (List<Piece> Pieces, double Error) Cut(double least, double most)
    {
        for (var count = 1; ; count++)
        {
            var inner = Corners ?? Enumerable.Range(1, count - 1).Select(at => least + ((most - least) * at / count));
            double[] knots =
            [
                least,
                .. inner.Append(0).Where(power => power > least && power < most).Distinct().Order(),
                most,
            ];
            var pieces = most > least ? Hull(knots) : [];
            double Miss(double power) =>
                pieces.Find(piece => power <= piece.To) is var piece
                    ? Math.Abs(At(piece.From) + (piece.Slope * (power - piece.From)) - At(power))
                    : 0;

            var error =
                pieces.Count == 0
                    ? 0
                    : knots.Zip(knots.Skip(1), (from, to) => Math.Max(Miss(from), Miss((from + to) / 2))).Max();
            var size = pieces.Sum(piece => Math.Abs(piece.Slope) * (piece.To - piece.From));
            if (Corners is not null || !(error > Tolerance * size) || count == MostPieces)
            {
                return (
                    [
                        .. pieces.SelectMany(
                            IEnumerable<Piece> (piece) =>
                                piece is { From: < 0, To: > 0 }
                                    ? [piece with { To = 0 }, piece with { From = 0 }]
                                    : [piece]
                        ),
                    ],
                    error > 1e-9 * size ? error : 0
                );
            }
        }
    }

    /// <summary>A piece that is no dearer than the one before would run first, so the two become one.</summary>
    private List<Piece> Hull(double[] knots)
    {
        Piece Chord(double from, double to) => new(from, to, (At(to) - At(from)) / (to - from));

        List<Piece> pieces = [];
        foreach (var (from, to) in knots.Zip(knots.Skip(1)))
        {
            var piece = Chord(from, to);
            while (pieces is [.., var last] && piece.Slope <= last.Slope + (1e-12 * Math.Abs(last.Slope)))
            {
                pieces.RemoveAt(pieces.Count - 1);
                piece = Chord(last.From, to);
            }

            pieces.Add(piece);
        }

        return pieces;
    }
}
