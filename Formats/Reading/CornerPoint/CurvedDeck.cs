namespace CemFunctional.Reading;

/// <summary>A deck with a corner-point grid that is no box, before its transmissibilities are computed.</summary>
internal sealed record CurvedDeck(
    Request Request, DeckArrays Arrays, ConnectionKeywords Keywords, DeckOmissions Omissions, UnitSystem Units)
{
    /// <summary>The grid's unit of length in that of the deck.</summary>
    public double Scale { get; init; } = 1;

    public string UsualRegions { get; init; } = "FLUXNUM";

    /// <summary>The medium of its transmissibilities, how many of its last links are pinch-outs, and its pore volumes.</summary>
    /// <param name="field">The deck's arrays of rock and multipliers.</param>
    /// <param name="rock">Its permeability, net of NTG, on any grid of the same shape.</param>
    public (Medium Medium, int PinchOuts, double[] PoreVolumes) Model(FileArray field, Medium rock)
    {
        Omissions.GridIsCurved();
        var shape = Arrays.Shape;
        var pillars = Depths.Of(Request, Arrays, Scale, field.Inactive);
        var columns = new Columns(pillars, Arrays, field.Inactive, Keywords, Units);
        int[] active = [.. Enumerable.Range(0, shape.Count).Where(cell => columns.IsActive[cell])];
        if (active is [])
            throw Request.Fault($"no cell has both a volume and enough pores. Check ZCORN, and any MINPV.");
        if (columns.AsksForAllCells)
            Omissions.NotApplied("ALL as item 4 of PINCH");

        var computed = new DeckTransmissibilities(this, pillars, columns, field.Multipliers, rock);
        double[] OnActive(Axis axis) => [.. rock.Permeability(axis).Select((kappa, cell) => columns.IsActive[cell] ? kappa : 0)];
        var (links, pinchOuts) = computed.Links();
        var medium = Medium.FromTies(LogicalBox(pillars, active), computed.ToNext, links).Match(
            made => made.WithSides(computed.ToSides())
                .WithRock([.. rock.Grid.Axes.Select(OnActive)], columns.IsActive, new CornerPointGeometry(made.Grid, pillars)),
            error => throw Request.Fault($"{error.Message}"));
        return (medium, pinchOuts, columns.PoreVolumes);
    }

    // Layers that pinch out would add up to more than the rock's true height, by which an effective permeability is measured.
    private Grid LogicalBox(Pillars pillars, int[] active)
    {
        var (box, shape) = (pillars.LogicalBox(active, _ => null), Arrays.Shape);
        double Height(int top, int bottom) => Depths.Thickness(pillars, shape.Place(top), shape.Place(bottom));
        var height = active.GroupBy(cell => cell % shape.Stride(2)).Average(column => Height(column.First(), column.Last()));
        return Grid.FromWidths(box.Widths(Axis.X), box.Widths(Axis.Y),
            box.Widths(Axis.Z).Select(width => width * height / box.Size[2]));
    }
}
