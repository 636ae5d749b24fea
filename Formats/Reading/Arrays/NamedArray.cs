namespace CemFunctional.Reading;

/// <summary>One of the numeric arrays in a file that holds several. Its values are read only if it is chosen.</summary>
/// <param name="Name">Its name, behind those of any groups that it is in.</param>
/// <param name="Axes">The counts along its axes, fastest first.</param>
/// <param name="Values">Reads its values.</param>
internal sealed record NamedArray(string Name, long[] Axes, Func<double[]> Values)
{
    private const int MostListed = 12, FewestCellRows = 50;

    /// <summary>Reads its values in a box alone, if the format allows that.</summary>
    public Func<Box, double[]>? Part { get; init; }

    /// <summary>Reads its own marker for missing data, which is NaN or none.</summary>
    public Func<double?> Missing { get; init; } = () => null;

    /// <summary>Reads what the file says of its axes, fastest first: of all or of none.</summary>
    public Func<Dimension[]> Dimensions { get; init; } = () => [];

    /// <summary>Reads it with its components and its geometry, if the format has rules of its own for those.</summary>
    public Func<FileArray>? OwnField { get; init; }

    private string LastName => Name[(Name.LastIndexOfAny(['/', '.']) + 1)..].ToLowerInvariant();

    private double Count => Axes.Aggregate(1.0, (product, count) => product * count);

    /// <summary>The array that was asked for; or else the only one that fits, or those that are named kx, ky and kz.</summary>
    public static FileArray Chosen(Request request, string format, List<NamedArray> arrays)
    {
        arrays.RemoveAll(array => array.Axes is [] || Array.Exists(array.Axes, count => count <= 0));
        if (arrays is [])
            throw request.Fault($"it holds no array of real numbers. Save the field as one.");
        var chosen = Named(request, arrays) ?? Fitting(request, arrays);
        var read = chosen.Distinct().ToDictionary(array => array, array => array.Field(request, format));
        var fields = chosen.ConvertAll(array => read[array]);
        if (fields is [var only])
            return only;
        return fields.TrueForAll(field => field.Components.Length == 1 && field.Shape.SequenceEqual(fields[0].Shape))
            ? fields[0] with
            {
                Components = [.. fields.Select(field => field.Components[0])],
                Missing = fields.Select(field => field.Missing).FirstOrDefault(marker => marker is not null),
            }
            : throw request.Fault(
                $"its components differ in shape: {Listed(chosen)}. Choose one with {request.NameOf("variable")}.");
    }

    private static List<NamedArray>? Named(Request request, List<NamedArray> arrays)
    {
        if (request.Variable is not { } variable)
            return null;
        NamedArray? Called(string name)
        {
            name = name.TrimStart('/');
            var exact = arrays.FindAll(array => array.Name == name);
            var named = exact is not [] ? exact : arrays.FindAll(array =>
                name.Equals(array.Name, StringComparison.OrdinalIgnoreCase)
                || name.Equals(array.LastName, StringComparison.OrdinalIgnoreCase));
            return named is [var only] ? only : null;
        }

        var names = Called(variable) is null && request.Components is [_, ..] listed ? listed : [variable];
        return Array.Find(names, name => Called(name) is null) is not { } unknown ? [.. names.Select(name => Called(name)!)]
            : request.IsCompanion ? null
            : throw request.Fault(
                $"{request.NameOf("variable")} {Faults.Quote(unknown)} does not name one array. Choose from {Listed(arrays)}.");
    }

    private static List<NamedArray> Fitting(Request request, List<NamedArray> arrays)
    {
        bool Fits(NamedArray array) => request.Cells is { } cells
            ? array.Count / Shapes.Size(cells) is 1 or 3
            : array.Axes.Count(count => count > 1) >= 2;
        var fitting = arrays is [_] ? arrays : arrays.FindAll(Fits);
        fitting.Sort((first, second) => string.CompareOrdinal(first.LastName, second.LastName));
        return fitting is [_] || TableLayout.AreComponents([.. fitting.Select(array => array.LastName)])
            ? fitting
            : throw request.Fault($"it holds {Listed(arrays)}. Choose one with {request.NameOf("variable")}.");
    }

    private static string Listed(List<NamedArray> arrays) =>
        string.Join(", ", arrays.Take(MostListed).Select(Described)) + (arrays.Count > MostListed ? " and more" : "");

    private static string Described(NamedArray array) => $"{Faults.Quote(array.Name)} ({Shapes.Text(array.Axes.Take(5))})";

    private FileArray Field(Request request, string format)
    {
        if (OwnField is not null)
            return OwnField();
        var wantsPart = request.Crop is not null || request.Ranks.Count > 1;
        if (wantsPart && Part is not null && Dimensions() is [] && Shapes.OfField(request, Axes) is { } shape)
        {
            var box = Selection.Of(request, shape).Cells;
            return new(request.Name, format, shape, box.IsEmpty ? Vectors.Unset(0) : Part(box)) { Missing = Missing() };
        }
        var axes = Shapes.WithinLimit(request, Axes);
        var values = Values();
        if (values.Length != Count)
            throw request.Fault($"{Faults.Quote(Name)} has {values.Length} values for {Shapes.Text(axes)} cells. Save it again.");
        if (Dimension.Placed(request, format, Dimensions(), axes, values) is { } placed)
            return placed with { Missing = Missing() };

        // A fourth axis of one entry, such as a single time, is no axis.
        while (axes is [_, _, _, .., 1])
            axes = axes[..^1];

        // MRST keeps a row for each cell.
        if (format == "matlab" && request.Cells is null && axes is [>= FewestCellRows, 3])
        {
            request.Warn(
                $"it is read as {Shapes.Text(axes)} cells. If its columns are kx, ky and kz, give {request.NameOf("cells")}.");
        }

        // MATLAB has no array of one axis, so a row or a column is a list.
        var isList = axes.Count(count => count > 1) == 1 && format == "matlab";
        return FileArray.FromArray(request, format, isList ? [values.Length] : axes, values) with { Missing = Missing() };
    }
}
