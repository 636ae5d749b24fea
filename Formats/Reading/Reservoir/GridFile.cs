namespace CemFunctional.Reading;

/// <summary>The older GRID file, which gives each cell its place in COORDS and its points in CORNERS.</summary>
internal sealed class GridFile
{
    // Inactive cells may be left out, but a file that lists fewer than this share is damaged.
    private const double LeastListed = 0.005;

    // A cell's COORDS are its I, J and K and its number; and then perhaps whether it is active, its host, and its coarse cell.
    private const int Activity = 4, Host = 5, CoarseCell = 6;

    private readonly string name;
    private readonly GridIndex shape;
    private readonly double[] ends, depths, flags, coarseCells;
    private readonly bool[] hasPillar;

    private GridFile(string name, GridIndex shape)
    {
        this.name = name;
        this.shape = shape;
        hasPillar = new bool[(shape.X + 1) * (shape.Y + 1)];
        ends = new double[6 * hasPillar.Length];
        depths = new double[8 * shape.Count];
        flags = new double[shape.Count];
        coarseCells = new double[shape.Count];
    }

    /// <summary>The arrays that an EGRID has for the same grid. Its pillars run through the highest and lowest corners.</summary>
    public static List<ResultArray> AsEgrid(string name, List<ResultArray> arrays)
    {
        var global = arrays.TakeWhile(array => array.Name != "LGR").ToList();
        var cells = Shapes.Checked(name, [.. arrays[0].Values.Value.Take(3).Select(count => (long)count)]);
        if (global.Count(array => array.Name == "COORDS") < LeastListed * Shapes.Count(cells))
            throw Damaged(name);
        var grid = new GridFile(name, Shapes.AsIndex(cells));
        foreach (var (n, array) in global.Index().Where(each => each.Item.Name == "COORDS"))
            grid.Add(array.Values.Value, global.ElementAtOrDefault(n + 1) is { Name: "CORNERS" } next ? next.Values.Value : []);

        var header = new double[27];
        (header[1], header[2], header[3]) = (grid.shape.X, grid.shape.Y, grid.shape.Z);
        header[26] = global.Exists(array => array is { Name: "RADIAL", Text: ['T', ..] }) ? 1 : 0;
        var local = arrays.Skip(global.Count).Where(array => array.Name is "LGR" or "LGRPARNT" or "COORDS").Select(array =>
            array.Name == "COORDS" ? Numbers("HOSTNUM", [array.Values.Value.ElementAtOrDefault(Host)]) : array);
        return
        [
            Numbers("FILEHEAD", []), .. global.Where(array => array.Name == "GRIDUNIT"), Numbers("GRIDHEAD", header),
            Numbers("COORD", grid.ends), Numbers("ZCORN", grid.depths), Numbers("ACTNUM", grid.flags),
            Numbers("CORSNUM", grid.coarseCells), Numbers("ENDGRID", []), .. local,
        ];
    }

    private static ResultArray Numbers(string name, double[] values) => new(name, "DOUB", new(values));

    private static CemException Damaged(string name) =>
        Faults.At(name, $"this GRID file is cut off or damaged. Copy or write it again.");

    private void Add(double[] coordinates, double[] corners)
    {
        if (coordinates is not [var i, var j, var k, _, ..] || corners.Length != 24)
            throw Damaged(name);
        var cell = new GridIndex((int)i - 1, (int)j - 1, (int)k - 1);
        if (!shape.Holds(cell))
            throw Damaged(name);
        var isActive = coordinates.Length <= Activity || coordinates[Activity] > 0;
        flags[shape.Number(cell)] = isActive ? 1 : 0;
        coarseCells[shape.Number(cell)] = coordinates.ElementAtOrDefault(CoarseCell);
        foreach (var (n, corner) in Box.Of(new(2, 2, 2)).ToArray().Index())
        {
            var point = corners.AsSpan(3 * n, 3);
            depths[shape.Plus(shape).Number(cell.Plus(cell).Plus(corner))] = point[2];
            var pillar = cell.X + corner.X + (shape.X + 1) * (cell.Y + corner.Y);
            if (!hasPillar[pillar] || (isActive && point[2] < ends[6 * pillar + 2]))
                point.CopyTo(ends.AsSpan(6 * pillar));
            if (!hasPillar[pillar] || (isActive && point[2] > ends[6 * pillar + 5]))
                point.CopyTo(ends.AsSpan(6 * pillar + 3));
            hasPillar[pillar] = true;
        }
    }
}
