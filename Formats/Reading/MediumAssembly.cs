using System.Runtime.InteropServices;

namespace CemFunctional.Reading;

/// <summary>Makes a medium of what files hold: takes the layer, sizes the grid, transforms and checks the values.</summary>
internal sealed class MediumAssembly(Request request, FileArray field, ReadOptions options)
{
    private readonly Selection selection = Selection.Of(request, field, options.Layer);

    public Medium With(FileArray? ky, FileArray? kz)
    {
        var grid = SizedGrid();
        if (kz is not null && field.Shape.Length == 2)
            request.Warn($"the field is 2D, so {request.NameOf("kz")} {kz.Name} is not used.");
        var x = new Source(field, field.Components[0]
            ?? throw request.Fault($"it sets no PERMX. Give the deck that includes both the grid and the permeability."));
        var y = Component(Axis.Y, ky) ?? x;
        var z = grid.Dimension == 3 ? Component(Axis.Z, kz) ?? x : x;
        var inactive = Inactive([x, y, z]);
        var alongX = Permeability(x, inactive, field.NetToGross);
        var alongY = y == x ? alongX : Permeability(y, inactive, field.NetToGross);
        var alongZ = grid.Dimension == 2 || (z == x && field.NetToGross is null) ? alongX : Permeability(z, inactive, null);
        var medium = Medium.Create(grid, alongX, alongY, alongZ).Match(made => made, error =>
            throw BadValue("kx", x, alongX) ?? BadValue("ky", y, alongY) ?? BadValue("kz", z, alongZ)
                ?? request.Fault($"{error.Message}"));
        RefuseMarkers("kx", x, alongX);
        if (y != x)
            RefuseMarkers("ky", y, alongY);
        if (z != x)
            RefuseMarkers("kz", z, alongZ);
        if (medium.ActiveCells > 0)
            return medium;
        var cure = $"Choose another {request.NameOf("layer")}, or map the values with {request.NameOf("transform")}.";
        throw request.Fault($"every cell is inactive or has zero permeability. {cure}");
    }

    private Source? Component(Axis axis, FileArray? separate)
    {
        var keyword = axis == Axis.Y ? "PERMY" : "PERMZ";
        var setting = request.NameOf(axis == Axis.Y ? "ky" : "kz");
        if (separate is { Components: var given })
        {
            return new(separate, given.ElementAtOrDefault((int)axis) ?? given[0]
                ?? throw Faults.At(separate.Name, $"it sets no {keyword}. Give {setting} a file that does."));
        }
        if (field.Components.ElementAtOrDefault((int)axis) is { } own)
            return new(field, own);
        if (field.Components.Length > 1)
            request.Warn($"there is no {keyword}, so it is taken equal to PERMX. Add it to the deck, or give {setting}.");
        return null;
    }

    private Grid SizedGrid()
    {
        var (shape, size) = (selection.Shape, options.Size?.ToArray());
        if (size is not null && size.Length != shape.Length && size.Length != field.Shape.Length)
        {
            throw request.Fault(
                $"it has {Shapes.Text(shape)} cells. Give {request.NameOf("size")} {shape.Length} extents, not {size.Length}.");
        }
        var widths = size is null ? field.Widths() : WidthsIfBox();
        try
        {
            return widths is null
                ? Grid.Uniform(shape, size?[..shape.Length])
                : Grid.FromWidths([.. widths.Take(shape.Length).Select((line, axis) => Stretched(line, size?[axis]))]);
        }
        catch (CemException fault)
        {
            throw request.Fault($"{fault.Message} Set the extents with {request.NameOf("size")}.");
        }
    }

    private double[][]? WidthsIfBox()
    {
        try
        {
            return field.Widths();
        }
        catch (CemException)
        {
            request.Warn($"its own geometry is set aside: {request.NameOf("size")} makes it a box of equal cells.");
            return null;
        }
    }

    private static double[] Stretched(double[] widths, double? extent) =>
        extent / widths.Sum() is { } factor ? Array.ConvertAll(widths, width => width * factor) : widths;

    // A marker in any component switches the cell off.
    private bool[]? Inactive(Source[] sources)
    {
        var inactive = field.Inactive;
        foreach (var (file, values) in sources)
        {
            if (options.Missing is null && file.Missing is null)
                continue;
            inactive ??= new bool[values.Length];
            for (var cell = 0; cell < values.Length; cell++)
                inactive[cell] |= options.Missing.Is(values[cell]) || file.Missing.Is(values[cell]);
        }
        return inactive;
    }

    private void RefuseMarkers(string component, Source source, ImmutableArray<double> values)
    {
        if (Markers.FirstObvious(values.AsSpan()) is not (>= 0 and var cell))
            return;
        var stored = source.Values[selection.Start + cell];
        var place = Shapes.Cell(field.Shape, selection.Start + cell);
        var other = options.Transform is null ? "" : $" Otherwise change {request.NameOf("transform")}.";
        throw Faults.At(source.File.Name,
            $"{component} is {values[cell]} in {place}, which is no rock. {Markers.Cure(request, stored)}{other}");
    }

    private ImmutableArray<double> Permeability(Source source, bool[]? inactive, double[]? share)
    {
        var (stored, transform) = (selection.From(source.Values), options.Transform);
        if (transform is null && inactive is null && share is null)
            return ImmutableCollectionsMarshal.AsImmutableArray(stored);
        var values = new double[stored.Length];
        for (int cell = 0, inFile = selection.Start; cell < values.Length; cell++, inFile++)
        {
            if (inactive?[inFile] != true)
                values[cell] = (transform is null ? stored[cell] : transform(stored[cell])) * (share?[inFile] ?? 1);
        }
        return ImmutableCollectionsMarshal.AsImmutableArray(values);
    }

    private CemException? BadValue(string component, Source source, ImmutableArray<double> values)
    {
        var cell = Enumerable.Range(0, values.Length).FirstOrDefault(at => values[at] is not (>= 0 and <= double.MaxValue), -1);
        if (cell < 0)
            return null;
        var (stored, place) = (source.Values[selection.Start + cell], Shapes.Cell(field.Shape, selection.Start + cell));
        var cure = options.Transform is not null
            ? Invariant($"Change {request.NameOf("transform")}, which makes that of {stored}.")
            : $"For logarithms, give {request.NameOf("transform")} \"10^v\".";
        var ifMarker = Markers.Cure(request, stored);
        return Faults.At(source.File.Name,
            $"{component} is {values[cell]} in {place}, but must be finite and not negative. {ifMarker} {cure}");
    }

    private sealed record Source(FileArray File, double[] Values);
}
