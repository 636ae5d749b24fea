namespace CemFunctional.Reading;

/// <summary>Well patterns from CSV with the columns case, i, j, k and rate.</summary>
internal static class WellPatternReader
{
    public static ImmutableArray<WellPattern> Read(string name, ReadOnlyMemory<byte> content, Medium medium)
    {
        var table =
            new CellTable(name, content, medium.Grid.Shape, new("well", Before: ["case"], After: ["rate"], Numbers: ["rate"]));
        var rows = table.Rows.Select(row => RowOf(row, medium));
        return [.. rows.GroupBy(row => Decomposition.Of(row.Name))
            .Select(alike => Joined([.. alike], table.Request))];
    }

    // Of spellings that differ in their Unicode form alone, the shortest has its accents composed.
    private static WellPattern Joined(Row[] rows, Request request)
    {
        var name = rows.MinBy(row => row.Name.Length)!.Name;
        var place = $"{rows[0].Place}, case {Faults.Quote(name)}";
        ImmutableArray<Wellbore> wells = [.. rows.Select(row => row.Well)];
        return new(name, place, wells) { Warnings = [.. request.Warnings], Notes = [.. request.Notes] };
    }

    private static Row RowOf(CellTable.Row row, Medium medium)
    {
        if (row.Text("case") is "")
            throw row.Fault($"its case has no name. Repeat the name on each of its rows.");
        var cells = row.Cells();
        var well = new Wellbore(cells.Low, cells.Count, row.Number("rate"));
        try
        {
            _ = well.Shares(medium);
        }
        catch (CemException inactive)
        {
            throw row.Fault($"{inactive.Message}");
        }

        return new(row.Text("case"), row.Place, well);
    }

    private sealed record Row(string Name, string Place, Wellbore Well);
}
