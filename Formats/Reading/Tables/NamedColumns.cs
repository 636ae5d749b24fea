namespace CemFunctional.Reading;

/// <summary>A table with a row for each cell and a column for each variable, of which some may be coordinates.</summary>
/// <param name="request">The request, which may name a variable.</param>
/// <param name="names">The columns' names, in lower case.</param>
/// <param name="rows">The numbers.</param>
internal sealed class NamedColumns(Request request, string[] names, Rows rows)
{
    private static readonly string[][] Positions =
    [
        ["x", "y", "z"], ["x", "y", "depth"], ["easting", "northing", "elevation"], ["easting", "northing", "depth"],
        ["i", "j", "k"], ["i", "j", "layer"],
    ];

    // The columns of x, y and perhaps z. Of three columns, the third is the value whatever its name.
    private readonly int[] coordinates = Positions
        .Select(axes => axes.Select(axis => Array.FindIndex(names, name => Bare(name) == axis)).TakeWhile(column => column >= 0))
        .Select(columns => columns.Take(names.Length - 1).ToArray())
        .OrderByDescending(columns => columns.Length)
        .FirstOrDefault(columns => columns.Length >= 2, []);

    public bool HaveCoordinates => coordinates is not [];

    public bool HaveVariable => Wanted() is not [];

    public static bool ArePositions(string[] names) =>
        Array.Exists(Positions, axes => axes[..2].All(names.Select(Bare).Contains));

    /// <summary>The values of the chosen variable, or those of kx, ky and kz.</summary>
    public double[][] Components()
    {
        var count = Math.Max(names.Length, 1);
        if (count > 1 && (rows.Ragged is not null || rows.Columns != count))
        {
            var found = rows.Columns == count && rows.Ragged is var (line, length)
                ? Invariant($"line {line} has {length}")
                : Invariant($"its first row has {rows.Columns}");
            throw request.Fault($"{found} values for {count} variables. Give each line one of each.");
        }
        var isChosen = request.Variable is not null && (!request.IsCompanion || HaveVariable);
        int[] columns = isChosen ? Wanted() : [.. Enumerable.Range(0, names.Length).Where(IsValue)];
        if (columns is [_] || (columns is not [] && (isChosen || TableLayout.AreComponents([.. columns.Select(n => names[n])]))))
            return names.Length == 1 ? [rows.Values] : [.. columns.Select(rows.Column)];
        var listed = names is [] ? "not named" : string.Join(", ", names.Take(10).Select(Faults.Quote));
        throw request.Fault(
            $"its variables are {listed}. Choose one with {request.NameOf("variable")}, by its name or its number from 1.");
    }

    /// <summary>The rows in their order, x fastest, in the shape that was asked for.</summary>
    public FileArray Listed(string format)
    {
        var components = Components();
        var first = FileArray.FromList(request, format, components[0]);
        return components is [_] ? first : first with { Components = components };
    }

    /// <summary>The rows in any order, each in the cell that its coordinates give.</summary>
    public FileArray Placed(string format)
    {
        var components = Components();
        var areIndices = Bare(names[coordinates[0]]) == "i";
        return PointGrid.Of(request, format, Array.ConvertAll(coordinates, rows.Column), components, areIndices);
    }

    // Without a unit in brackets.
    private static string Bare(string name) => name.Split('(', '[')[0].Trim();

    private bool IsValue(int column) =>
        names.Length == 1 || !(coordinates.Contains(column) || (!HaveCoordinates && names[column] is "x" or "y" or "z"));

    // The column that the variable names, or those of the components that it lists; none unless each name fits one.
    private int[] Wanted()
    {
        int[] Called(string? name) =>
        [
            .. Enumerable.Range(0, rows.Ragged is null ? rows.Columns : 1).Take(names is [] ? int.MaxValue : names.Length)
                .Where(column => name == Invariant($"{column + 1}")
                    || (name is not null && name.Equals(names.ElementAtOrDefault(column), StringComparison.OrdinalIgnoreCase))),
        ];
        var components = Array.ConvertAll(request.Components, Called);
        return Called(request.Variable) is [var only] ? [only]
            : Array.TrueForAll(components, columns => columns is [_]) ? Array.ConvertAll(components, columns => columns[0])
            : [];
    }
}
