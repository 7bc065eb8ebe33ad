namespace Planner.Formats;

/// <summary>A file, worksheet or table that may be one of a case's tables.</summary>
/// <param name="Name">Its name, without folder or ending.</param>
/// <param name="Source">What messages call it.</param>
/// <param name="Read">Reads its cells, given the table that it stands for.</param>
internal sealed record NamedSheet(string Name, string Source, Func<Schema, Sheet> Read);

/// <summary>Reads sheets in the case format.</summary>
internal static class CaseReader
{
    /// <param name="source">The folder or workbook.</param>
    /// <param name="sheets">All that it holds.</param>
    /// <param name="expected">How to name a missing table, such as "a file lines.csv".</param>
    /// <param name="findings">Where faults and warnings go.</param>
    public static CaseDraft Read(
        string source,
        IReadOnlyList<NamedSheet> sheets,
        Func<string, string> expected,
        Findings findings)
    {
        var draft = new CaseDraft(source, findings);
        var byTable = sheets.ToLookup(sheet => Schema.Named(sheet.Name));
        foreach (var stray in byTable[null])
        {
            var hint = Words.Suggestion(stray.Name, Schema.All.Select(schema => schema.Name));
            findings.Clue($"{stray.Source} is not a table of a case and is ignored.{hint}");
        }

        // Every header is read before any number, since one sheet may show how another writes them.
        var conventions = new Conventions();
        var readers = Schema.All.ToDictionary(schema => schema, Open);

        Fill(Schema.Buses, draft.Buses, ReadBus);
        Fill(Schema.Generators, draft.Generators, ReadGenerator);
        Fill(Schema.Loads, draft.Loads, ReadLoad);
        Fill(Schema.Lines, draft.Lines, ReadLine);
        Fill(Schema.Steps, draft.Steps, ReadStep);
        Fill(Schema.Periods, draft.Periods, row =>
            new(row.Name("name")) { CostFactor = row.Number("cost_factor") ?? 1, Years = row.Number("years") ?? 1 });
        Fill(Schema.Snapshots, draft.Snapshots, row => new(row.Name("name")) { Hours = row.Number("hours") ?? 1 });
        return draft;

        SheetReader? Open(Schema schema)
        {
            switch (byTable[schema].ToList())
            {
                case [] when !schema.Required:
                    return null;
                case []:
                    findings.Add(
                        new(
                            source,
                            null,
                            null,
                            $"The table '{schema.Name}' is missing. A case needs {expected(schema.Name)}."));
                    break;
                case [var only]:
                    if (findings.Try(() => only.Read(schema)) is { } sheet
                        && SheetReader.Open(sheet, schema, conventions, findings) is { IsUsable: true } reader)
                    {
                        return reader;
                    }

                    break;
                case var several:
                    findings.Add(
                        new(
                            several[1].Source,
                            null,
                            null,
                            $"Both this and {several[0].Source} are the table '{schema.Name}'. Remove one."));
                    break;
            }

            draft.MarkUnreadable(schema);
            return null;
        }

        void Fill<T>(Schema schema, DraftTable<T> table, Func<RowReader, T> read)
        {
            foreach (var row in readers[schema]?.Rows() ?? [])
            {
                table.Add(read(row), row.Place);
            }
        }
    }

    private static Bus ReadBus(RowReader row) =>
        new(row.Name("name"))
        {
            Capacity = row.Number("capacity") ?? double.PositiveInfinity,
            X = row.Number("x"),
            Y = row.Number("y"),
        };

    private static Generator ReadGenerator(RowReader row) =>
        new(row.Name("name"), row.Name("bus"), row.Required("capacity"))
        {
            MarginalCost = row.Number("marginal_cost") ?? 0,
            Availability = row.Number("availability") ?? 1,
            Period = row.Text("period"),
            Snapshot = row.Text("snapshot"),
        };

    private static Load ReadLoad(RowReader row) =>
        new(row.Name("name"), row.Name("bus"), row.Required("demand"))
        {
            ShedCost = row.Number("shed_cost"),
            Period = row.Text("period"),
            Snapshot = row.Text("snapshot"),
        };

    private static Line ReadLine(RowReader row) =>
        new(row.Name("name"), row.Name("from"), row.Name("to"), row.Required("capacity"))
        {
            Circuits = row.Count("circuits") ?? 1,
            Reactance = row.Number("reactance"),
            OneWay = row.Flag("one_way") ?? false,
            FlowCost = row.Number("flow_cost") ?? 0,
        };

    private static StepRow ReadStep(RowReader row) =>
        new(row.Name("element"), row.Required("capacity"), row.Required("cost"))
        {
            Count = row.Count("count") ?? 1,
            UnitCost = row.Number("unit_cost"),
            Kind = ReadKind(row),
            Reactance = row.Number("reactance"),
            Earliest = row.Text("earliest"),
            Period = row.Text("period"),
        };

    private static ElementKind? ReadKind(RowReader row)
    {
        var text = row.Text("kind");
        switch (text?.ToUpperInvariant())
        {
            case null:
                return null;
            case "GENERATOR":
                return ElementKind.Generator;
            case "LINE":
                return ElementKind.Line;
            case "BUS":
                return ElementKind.Bus;
            default:
                row.Fault("kind", $"{Findings.Quote(text!)} is not a kind. Write generator, line or bus.");
                return null;
        }
    }
}
