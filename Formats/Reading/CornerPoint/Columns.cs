namespace CemFunctional.Reading;

/// <summary>Which cells of a curved grid are active, and which of them touch from above, with PINCH and MINPV applied.</summary>
internal sealed class Columns
{
    // OPM Flow's default for PINCH's threshold.
    private const double UsualThreshold = 0.001;

    private readonly Pillars pillars;
    private readonly GridIndex shape;

    // The cells that only their small pore volume makes inactive.
    private readonly bool[] isTooSmall;

    private readonly DeckRecord? pinch;

    public Columns(Pillars pillars, DeckArrays arrays, bool[]? inactive, ConnectionKeywords keywords, UnitSystem units)
    {
        this.pillars = pillars;
        shape = arrays.Shape;
        pinch = keywords.Of("PINCH", "PINCHOUT").LastOrDefault();
        var least = units.ReservoirVolume * (keywords.Of("MINPV", "MINPORV").LastOrDefault()?.NotNegative(0, usual: 0) ?? 0);
        (IsActive, isTooSmall, PoreVolumes) = (new bool[shape.Count], new bool[shape.Count], new double[shape.Count]);
        double[]?[] factors = [arrays["PORO"], arrays["NTG"] ?? [], arrays["MULTPV"] ?? []];
        var given = arrays["PORV"];
        Parallel.For(0, shape.Count, cell =>
        {
            if (inactive?[cell] == true)
                return;
            var volume = new Hexahedron(pillars, shape.Place(cell)).Volume;
            var pores =
                factors.Aggregate(volume, (product, factor) => product * (factor is [] ? 1 : factor?[cell] ?? double.NaN));
            pores = given is null || double.IsNaN(given[cell]) ? pores : units.ReservoirVolume * given[cell];
            isTooSmall[cell] = pores < least;
            IsActive[cell] = volume > 0 && !isTooSmall[cell];
            PoreVolumes[cell] = IsActive[cell] ? pores : 0;
        });
    }

    public bool[] IsActive { get; }

    /// <summary>In the cube of the deck's unit of length; NaN where the deck gives no porosity.</summary>
    public double[] PoreVolumes { get; }

    /// <summary>Whether the least MULTZ of the cells that are pinched out counts, and not only that of the cell above.</summary>
    public bool TakesLeastMultiplier => pinch?.Word(4) == "ALL";

    /// <summary>Whether PINCH asks for the harmonic mean over the cells that are pinched out.</summary>
    public bool AsksForAllCells => pinch?.Word(3) == "ALL";

    /// <summary>Each active cell with the next one below, if they touch or a pinch-out joins them.</summary>
    public IEnumerable<Contact> Contacts()
    {
        foreach (var top in Box.Of(shape with { Z = 1 }).ToArray())
        {
            var cells = Enumerable.Range(0, shape.Z).Select(z => top with { Z = z }).Where(cell => IsActive[shape.Number(cell)]);
            foreach (var (above, below) in cells.Zip(cells.Skip(1)).Where(pair => AreJoined(pair.Item1, pair.Item2)))
                yield return new(Axis: 2, above, below, new Hexahedron(pillars, above).FaceArea(Side.ZMax));
        }
    }

    private bool AreJoined(GridIndex above, GridIndex below)
    {
        var gaps = Array.ConvertAll(Box.Of(new(2, 2, 1)).ToArray(),
            corner => pillars.Depth(below, corner) - pillars.Depth(above, corner with { Z = 1 }));
        if (pinch is null)
            return below.Z == above.Z + 1 && gaps.Max() <= 0;

        var threshold = pinch.NotNegative(0, UsualThreshold);
        GridIndex[] between = [.. Enumerable.Range(above.Z + 1, below.Z - above.Z - 1).Select(z => above with { Z = z })];
        bool IsThin(GridIndex cell) => Depths.Thickness(pillars, cell) <= threshold;
        bool IsBridged(GridIndex cell) => IsThin(cell) || (isTooSmall[shape.Number(cell)] && pinch.Word(1) != "NOGAP");
        var isPinchedOut = between is not [] && Array.TrueForAll(between, IsBridged)
            && gaps.Average() - between.Sum(cell => Depths.Thickness(pillars, cell)) <= pinch.NotNegative(2, double.MaxValue);
        return isPinchedOut || gaps.Max() <= threshold;
    }
}
