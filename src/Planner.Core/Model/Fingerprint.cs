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

            // Only what a row states beyond the paper's model is added, so that a case without any keeps its digest.
            void Beyond<T>(IReadOnlyList<T> rows, Func<T, (string?[] Texts, double?[] Numbers)> cells)
            {
                foreach (var (at, (texts, numbers)) in rows.Select(cells).Index())
                {
                    if (
                        Array.Exists(texts, text => text is not null)
                        || Array.Exists(numbers, number => number is not (null or 0))
                    )
                    {
                        Write([typeof(T).Name, .. texts], [at, .. numbers]);
                    }
                }
            }

            var rate = source.Settings.DiscountRate;
            Beyond(source.Generators, row => ([row.Carrier], [row.Minimum, row.Emissions]));
            Beyond(
                source.Lines,
                row =>
                    (
                        [row.Period, row.Snapshot, row.Retires],
                        [
                            row.ReverseShare - 1,
                            row.Efficiency - 1,
                            row.ShiftRange.Least,
                            row.ShiftRange.Most,
                            row.EmergencyCapacity,
                        ]
                    )
            );
            Beyond(
                source.Steps,
                row => ([row.Latest, row.Retires], [row.Lifetime, row.AnnualCost, row.Divisible ? 1 : 0])
            );
            Beyond(source.Times, row => ([], rate is null ? [] : [row.Start, row.Years, rate]));
            Beyond([source.Settings], row => ([], [row.BaseMva - 100]));
            Beyond(source.Rules, row => ([row.Element, row.Other], [(int)row.Kind]));
            Beyond(source.Limits, row => ([row.Name, row.Period, row.Carrier], [(int)row.Kind, row.Min, row.Max]));
            Beyond(source.Outages, row => ([row.Name, row.Element], []));
            Beyond<IScopedRow>(
                [.. source.Generators, .. source.Loads, .. source.Lines],
                row => ([row.Scenario, row.Profile], [])
            );
            Beyond(source.Steps, row => ([], [row.Uprating ? 1 : 0]));
            Beyond(source.Snapshots, row => ([row.Sequence], [row.Duration - 1]));
            Beyond(source.Limits, row => ([row.Scenario], []));
            Beyond(source.Scenarios, row => ([row.Name], [row.Probability]));
            Beyond(source.Profiles, row => ([row.Name], [.. row.Factors.Select(value => (double?)value)]));
            static string?[] Texts(IScopedRow row) =>
                [row.Name, row.Bus, row.Period, row.Snapshot, row.Scenario, row.Profile];

            Beyond(source.Study.Conversions, row => (Texts(row), [row.Efficiency]));
            Beyond(source.Study.Terms, row => (Texts(row), [row.Factor]));
            Beyond(
                source.Storage,
                row =>
                    (
                        Texts(row),
                        [
                            row.Capacity,
                            row.Hours,
                            row.ChargeEfficiency,
                            row.DischargeEfficiency,
                            row.Loss,
                            row.Inflow,
                            row.Initial,
                            row.MarginalCost,
                            row.ChargeCost,
                            row.ChargeShare,
                            row.DischargeShare,
                            row.MinContent,
                            row.MaxContent,
                            row.SetContent,
                            row.SetOutput,
                            row.CarriesOver ? 1 : 0,
                        ]
                    )
            );
        }

        return Convert.ToHexStringLower(hash.Hash!, 0, 8);
    }
}
