using System.Runtime.InteropServices;

namespace CemFunctional.Reading;

/// <summary>Makes a medium of what files hold: takes the selection, sizes the grid, converts and checks the values.</summary>
/// <remarks>It takes over the files' arrays, since a copy of a large image would double its memory.</remarks>
internal sealed class MediumAssembly(Request request, FileArray field, ReadOptions options)
{
    private readonly Selection selection = Selection.Of(request, field.Shape);

    // Components that are one array in a file stay one.
    private readonly Dictionary<double[], Source> sources = [];

    /// <summary>Whether the file's own geometry was no box, and gave way to the extents that were asked for.</summary>
    public bool SetsGeometryAside { get; private set; }

    public Medium With(FileArray? ky, FileArray? kz)
    {
        var grid = SizedGrid();
        if (kz is not null && field.Shape.Length == 2)
            request.Warn($"the field is 2D, so {request.NameOf("kz")} {kz.Name} is not used.");
        var x = SourceOf(field, field.Components[0]
            ?? throw request.Fault($"it sets no PERMX. Give the deck that includes both the grid and the permeability."));
        var y = Component(Axis.Y, ky) ?? x;
        var z = grid.Dimension == 3 ? Component(Axis.Z, kz) ?? x : x;
        var inactive = Inactive();
        var share = selection.From(field.NetToGross);
        if (share is not null && grid.Dimension == 3 && (z == x || z == y))
            z = z with { Values = [.. z.Values] };
        var alongX = Permeability("kx", x, inactive, share);
        var alongY = y == x ? alongX : Permeability("ky", y, inactive, share);
        var alongZ = z == x ? alongX : z == y ? alongY : Permeability("kz", z, inactive, share: null);
        var medium = Medium.Create(grid, alongX, alongY, alongZ)
            .Match(made => made, error => throw request.Fault($"{error.Message}"));
        x.Stored.NotePores();
        if (medium.TotalActiveCells > 0)
            return medium;
        var part = request.NameOf(options.Crop is null ? "layer" : "crop");
        var cure = $"Choose another {part}, or map the values with {request.NameOf("phases")} or {request.NameOf("transform")}.";
        throw request.Fault($"every cell is inactive or has zero permeability. {cure}");
    }

    private Source SourceOf(FileArray file, double[] stored)
    {
        if (sources.TryGetValue(stored, out var known))
            return known;
        var values = selection.From(stored);
        return sources[stored] = new(file.Name, values, new(request, file, values, options));
    }

    private Source? Component(Axis axis, FileArray? separate)
    {
        var keyword = axis == Axis.Y ? "PERMY" : "PERMZ";
        var setting = request.NameOf(axis == Axis.Y ? "ky" : "kz");
        if (separate is { Components: var given })
        {
            return SourceOf(separate, given.ElementAtOrDefault((int)axis) ?? given[0]
                ?? throw Faults.At(separate.Name, $"it sets no {keyword}. Give {setting} a file that does."));
        }
        if (field.Components.ElementAtOrDefault((int)axis) is { } own)
            return SourceOf(field, own);
        if (field.Components.Length == 3)
            request.Warn($"there is no {keyword}, so it is taken equal to PERMX. Add it to the deck, or give {setting}.");
        if (field.Components.Length == 2)
            request.Warn($"it gives two components, so kz is taken equal to kx. Name a third, or give {setting}.");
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
        var widths = selection.Widths(size is null ? field.Widths() : WidthsIfBox());
        try
        {
            return Grid.InSlabs(request.Ranks, widths is null
                ? Grid.EqualWidths(shape, size?[..shape.Length], request.Ranks.Count)
                : [.. widths.Select((line, axis) => Stretched(line, size?[axis]))]);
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
            SetsGeometryAside = true;
            return null;
        }
    }

    private static double[] Stretched(double[] widths, double? extent) =>
        extent / widths.Sum() is { } factor ? Array.ConvertAll(widths, width => width * factor) : widths;

    // A marker in any component switches the cell off.
    private bool[]? Inactive()
    {
        var inactive = selection.From(field.Inactive);
        foreach (var (_, values, stored) in sources.Values.Where(source => source.Stored.HasMarker))
        {
            inactive ??= new bool[values.Length];
            for (var cell = 0; cell < values.Length; cell++)
                inactive[cell] |= stored.IsMissing(values[cell]);
        }
        return inactive;
    }

    private ImmutableArray<double> Permeability(string component, Source source, bool[]? inactive, double[]? share)
    {
        var values = source.Values;
        var areConverted = source.Stored.AreConverted;
        double previous = double.NaN, meaning = double.NaN;
        (int Cell, double Stored)? firstHuge = null;
        for (var cell = 0; cell < values.Length; cell++)
        {
            if (inactive is not null && inactive[cell])
            {
                values[cell] = 0;
                continue;
            }
            var stored = values[cell];
            if (areConverted && stored != previous)
                meaning = source.Stored.Meaning(previous = stored);
            var value = areConverted ? meaning : stored;
            values[cell] = value = share is null ? value : value * share[cell];
            if (value is >= 0 and < Markers.LeastObvious)
                continue;
            firstHuge ??= (cell, stored);
            if (value is not (>= 0 and <= double.MaxValue))
                throw BadValue(component, source, cell, stored);
        }
        var least = request.Ranks.Any(firstHuge is not null) ? request.Ranks.Min(Vectors.SmallestPositive(values)) : 0;
        return firstHuge is var (huge, marker) && Markers.StandsOut(values[huge], least)
            ? throw NoRock(component, source, huge, marker)
            : ImmutableCollectionsMarshal.AsImmutableArray(values);
    }

    private CemException NoRock(string component, Source source, int cell, double stored)
    {
        var other = options.Transform is null ? "" : $" Otherwise change {request.NameOf("transform")}.";
        var fault = Invariant($"{component} is {source.Values[cell]} in {selection.Name(cell)}");
        return Faults.At(source.File, $"{fault}, which is no rock. {Markers.Cure(request, stored)}{other}");
    }

    private CemException BadValue(string component, Source source, int cell, double stored)
    {
        var cure = options.Transform is not null
            ? Invariant($"Change {request.NameOf("transform")}, which makes that of {stored}.")
            : $"For logarithms, give {request.NameOf("transform")} \"10^v\".";
        var fault = Invariant($"{component} is {source.Values[cell]} in {selection.Name(cell)}");
        return Faults.At(source.File, $"{fault}, but must be finite and not negative. {Markers.Cure(request, stored)} {cure}");
    }

    private sealed record Source(string File, double[] Values, StoredValues Stored);
}
