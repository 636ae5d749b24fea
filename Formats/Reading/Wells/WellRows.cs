namespace CemFunctional.Reading;

/// <summary>Wells from CSV, with a row for each cell. A row without a cell sets the control of a deck's well.</summary>
internal sealed class WellRows
{
    private readonly CellTable table;
    private readonly PermeabilityFile rock;

    public WellRows(string name, ReadOnlyMemory<byte> content, PermeabilityFile rock)
    {
        this.rock = rock;
        var layout = new CellColumns("well's cell", Before: ["well"], After: [], ["rate", "pressure", "radius", "skin", "index"]);
        table = new(name, content, rock.Medium.Grid.Shape, layout with { NeedsCells = false });
    }

    public Request Request => table.Request;

    public bool NamesDeckWells => Array.Exists(table.Rows, HasNoCell);

    /// <summary>Adds its wells to some others. A given index is divided by a Darcy constant.</summary>
    public void AddTo(List<WellDraft> wells, double darcy)
    {
        var byName = wells.ToLookup(well => well.Name);
        foreach (var rows in table.Rows.GroupBy(row => row.Text("well")))
        {
            var (name, first) = (rows.Key, rows.First());
            var known = byName[name].FirstOrDefault();
            if (name == "" || (known is null && rows.All(HasNoCell)))
                throw first.Fault(
                    $"it has no cell, and no deck has a well named {Faults.Quote(name)}. Give its name, i, j and k.");
            var well = known ?? new(name);
            if (known is null)
                wells.Add(well);
            foreach (var row in rows.Where(row => !HasNoCell(row)))
                AddCells(well, row, darcy);

            var controls = rows.Select(row => (Rate: row.NumberIfAny("rate"), Pressure: row.NumberIfAny("pressure")))
                .Where(control => control != (null, null)).Distinct().ToArray();
            if (controls is not [var (rate, pressure)] || (rate is not null && pressure is not null))
                throw first.Fault(
                    $"well {Faults.Quote(name)} needs one rate or one pressure. Give it in one row, or alike in all.");
            well.Control(rate, pressure);
            well.IsOpen = true;
            if (well.Completions is [])
                throw first.Fault($"well {Faults.Quote(name)} has no open cell with a positive index. Choose another cell.");
        }
    }

    private static bool HasNoCell(CellTable.Row row) => row.Text("i") + row.Text("j") + row.Text("k") == "";

    // A range of layers may cross inactive ones.
    private void AddCells(WellDraft well, CellTable.Row row, double darcy)
    {
        var medium = rock.Medium;
        var (index, radius) = (row.NumberIfAny("index"), row.NumberIfAny("radius"));
        if (index is null == radius is null || index < 0 || radius <= 0)
            throw row.Fault($"a cell needs either a positive radius or an index. Give one of them.");
        if (row.Text("k") == "" && medium.Grid.Shape.Z > 1)
            throw row.Fault($"it has no k. Give the layer, or K1:K2.");
        var cells = medium.ActiveAmong(row.Cells().ToArray());
        if (cells is [])
            throw row.Fault($"{medium.Grid.Name(row.Cells().Low)} is inactive. Choose an active cell.");
        foreach (var cell in cells)
        {
            if (!well.Cells.TryAdd(cell, (index / darcy ?? Peaceman(row, cell, radius!.Value), IsOpen: true)))
                throw row.Fault($"well {Faults.Quote(well.Name)} has {medium.Grid.Name(cell)} already. Give each cell once.");
        }
    }

    private double Peaceman(CellTable.Row row, GridIndex cell, double radius)
    {
        try
        {
            return CompletedWell.Peaceman(rock.Medium, cell, radius, row.NumberIfAny("skin") ?? 0).Index;
        }
        catch (CemException fault) when (fault.Setting == "wells")
        {
            throw row.Fault($"{fault.Message}");
        }
    }
}
