namespace CemFunctional.Reading;

/// <summary>
/// The medium of a simulator's INIT and grid files, whose transmissibilities have every fault and edit applied.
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

        var connections = new Connections(request, pair, isActive,
            [Transmissibilities("TRANX"), Transmissibilities("TRANY"), Transmissibilities("TRANZ")]);
        PinchOuts = connections.PinchOuts.Count;
        var rock = Rock();
        new ModelChecks(request, pair, isActive, connections).Run(permeability: rock[0]);
        Medium = Medium.FromTies(LogicalBox(), connections.ToNext, [.. connections.Links, .. connections.PinchOuts])
            .Match(made => made.WithRock(rock, isActive, new CornerPointGeometry(made.Grid, pair.Pillars)),
                error => throw pair.Init.Fault($"{error.Message}"));
        if (Medium.ActiveCells == 0)
            throw request.Fault($"no cell is active. Check the deck that it comes from.");
    }

    public Medium Medium { get; }

    public UnitSystem Units => pair.Units;

    /// <summary>In the cube of the unit of length; empty if the file has none.</summary>
    public double[] PoreVolumes => Array.ConvertAll(pair.Field("PORV") ?? [], volume => volume * Units.ReservoirVolume);

    /// <summary>How many of the medium's last links are transmissibilities in TRANZ across inactive cells.</summary>
    public int PinchOuts { get; }

    public static bool Recognises(ReadOnlySpan<byte> content) =>
        ResultArrays.IsBinary(content) || ResultArrays.IsFormatted(content);

    /// <summary>Refuses the options that would have to change the transmissibilities.</summary>
    public static void RequireNone(Request request, ReadOptions options, bool hasOtherFiles)
    {
        var setting = options.Size is not null ? request.NameOf("size")
            : options.Layer is not null ? request.NameOf("layer")
            : options.Crop is not null ? request.NameOf("crop")
            : options.Phases is not null ? request.NameOf("phases")
            : options.SampleType is not null ? request.NameOf("dtype")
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
        return Array.ConvertAll(Checked(name)!, value => value / pair.Units.Darcy);
    }

    private double[]? Checked(string name) =>
        pair.Field(name) is not { } field ? null
        : Array.FindIndex(field, value => value is not (>= 0 and <= float.MaxValue)) is >= 0 and var cell
            ? throw pair.Init.Fault($"{name} is {field[cell]} in {pair.Named(cell)}, but must be finite and not negative. {Cure}")
        : field;

    private Grid LogicalBox()
    {
        try
        {
            return pair.Pillars.LogicalBox(pair.Active, axis => pair.Field($"D{"XYZ"[axis]}"));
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
}
