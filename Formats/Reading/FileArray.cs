namespace CemFunctional.Reading;

/// <summary>What a file holds, before any transform, choice of layer or check of values.</summary>
/// <param name="Name">The file's name.</param>
/// <param name="Format">The format's short name.</param>
/// <param name="Shape">Cells along x, y and perhaps z.</param>
/// <param name="Components">
/// One cell array, or those for x, y and z, of which a deck may lack some. They hold all cells, or only the
/// <see cref="Selection"/>.
/// </param>
internal sealed record FileArray(string Name, string Format, int[] Shape, params double[]?[] Components)
{
    /// <summary>Cell widths along each axis, or null if the file has none. Throws if its grid is not a box.</summary>
    public Func<double[][]?> Widths { get; init; } = () => null;

    /// <summary>The deck, if its grid is one of corner points that is no box.</summary>
    public Func<CurvedDeck?> Curved { get; init; } = () => null;

    /// <summary>Those that a deck names.</summary>
    public UnitSystem? Units { get; init; }

    /// <summary>For a picture, the stored value that is grey level 1.</summary>
    public double? White { get; init; }

    /// <summary>Which cells are switched off, whatever their values.</summary>
    public bool[]? Inactive { get; init; }

    /// <summary>The value with which the file itself marks cells that have no data.</summary>
    public double? Missing { get; init; }

    /// <summary>The share of each cell's thickness that carries flow along x and y.</summary>
    public double[]? NetToGross { get; init; }

    /// <summary>Each cell's pore volume over its whole volume, or null if the file does not give it.</summary>
    public double[]? Porosity { get; init; }

    /// <summary>The depth of the first layer's top, if the file is placed in depth.</summary>
    public double? Top { get; init; }

    /// <summary>Factors on the flow through cells' faces. Those on one face multiply.</summary>
    public FaceMultipliers[] Multipliers { get; init; } = [];

    /// <summary>A list of values, x fastest, in the shape that was asked for.</summary>
    public static FileArray FromList(Request request, string format, double[] values)
    {
        if (request.Cells is not { } shape)
        {
            var cure = $"Give one, such as {request.NameOf("cells")} {Guess(values.Length)}.";
            throw request.Fault($"it is a list of {values.Length} values with no shape. {cure}");
        }
        var count = Shapes.Count(shape);
        if (values.Length == count)
            return new(request.Name, format, shape, values);
        if (request is { PartSuffices: true, Layer: not null } && values.Length == shape[0] * shape[1])
            return new(request.Name, format, shape[..2], values);
        if (values.Length == 3L * count)
            return new(request.Name, format, shape, values[..count], values[count..(2 * count)], values[(2 * count)..]);
        var needed = Invariant($"{Shapes.Text(shape)} cells need {count}, or {3L * count} for kx, ky and kz");
        throw request.Fault(
            $"it has {values.Length} values, but {needed}. Check {request.NameOf("cells")}, and that the file is whole.");
    }

    /// <summary>
    /// An array with these counts along its axes, fastest first, in its own shape or the one that was asked for.
    /// </summary>
    public static FileArray FromArray(Request request, string format, int[] axes, double[] values)
    {
        if (request.Cells is null && axes.Length is 2 or 3)
            return new(request.Name, format, Shapes.Checked(request.Name, [.. axes]), values);
        int[] stored = [.. axes.Where(count => count > 1)];
        if (request.Cells is null && stored.Length > 1)
        {
            throw request.Fault(
                $"it has {axes.Length} axes. Save one indexed [z, y, x], or give {request.NameOf("cells")} for [3, z, y, x].");
        }

        // The slowest axis may be split further, and so may a list of all cells. Any other change would scramble the field.
        if (request.Cells is { } cells && stored.Length > 1 && !(stored is [var listed, 3] && listed == Shapes.Count(cells))
            && !cells.Where(count => count > 1).Take(stored.Length - 1).SequenceEqual(stored[..^1]))
            throw request.Fault($"it has {Shapes.Text(axes)} cells, not {Shapes.Text(cells)}. {request.ShapeCure}");
        return FromList(request, format, values);
    }

    /// <summary>The depth of any layer's top, or 0 if the file is not placed.</summary>
    public double TopOf(int layer) => Top + (Top is null || layer == 0 ? 0 : Widths()?[2][..layer].Sum()) ?? 0;

    /// <summary>With equal cells of these widths. An axis that has none takes 1.</summary>
    public FileArray WithSpacing(params double[] spacing) => this with
    {
        Widths = () =>
            [.. Shape.Select((count, axis) => Enumerable.Repeat(axis < spacing.Length ? spacing[axis] : 1, count).ToArray())],
    };

    private static string Guess(int count)
    {
        if (count is 60 * 220 * 85 or 3 * 60 * 220 * 85)
            return "60x220x85";
        var rows = Math.Max(1, (int)Math.Sqrt(count));
        while (count % rows != 0)
            rows--;
        return Shapes.Text([count / rows, rows]);
    }
}
