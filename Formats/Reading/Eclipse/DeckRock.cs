namespace CemFunctional.Reading;

/// <summary>What a deck's finished arrays say of the rock: which cells are active, and their permeability.</summary>
internal sealed class DeckRock(Request request, DeckArrays arrays, DeckOmissions omissions)
{
    private readonly int[] shape = request.Confirm([arrays.Shape.X, arrays.Shape.Y, arrays.Shape.Z]);

    public FileArray Field(bool pinches, DeckFaults faults)
    {
        var inactive = Inactive();
        if (pinches && inactive is not null)
            omissions.NotAppliedToBox("PINCH, which joins cells across inactive ones,");
        return new(request.Name, "eclipse", shape, Set("PERMX", inactive), Set("PERMY", inactive), Set("PERMZ", inactive))
        {
            Inactive = inactive,
            NetToGross = arrays["NTG"] is { } share && share.AsSpan().ContainsAnyExcept(1) ? share : null,
            Porosity = Porosity(inactive),
            Multipliers = [.. DeckArrays.Multipliers.SelectMany(OnFaces), .. faults.Multipliers(arrays.Shape)],
        };
    }

    // MULTX is on a cell's upper side, and MULTX- on its lower one.
    private IEnumerable<FaceMultipliers> OnFaces(string name) =>
        arrays.Factors(name).Select(values => new FaceMultipliers(name, Sides.Of(name[4] - 'X', name[^1] != '-'), values));

    // A cell with no pore volume is inactive, whichever factor makes it so. ACTNUM comes first, and excuses the rest.
    private bool[]? Inactive()
    {
        bool[]? inactive = null;
        foreach (var name in (string[])["ACTNUM", "PORO", "NTG", "MULTPV", "PORV"])
        {
            var values = arrays[name] ?? [];
            for (var cell = 0; cell < values.Length; cell++)
            {
                if (values[cell] == 0)
                    (inactive ??= new bool[values.Length])[cell] = true;
                else if (values[cell] is < 0 or double.PositiveInfinity && inactive?[cell] != true)
                    throw request.Fault($"{name} is {values[cell]} in {Shapes.Cell(shape, cell)}. Write 0 to switch a cell off.");
            }
        }
        return inactive;
    }

    // Net of NTG, as kx and ky are. A deck that leaves an active cell without a value has none.
    private double[]? Porosity(bool[]? inactive)
    {
        var (share, factor) = (arrays["NTG"], arrays["MULTPV"]);
        double[]? net = arrays["PORO"]?
            .Select((value, cell) => inactive?[cell] == true ? 0 : value * (share?[cell] ?? 1) * (factor?[cell] ?? 1)).ToArray();
        return net is null || Array.Exists(net, double.IsNaN) ? null : net;
    }

    private double[]? Set(string name, bool[]? inactive)
    {
        var values = arrays[name];
        for (var cell = 0; cell < values?.Length; cell++)
        {
            if (double.IsNaN(values[cell]) && inactive?[cell] != true && request.Missing is not double.NaN)
                throw request.Fault($"{name} has no value in {Shapes.Cell(shape, cell)}. Give it one, or ACTNUM 0.");
        }
        return values;
    }
}
