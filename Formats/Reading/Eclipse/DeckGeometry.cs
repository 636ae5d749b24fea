namespace CemFunctional.Reading;

/// <summary>The cell widths of a deck whose grid is a box.</summary>
internal sealed class DeckGeometry(Request request, DeckArrays arrays, DeckOmissions omissions, string? foreignGrid)
{
    private readonly GridIndex shape = arrays.Shape;

    private string Cure
    {
        get
        {
            var deck = request.Name.EndsWith(".DATA", StringComparison.OrdinalIgnoreCase) ? request.Name : "CASE.DATA";
            var init = Path.ChangeExtension(Path.GetFileName(deck).ToUpperInvariant(), "INIT");
            return $"To solve it as it is, put INIT in the deck's GRID section, run \"{ReservoirModel.DryRun}{deck}\", "
                + $"and give the {init} that this writes. Or give {request.NameOf("size")} to treat it as a box of equal cells.";
        }
    }

    /// <summary>Widths along x, y and z, or null for a deck with no geometry at all.</summary>
    public double[][]? Widths()
    {
        if (foreignGrid is not null)
            throw request.Fault($"the grid of {foreignGrid} is not read. {Cure}");
        if (arrays["COORD"] is not null || arrays["ZCORN"] is not null)
        {
            return arrays["COORD"] is { } pillars && arrays["ZCORN"] is { } depths
                ? new CornerPoints(request, shape, pillars, depths).Widths()
                : throw request.Fault($"a corner-point grid needs both COORD and ZCORN. {Cure}");
        }
        double[]?[] widths = [Along(0), Along(1), Along(2)];
        WarnOfDip("TOPS", shape.X * shape.Y, widths[2]);
        WarnOfDip("DEPTHZ", (shape.X + 1) * (shape.Y + 1), widths[2]);
        return widths switch
        {
            [{ } x, { } y, { } z] => [x, y, z],
            [null, null, null] => null,
            _ => throw request.Fault($"it has no D{"XYZ"[Array.IndexOf(widths, null)]}. {Cure}"),
        };
    }

    /// <summary>Whether it is a corner-point grid that is no box.</summary>
    public bool IsCurved() => foreignGrid is null && arrays["COORD"] is { } pillars && arrays["ZCORN"] is { } depths
        && !new CornerPoints(request, shape, pillars, depths).IsBox();

    /// <summary>The depth of the first cell's top, or 0 if the deck gives none.</summary>
    public double Top =>
        (arrays["ZCORN"] ?? arrays["TOPS"] ?? arrays["DEPTHZ"]) is [var top, ..] && double.IsFinite(top) ? top : 0;

    private double[]? Along(int axis)
    {
        var name = $"D{"XYZ"[axis]}";
        if (arrays[name] is not { } cells)
            return arrays[$"{name}V"] is { } vector ? Positive($"{name}V", vector) : null;
        var widths = new double[shape[axis]];
        for (var place = 0; place < widths.Length; place++)
        {
            // A layer that is given no widths has those of the layer above.
            var width = cells[shape.Number(default(GridIndex).With(axis, place))];
            widths[place] = axis == 2 && place > 0 && double.IsNaN(width) ? widths[place - 1] : width;
        }
        Positive(name, widths);
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var width = widths[shape.Place(cell)[axis]];
            if (!(Math.Abs(cells[cell] - width) <= 1e-4 * width) && !(double.IsNaN(cells[cell]) && cell >= shape.X * shape.Y))
            {
                var place = Shapes.Cell([shape.X, shape.Y, shape.Z], cell);
                throw request.Fault($"{name} is {cells[cell]} in {place} but {width} beside it: the grid is no box. {Cure}");
            }
        }
        return widths;
    }

    private double[] Positive(string name, double[] widths) =>
        Array.FindIndex(widths, width => width is not (> 0 and <= double.MaxValue)) is >= 0 and var place
            ? throw request.Fault($"{name} is {widths[place]} at place {place + 1} along its axis, but must be positive. {Cure}")
            : widths;

    private void WarnOfDip(string name, int count, double[]? thickness)
    {
        if (arrays[name] is not { } depths || thickness is null)
            return;
        var top = depths.Take(count).Where(double.IsFinite).DefaultIfEmpty();
        if (top.Max() - top.Min() is var range && range > 1e-3 * thickness.Min())
            omissions.Warn($"{name} varies by {range:G4}, but this dip is not applied: the layers are laid flat.");
    }
}
