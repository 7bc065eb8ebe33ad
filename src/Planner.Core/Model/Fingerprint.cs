using System.Security.Cryptography;

namespace Planner.Engine.Model;

/// <summary>A short digest of a case's rows, the same on every machine and for equal cases.</summary>
internal static class Fingerprint
{
    public static string Of(Case source)
    {
        using var hash = SHA256.Create();
        using (
            var writer = new BinaryWriter(
                new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
            )
        )
        {
            void Write(ReadOnlySpan<string?> texts, params ReadOnlySpan<double?> numbers)
            {
                writer.Write(texts.Length + (8 * numbers.Length));
                foreach (var text in texts)
                {
                    writer.Write(text ?? "");
                }

                // Adding zero turns -0 into 0; no cell holds the least double.
                foreach (var number in numbers)
                {
                    writer.Write((number ?? double.MinValue) + 0.0);
                }
            }

            void Each<T>(IReadOnlyList<T> rows, Action<T> write)
            {
                writer.Write(rows.Count);
                foreach (var row in rows)
                {
                    write(row);
                }
            }

            Each(source.Buses, row => Write([row.Name], row.Capacity));
            Each(
                source.Generators,
                row =>
                    Write(
                        [row.Name, row.Bus, row.Period, row.Snapshot],
                        row.Capacity,
                        row.MarginalCost,
                        row.Availability
                    )
            );
            Each(source.Loads, row => Write([row.Name, row.Bus, row.Period, row.Snapshot], row.Demand, row.ShedCost));
            Each(
                source.Lines,
                row =>
                    Write(
                        [row.Name, row.From, row.To],
                        row.Capacity,
                        row.Circuits,
                        row.Reactance,
                        row.FlowCost,
                        row.OneWay ? 1 : 0
                    )
            );
            Each(
                source.Steps,
                row =>
                    Write(
                        [row.Element, row.Earliest, row.Period],
                        row.Capacity,
                        row.Cost,
                        row.Count,
                        row.Reactance,
                        (int?)row.Kind
                    )
            );
            Each(source.Periods, row => Write([row.Name], row.CostFactor, row.Years));
            Each(source.Snapshots, row => Write([row.Name], row.Hours));
        }

        return Convert.ToHexStringLower(hash.Hash!, 0, 8);
    }
}
