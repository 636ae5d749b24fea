namespace CemFunctional.Reading;

/// <summary>VTK's image data or rectilinear grid, in either of its file formats, as named arrays.</summary>
/// <param name="Points">How many points there are along x, y and z.</param>
/// <param name="Spacing">Their distance along each axis, in an image.</param>
/// <param name="Coordinates">Their places along each axis, in a rectilinear grid; otherwise null.</param>
/// <param name="Arrays">The cell data and the point data.</param>
internal sealed record VtkGrid(long[] Points, double[] Spacing, double[][]? Coordinates, List<VtkData> Arrays)
{
    public const string Format = "vtk";

    // The bits of vtkGhostType.
    private const int HiddenPoint = 2, HiddenCell = 32;

    // A plane is 2D, whichever way it faces.
    private int[] Axes => [.. Enumerable.Range(0, 3).Where(axis => axis != Array.LastIndexOf(Points, 1))];

    public static CemException OtherKind(Request request, string kind) => request.Fault(
        $"this is VTK's {Faults.Quote(kind)}, which is not read. In ParaView, apply Resample To Image and save one .vti file.");

    /// <param name="request">The request.</param>
    /// <param name="direction">An image's rotation, as a matrix; or nothing.</param>
    public FileArray Chosen(Request request, double[] direction)
    {
        if (Points.Length != 3 || Array.Exists(Points, count => count < 1) || Spacing.Length != 3)
            throw request.Fault($"it lacks the count or the spacing of its points along x, y and z. Save it again.");
        if (direction is not ([] or [1, 0, 0, 0, 1, 0, 0, 0, 1]))
            request.Warn($"its direction matrix is not applied, so x, y and z are the image's own axes.");

        // Filters leave one variable on both cells and points, and the cells' is the one that we need.
        var arrays = Arrays.OrderBy(array => array.IsOnPoints).DistinctBy(array => array.Name).Take(Limits.Arrays).ToList();
        if (request.Variable is null && !arrays.TrueForAll(array => Hides(array) is not null))
            arrays.RemoveAll(array => Hides(array) is not null);
        return NamedArray.Chosen(request, Format, arrays.ConvertAll(array => Named(request, array)));
    }

    // The masks of VTK's blanking, of its probes, and of our own files.
    private static Predicate<double>? Hides(VtkData mask) => mask.Components != 1 ? null : mask.Name switch
    {
        "vtkGhostType" => flags => ((int)flags & (mask.IsOnPoints ? HiddenPoint : HiddenCell)) != 0,
        "vtkValidPointMask" or "active" => flag => flag == 0,
        _ => null,
    };

    private NamedArray Named(Request request, VtkData array)
    {
        var counts = Array.ConvertAll(Axes, axis => array.IsOnPoints ? Points[axis] : Math.Max(Points[axis] - 1, 1));
        return new(array.Name, counts, array.Values)
        {
            OwnField = () => Field(request, array, Shapes.Checked(request.Name, counts)),
        };
    }

    private FileArray Field(Request request, VtkData array, int[] shape)
    {
        var components = Components(request, array, shape);
        var isMasked = false;
        foreach (var mask in Arrays.Where(mask => mask != array && mask.IsOnPoints == array.IsOnPoints))
            isMasked |= Hides(mask) is { } hides && Blanked(components, Values(request, mask, shape), hides);

        var widths = new double[shape.Length][];
        foreach (var (along, axis) in Axes.Index())
        {
            (widths[along], var falls) = Widths(request, axis, shape[along], array.IsOnPoints);
            if (falls)
                components = Array.ConvertAll(components, values => Reordering.Reversed(values, shape, along));
        }
        if (array.IsOnPoints)
            request.Note($"{Faults.Quote(array.Name)} is point data, so each point is taken as the centre of a cell.");
        if (Axes is [var across, 2])
            request.Note($"it is a plane, whose {"xy"[across]} and z are taken as x and y.");
        return new(request.Name, Format, request.Confirm(shape), components)
        {
            Widths = () => request.Cells is [_, _, _] && shape.Length == 2 ? [.. widths, [1]] : widths,
            Missing = isMasked ? double.NaN : null,
        };
    }

    private static bool Blanked(double[][] components, double[] mask, Predicate<double> hides)
    {
        foreach (var values in components)
        {
            for (var cell = 0; cell < values.Length; cell++)
                values[cell] = hides(mask[cell]) ? double.NaN : values[cell];
        }
        return Array.Exists(mask, hides);
    }

    private static double[] Values(Request request, VtkData array, int[] shape)
    {
        var (values, needed) = (array.Values(), (long)Shapes.Count(shape) * array.Components);
        return values.Length == needed ? values : throw request.Fault(
            $"{Faults.Quote(array.Name)} has {values.Length} values, but its grid needs {needed}. Save or copy it again.");
    }

    // A symmetric tensor starts with its diagonal, and a full one lists its rows.
    private double[][] Components(Request request, VtkData array, int[] shape)
    {
        var (count, name) = (array.Components, Faults.Quote(array.Name));
        int[] taken = count switch
        {
            1 => [0],
            2 => [0, 1],
            3 or 6 => Axes,
            9 => Array.ConvertAll(Axes, axis => 4 * axis),
            _ => throw request.Fault($"{name} has {count} components. Give a scalar, a vector of kx, ky and kz, or a tensor."),
        };
        var values = Values(request, array, shape);
        if (count == 1)
            return [values];
        double[] Component(int component) =>
            [.. Enumerable.Range(0, values.Length / count).Select(cell => values[cell * count + component])];
        int[] offDiagonal = count == 6 ? [3, 4, 5] : count == 9 ? [1, 2, 3, 5, 6, 7] : [];
        if (Array.Exists(offDiagonal, component => Array.Exists(Component(component), value => Math.Abs(value) > 0)))
            request.Warn($"the tensor {name} has terms off its diagonal, which would change the flow but are not applied.");
        return Array.ConvertAll(taken, Component);
    }

    // They come in rising order.
    private (double[] Widths, bool Falls) Widths(Request request, int axis, int cells, bool isOnPoints)
    {
        if (Coordinates?[axis] is not { } places)
            return ([.. Enumerable.Repeat(Math.Abs(Spacing[axis]), cells)], Spacing[axis] < 0);
        var falls = places is [var first, .., var last] && last < first;
        double[] rising = falls ? [.. Enumerable.Reverse(places)] : places;
        double[] gaps = [.. rising.Skip(1).Select((place, n) => place - rising[n])];
        if (places.Length != Points[axis] || !Array.TrueForAll(gaps, gap => gap > 0))
            throw request.Fault($"its {"xyz"[axis]} coordinates are not {Points[axis]} numbers that rise or fall. Correct them.");
        return (isOnPoints || gaps is [] ? new CellCentres(rising, IsEven: false).Widths(ofOnlyCell: 1) : gaps, falls);
    }
}

/// <summary>An array of a <see cref="VtkGrid"/>. Its values are read on demand, tuple after tuple.</summary>
internal sealed record VtkData(string Name, bool IsOnPoints, int Components, Func<double[]> Values);
