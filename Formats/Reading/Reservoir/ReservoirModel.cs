namespace CemFunctional.Reading;

/// <summary>
/// The medium of a simulator's INIT and EGRID files, whose transmissibilities have every fault and edit applied.
/// </summary>
internal sealed class ReservoirModel
{
    public const string Format = "field";

    public const string Cure = "Write both afresh: put INIT in the deck's GRID section, and run " + DryRun + "CASE.DATA";

    /// <summary>OPM Flow's command to write the two files, less the deck's name.</summary>
    public const string DryRun = "flow --enable-dry-run=true ";

    private readonly Request request;
    private readonly ResultPair pair;
    private readonly GridIndex shape;
    private readonly bool[] isActive;

    public ReservoirModel(Request request, ReadOnlyMemory<byte> content)
    {
        this.request = request;
        pair = new(request, content);
        shape = pair.Shape;
        request.Confirm([shape.X, shape.Y, shape.Z]);
        isActive = new bool[shape.Count];
        foreach (var cell in pair.Active)
            isActive[cell] = true;

        double[][] ties = [Transmissibilities("TRANX"), Transmissibilities("TRANY"), Transmissibilities("TRANZ")];
        var links = Links();
        var pinchOuts = CutAtInactiveCells(ties);
        PinchOuts = pinchOuts.Count;
        Medium = Medium.FromTies(LogicalBox(), ties, [.. links, .. pinchOuts])
            .Match(made => made.WithRock(Rock(), isActive, pair.Pillars),
                error => throw pair.Init.Fault($"{error.Message}"));
        if (Medium.ActiveCells == 0)
            throw request.Fault($"no cell is active. Check the deck that it comes from.");
        WarnOfOmissions();
    }

    public Medium Medium { get; }

    /// <summary>How many of the medium's last links are transmissibilities in TRANZ across inactive cells.</summary>
    public int PinchOuts { get; }

    public static bool Recognises(ReadOnlySpan<byte> content) =>
        ResultArrays.IsBinary(content) || ResultArrays.IsFormatted(content);

    /// <summary>Refuses the options that would have to change the transmissibilities.</summary>
    public static void RequireNone(Request request, ReadOptions options, bool hasOtherFiles)
    {
        var setting = options.Size is not null ? request.NameOf("size")
            : options.Layer is not null ? request.NameOf("layer")
            : options.Transform is not null ? request.NameOf("transform")
            : options.Missing is not null ? request.NameOf("missing")
            : options.Variable is not null ? request.NameOf("variable")
            : hasOtherFiles ? $"{request.NameOf("ky")} or {request.NameOf("kz")}"
            : null;
        if (setting is not null)
            throw request.Fault($"{setting} cannot change a field model's transmissibilities. Leave it out, or change the deck.");
    }

    private double[] Transmissibilities(string name)
    {
        pair.Init.Required(name);
        return Array.ConvertAll(Checked(name)!, value => value / pair.DarcyConstant);
    }

    private double[]? Checked(string name) =>
        pair.Field(name) is not { } field ? null
        : Array.FindIndex(field, value => value is not (>= 0 and <= float.MaxValue)) is >= 0 and var cell
            ? throw pair.Init.Fault($"{name} is {field[cell]} in {Named(cell)}, but must be finite and not negative. {Cure}")
        : field;

    private string Named(int cell) => Shapes.Cell([shape.X, shape.Y, shape.Z], cell);

    // Their cells count from 1, over all cells. Older simulators list them in the INIT.
    private List<Link> Links()
    {
        var listing = pair.Egrid["NNC1"] is null && pair.Init["NNC1"] is not null ? pair.Init : pair.Egrid;
        var from = listing["NNC1"] ?? [];
        var values = pair.Init["TRANNNC"] ?? [];
        if (from is not [] && pair.Init["TRANNNC"] is null)
            throw pair.Init.Fault($"it has no TRANNNC for the {from.Length} links in {listing.Name}, and may be cut off. {Cure}");
        if (values.Length != from.Length || (from is [] && pair.Egrid.Header("NNCHEAD", 1) != 0))
            throw pair.Mismatch($"TRANNNC has {values.Length} values for {from.Length} links");
        var to = from is [] ? [] : listing.Required("NNC2", from.Length);

        int Cell(double number) => number >= 1 && number <= shape.Count
            ? (int)number - 1
            : throw listing.Fault($"a link leads to cell {number}, and there are {shape.Count}. {Cure}");
        var links = new List<Link>();
        for (var n = 0; n < from.Length; n++)
        {
            var first = Cell(from[n]);
            var second = Cell(to[n]);
            if (isActive[first] && isActive[second] && first != second)
                links.Add(new(shape.Place(first), shape.Place(second), values[n] / pair.DarcyConstant));
        }
        if (links.Count < from.Length)
            request.Warn($"{from.Length - links.Count} links do not join two active cells, and are left out.");
        return links;
    }

    // OPM Flow keeps a transmissibility across pinched-out cells in TRANZ, which then runs to the next active cell below.
    private List<Link> CutAtInactiveCells(double[][] ties)
    {
        var pinchOuts = new List<Link>();
        foreach (var cell in pair.Active)
        {
            var place = shape.Place(cell);
            for (var axis = 0; axis < 3; axis++)
            {
                var next = place.Moved(axis, 1);
                if (ties[axis][cell] == 0 || (shape.Holds(next) && isActive[shape.Number(next)]))
                    continue;
                while (axis == 2 && shape.Holds(next) && !isActive[shape.Number(next)])
                    next = next.Moved(axis, 1);
                if (axis == 2 && shape.Holds(next))
                    pinchOuts.Add(new(place, next, ties[axis][cell]));
                ties[axis][cell] = 0;
            }
        }
        return pinchOuts;
    }

    // Each column, row and layer is as wide as its active cells are on average.
    private Grid LogicalBox()
    {
        double[] Widths(int axis)
        {
            var stored = pair.Field($"D{"XYZ"[axis]}");
            var sums = new double[shape[axis]];
            var counts = new int[shape[axis]];
            foreach (var cell in pair.Active)
            {
                var place = shape.Place(cell);
                if ((stored?[cell] ?? pair.Pillars.Width(place, axis)) is not (> 0 and <= float.MaxValue and var width))
                    continue;
                sums[place[axis]] += width;
                counts[place[axis]]++;
            }
            var usual = counts.Sum() > 0 ? sums.Sum() / counts.Sum() : 1;
            return [.. sums.Zip(counts, (sum, count) => count > 0 ? sum / count : usual)];
        }

        try
        {
            return Grid.FromWidths(Widths(0), Widths(1), Widths(2));
        }
        catch (CemException fault) when (fault.Setting != "file")
        {
            throw pair.Init.Fault($"{fault.Message}");
        }
    }

    // NTG scales kx and ky, as in a deck.
    private double[][] Rock()
    {
        var x = Checked("PERMX");
        if (x is null)
            request.Warn($"it has no PERMX, so the permeability shown, which also shares out wells' rates, is that of its ties.");
        x ??= new double[shape.Count];
        var share = Checked("NTG");
        double[] Net(double[] field) => share is null ? field : [.. field.Select((value, cell) => value * share[cell])];
        return [Net(x), Net(Checked("PERMY") ?? x), Checked("PERMZ") ?? x];
    }

    private void WarnOfOmissions()
    {
        string[] locals = [.. pair.Egrid.LocalGrids.Union(pair.Init.LocalGrids).Take(10).Select(Faults.Quote)];
        if (locals is not [])
            request.Warn($"its local grids {string.Join(", ", locals)} are not applied. The cells that hold them stand in.");
        if (pair.Init["AQUIFERA"]?.AsSpan().ContainsAnyExcept(0) == true)
            request.Warn($"its analytic aquifers are not applied, so the model is closed there too.");
    }
}
