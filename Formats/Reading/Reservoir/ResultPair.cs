namespace CemFunctional.Reading;

/// <summary>
/// The INIT and grid files of one run, once they are known to be of a kind that is read, and to fit each other.
/// </summary>
internal sealed class ResultPair
{
    // In the order of their numbers in the INIT's header.
    private static readonly UnitSystem[] Systems = [UnitSystem.Metric, UnitSystem.Field, UnitSystem.Lab, UnitSystem.PvtM];

    // Depths are compared in about this many cells, and may differ by a cell's thickness and this share.
    private const int DepthSamples = 500;
    private const double DepthSlack = 1e-3;

    public ResultPair(Request request, ReadOnlyMemory<byte> content)
    {
        var given = ResultFile.Of(request.Name, content);
        (Init, Egrid) = given.First switch
        {
            "INTEHEAD" => (given, Partner(request, content, ["EGRID", "GRID"], first: "FILEHEAD")),
            "FILEHEAD" => (Partner(request, content, ["INIT"], first: "INTEHEAD"), given),
            _ => throw request.Fault($"this simulator's file is no INIT, EGRID or GRID. Give one of those, or the deck."),
        };
        RequireSupported();
        Shape = Init.Shape("INTEHEAD", first: 9);
        if (Egrid.Shape("GRIDHEAD", first: 2) is var other && other != Shape)
            throw Mismatch($"they have {Shape.X}x{Shape.Y}x{Shape.Z} and {other.X}x{other.Y}x{other.Z} cells");
        Units = Init.Header("INTEHEAD", 3) is (1 or 2 or 3 or 4) and var system
            ? Systems[(int)system - 1]
            : throw Init.Fault($"its unit system is {Init.Header("INTEHEAD", 3)}, which is not known. {ReservoirModel.Cure}");
        Pillars = ReadPillars(request);
        Active = ActiveCells();
        RequireSameDepths();
    }

    public ResultFile Init { get; }

    public ResultFile Egrid { get; }

    public GridIndex Shape { get; }

    /// <summary>The corners, in the INIT's unit of length.</summary>
    public Pillars Pillars { get; }

    /// <summary>The numbers of the active cells, rising.</summary>
    public int[] Active { get; }

    public UnitSystem Units { get; }

    public string Named(int cell) => Shapes.Cell([Shape.X, Shape.Y, Shape.Z], cell);

    /// <summary>About so many of the active cells, spread evenly.</summary>
    public int[] Sampled(int count) => [.. Active.Where((_, n) => n % (1 + Active.Length / count) == 0)];

    /// <summary>One of the INIT's arrays as a cell array, with zero in inactive cells; null if it has none such.</summary>
    public double[]? Field(string name)
    {
        if (Init[name] is not { } stored)
            return null;
        var isWhole = stored.Length == Shape.Count;
        if (!isWhole)
            Init.Required(name, Active.Length);
        var field = new double[Shape.Count];
        for (var n = 0; n < Active.Length; n++)
            field[Active[n]] = stored[isWhole ? Active[n] : n];
        return field;
    }

    public CemException Mismatch(FormattableString how) =>
        Init.Fault(
            $"it does not fit {Egrid.Name}: {Invariant(how)}. Both must be whole, and from one run. {ReservoirModel.Cure}");

    // A partner of the same form comes first, since one of the other may be left from an earlier run.
    private static ResultFile Partner(Request request, ReadOnlyMemory<byte> content, string[] kinds, string first)
    {
        string[] forms = ResultArrays.IsBinary(content.Span) ? ["", "F"] : ["F", ""];
        string[] extensions = [.. forms.SelectMany(form => kinds.Select(kind => form + kind))];
        var paths =
            from own in new[] { request.Name, request.RealPath(request.Name) }.Distinct()
            let bare = own.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? own[..^3] : own
            from each in extensions
            from spelling in Path.GetExtension(bare).Any(char.IsLower) ? [each.ToLowerInvariant(), each] : new[] { each }
            from zipped in (string[])["", ".gz"]
            select Path.ChangeExtension(bare, spelling + zipped);
        foreach (var path in paths)
        {
            if (request.Include?.Invoke(path) is not { } stored)
                continue;
            var partner = ResultFile.Of(path, Gzip.Opened(path, stored));
            return partner.First == first ? partner : throw partner.Fault($"it is no {kinds[0]} file. {ReservoirModel.Cure}");
        }
        throw request.Fault($"it needs {Path.GetFileName(paths.First())} beside it. {ReservoirModel.Cure}");
    }

    private void RequireSupported()
    {
        var kind = Init.Header("LOGIHEAD", 15) != 0 || Egrid.Header("FILEHEAD", 6) != 0 ? "dual porosity"
            : Egrid.Header("FILEHEAD", 5) != 0 ? "an unstructured grid"
            : Egrid.Header("GRIDHEAD", 27) > 0 || Init["TRANR"] is not null ? "a radial grid"
            : Egrid["CORSNUM"]?.AsSpan().ContainsAnyExcept(0) == true ? "coarsened cells"
            : null;
        if (kind is not null)
            throw Init.Fault($"the model has {kind}, which cannot be applied. Run the simulator on a version without.");
    }

    private Pillars ReadPillars(Request request)
    {
        var count = 6L * (Shape.X + 1) * (Shape.Y + 1);
        var reservoirs = Math.Max(1, Egrid.Header("GRIDHEAD", 25));
        if (reservoirs > 1)
            request.Warn($"its {reservoirs} reservoirs are all drawn on the first one's pillars. That changes no flow.");
        var ends = Egrid.Required("COORD", (long)(reservoirs * count));
        var depths = Egrid.Required("ZCORN", 8L * Shape.Count);
        Egrid.Required("ENDGRID");
        var factor = (Egrid.Metres ?? Units.Metres) / Units.Metres;
        double[] Scaled(double[] values) => factor == 1 ? values : Array.ConvertAll(values, value => factor * value);
        return new(Shape, Scaled(ends), Scaled(depths));
    }

    // Some simulators leave cells in ACTNUM that they then drop for their small pore volume, and thermal runs keep cells with
    // none.
    private int[] ActiveCells()
    {
        var count = Init.Required("TRANX").Length;
        var flags = Egrid["ACTNUM"] is null ? null : Egrid.Required("ACTNUM", Shape.Count);
        var volumes = Init["PORV"] is { } stored && stored.Length == Shape.Count ? stored : null;
        List<int> flagged = [], porous = [];
        for (var cell = 0; cell < Shape.Count; cell++)
        {
            var isFlagged = flags is null || flags[cell] > 0;
            var isPorous = volumes is null ? isFlagged : volumes[cell] > 0;
            if (isPorous && !isFlagged)
                throw Mismatch($"{Named(cell)} is active in one alone");
            if (isFlagged)
                flagged.Add(cell);
            if (isPorous)
                porous.Add(cell);
        }
        return count == flagged.Count ? [.. flagged]
            : count == porous.Count || count == Shape.Count ? [.. porous]
            : throw Mismatch($"TRANX has {count} values for {porous.Count} active cells");
    }

    // Edits and aquifers move some cells' depths, but not most.
    private void RequireSameDepths()
    {
        if (Field("DEPTH") is not { } depths)
            return;
        bool Agrees(int cell) => Math.Abs(depths[cell] - Pillars.CentreDepth(Shape.Place(cell)))
            <= Pillars.Width(Shape.Place(cell), axis: 2) + DepthSlack * Math.Abs(depths[cell]);
        var samples = Sampled(DepthSamples);
        if (2 * samples.Count(Agrees) < samples.Length)
            throw Mismatch($"most cells lie at other depths");
    }
}
