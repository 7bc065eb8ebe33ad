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
    /// <param name="grid">What the sheets are laid over, if anything.</param>
    public static CaseDraft Read(
        string source,
        IReadOnlyList<NamedSheet> sheets,
        Func<string, string> expected,
        Findings findings,
        CaseDraft? grid = null
    )
    {
        var (draft, overlay) = (grid ?? new(source, findings), grid is null ? null : new Overlay(grid));
        var tables = overlay is null ? Schema.All : Overlay.Tables;
        var byTable = sheets.ToLookup(sheet => Schema.Named(sheet.Name, tables)?.Name);
        if (overlay is not null && byTable.All(each => each.Key is null))
        {
            throw new InputException(
                source,
                $"It has none of the tables {string.Join(", ", tables.Select(each => each.Name))}."
            );
        }

        foreach (var stray in byTable[null])
        {
            var hint = Words.Suggestion(stray.Name, tables.Select(schema => schema.Name));
            findings.Clue($"{stray.Source} is not a table of a case and is ignored.{hint}");
        }

        var layouts = tables
            .Select(schema => (schema: schema.Name, Layout: Find(schema)))
            .Where(each => each.Layout is not null)
            .ToDictionary(each => each.schema, each => each.Layout!);
        var (periods, snapshots) = Arrange(layouts, draft);

        // Every header is read before any number, since one sheet may show how another writes them.
        var conventions = new Conventions();
        var readers = tables.ToDictionary(schema => schema.Name, Open);
        conventions.Ledger.WarnOfScales(findings);

        Fill(Schema.Buses, draft.Buses, row => GridReader.ReadBus(row, overlay?.Bus(row.Name("name"))));
        var buses = new NameList("bus", findings)
        {
            IsOpen = draft.Buses.Rows.Count == 0,
            Alias = overlay is null ? null : overlay.Labelled,
        };
        Fill(
            Schema.Snapshots,
            draft.Snapshots,
            row =>
                new(row.Name("name"))
                {
                    Hours = row.Number("hours") ?? 1,
                    Sequence = row.Text("sequence"),
                    Duration = row.Number("duration") ?? 1,
                }
        );
        ProfileReader.Read(readers[Schema.Profiles.Name], snapshots, draft);
        Fill(Schema.Scenarios, draft.Scenarios, row => new(row.Name("name"), row.Required("probability")));
        var names = new References(
            buses.Add(draft.Buses.Rows.Select(bus => bus.Name)),
            periods,
            snapshots,
            new NameList("scenario", findings).Add(draft.Scenarios.Rows.Select(each => each.Name)),
            new NameList("profile", findings).Add(draft.Profiles.Select(each => each.Name))
        );
        Fill(
            Schema.Generators,
            draft.Generators,
            row => GridReader.ReadGenerator(row, names, overlay?.Plant(row.Name("name")))
        );
        Fill(Schema.Loads, draft.Loads, row => GridReader.ReadLoad(row, names, overlay?.Load(row.Name("name"))));
        Fill(Schema.Lines, draft.Lines, row => GridReader.ReadLine(row, names, overlay?.Line(row, names)));
        Fill(Schema.Storage, draft.Storage, row => StudyReader.ReadStore(row, names));
        var elements = new Lazy<NameList>(() =>
            new NameList("element", findings) { Alias = overlay is null ? null : overlay.Spelt }
                .Add(draft.Generators.Rows.Select(generator => generator.Name))
                .Add(draft.Lines.Rows.Select(line => line.Name))
                .Add(draft.Storage.Rows.Select(store => store.Name))
                .Add(buses.Names)
        );
        string Element(RowReader row) =>
            overlay?.Element(row, names, elements.Value) ?? elements.Value.Read(row, "element") ?? "";

        foreach (var row in (readers[Schema.Steps.Name]?.Rows() ?? []).Where(row => overlay?.IsOnOffer(row) != false))
        {
            var element = Element(row);
            draft.Steps.Add(
                GridReader.ReadStep(
                    row,
                    element,
                    row.Text("capacity") is null ? overlay?.Circuit(element) : null,
                    periods
                ),
                row.Place
            );
        }

        Fill(
            Schema.Periods,
            draft.Periods,
            row =>
                new(row.Name("name"))
                {
                    CostFactor = row.Number("cost_factor") ?? 1,
                    StatedYears = row.Number("years"),
                    Year = row.Count("year"),
                }
        );
        var carriers = new NameList("carrier", findings).Add(
            draft.Generators.Rows.Select(plant => plant.Carrier).OfType<string>()
        );
        StudyReader.ReadSettings(readers[Schema.Settings.Name], draft);
        Fill(Schema.Rules, draft.Rules, row => StudyReader.ReadRule(row, elements.Value));
        Fill(Schema.SystemLimits, draft.SystemLimits, row => StudyReader.ReadLimit(row, names, carriers));
        Fill(Schema.Conversions, draft.Conversions, row => StudyReader.ReadConversion(row, names, elements.Value));
        Fill(Schema.Terms, draft.Terms, row => StudyReader.ReadTerm(row, names, elements.Value));
        Fill(Schema.Outages, draft.Outages, row => new(row.Name("name"), Element(row)));

        foreach (
            var (table, rows) in new[]
            {
                (Schema.Periods, periods.Count),
                (Schema.Snapshots, snapshots.Count),
                (Schema.Scenarios, names.Scenarios.Count),
            }
        )
        {
            if (rows == 0 && !draft.IsUnreadable(table))
            {
                TimeChecks.Require(draft, table, expected(table.Name));
            }
        }

        overlay?.Finish(readers[Growth.Table.Name], names);
        TimeChecks.Order(draft.Periods, findings);
        draft.Review = () =>
        {
            NearNames.Warn(draft, source);
            TimeChecks.WarnOfGaps(draft);
            StudyReader.Warn(draft);
        };
        return draft;

        SheetReader? Open(Schema schema)
        {
            var reader = layouts.TryGetValue(schema.Name, out var layout)
                ? SheetReader.Open(overlay is null ? layout : Overlay.Relaxed(layout), conventions, findings)
                : null;
            if (reader is { IsUsable: false })
            {
                draft.MarkUnreadable(schema);
                return null;
            }

            return reader;
        }

        SheetLayout? Find(Schema schema)
        {
            switch (byTable[schema.Name].ToList())
            {
                case [] when !schema.Required || overlay is not null:
                    return null;
                case []:
                    findings.Add(
                        new(
                            source,
                            null,
                            null,
                            $"The table '{schema.Name}' is missing. A case needs {expected(schema.Name)}."
                        )
                    );
                    break;
                case [var only]:
                    if (findings.Try(() => only.Read(schema)) is { } sheet)
                    {
                        if (overlay is not null && sheet.Rows.Count == 0)
                        {
                            return null;
                        }

                        if (schema == Schema.Profiles && ProfileReader.Layout(sheet, findings) is { } wide)
                        {
                            return wide;
                        }

                        var header = Header.Find(sheet.Rows, schema);
                        if (
                            schema.IsOfStudy
                            && sheet.Rows.Count > 0
                            && header.Headings.Count == 0
                            && !StudyReader.SeemsMeant(sheet)
                        )
                        {
                            findings.Clue(
                                $"{only.Source} has none of the columns {string.Join(", ", schema.Columns.Select(each => each.Name))}, and is ignored."
                            );
                            return null;
                        }

                        return new SheetLayout(sheet, schema, header).WithUnitRow();
                    }

                    break;
                case var several:
                    findings.Add(
                        new(
                            several[1].Source,
                            null,
                            null,
                            $"Both this and {several[0].Source} are the table '{schema.Name}'. Remove one."
                        )
                    );
                    break;
            }

            draft.MarkUnreadable(schema);
            return null;
        }

        void Fill<T>(Schema schema, DraftTable<T> table, Func<RowReader, T> read)
        {
            foreach (var row in readers[schema.Name]?.Rows() ?? [])
            {
                table.Add(read(row), row.Place);
            }
        }
    }

    /// <summary>Sets totals and notes aside, and finds the periods and snapshots however they are laid out.</summary>
    private static (NameList Periods, NameList Snapshots) Arrange(
        Dictionary<string, SheetLayout> layouts,
        CaseDraft draft
    )
    {
        var findings = draft.Findings;
        var grid = layouts.Values.Where(layout => layout.Schema.Required).ToList();
        var mentioned = new Lazy<HashSet<string>>(() => Asides.Names(grid));
        Change(layout => TimeColumns.WithNames(layout, findings), Schema.Periods, Schema.Snapshots);
        Change(layout => Asides.Remove(layout, mentioned, findings), [.. Schema.All]);
        var (periods, snapshots) = (
            Listed(Schema.Periods, "name", "period").Add(draft.Periods.Rows.Select(each => each.Name)),
            Listed(Schema.Snapshots, "name", "snapshot").Add(draft.Snapshots.Rows.Select(each => each.Name))
        );
        snapshots = snapshots.Count > 0 ? snapshots : Listed(Schema.Profiles, "snapshot", "snapshot");
        Change(new TimeColumns(periods, snapshots, findings).Find, Schema.Generators, Schema.Loads, Schema.Lines);
        return (periods, snapshots);

        void Change(Func<SheetLayout, SheetLayout> change, params Schema[] tables)
        {
            foreach (var table in tables.Select(each => each.Name).Where(layouts.ContainsKey))
            {
                layouts[table] = change(layouts[table]);
            }
        }

        NameList Listed(Schema table, string column, string kind) =>
            new NameList(kind, findings).Add(
                layouts.TryGetValue(table.Name, out var layout) && layout.Header.Of(column) is { } name
                    ? layout.Body.Select(row => RowReader.NameIn(row[name.Index])).OfType<string>()
                    : []
            );
    }
}

/// <summary>The names that rows may refer to.</summary>
internal sealed record References(
    NameList Buses,
    NameList Periods,
    NameList Snapshots,
    NameList Scenarios,
    NameList Profiles
)
{
    public string Bus(RowReader row, string column) => Buses.Read(row, column) ?? "";
}
