namespace CemFunctional.Reading;

/// <summary>The arrays of a deck as its keywords set them. NaN marks a cell that has no value yet.</summary>
internal sealed class DeckArrays(GridIndex shape, DeckOmissions omissions)
{
    public static readonly string[] Multipliers = ["MULTX", "MULTY", "MULTZ", "MULTX-", "MULTY-", "MULTZ-"];

    private static readonly string[] StartAtOne = ["ACTNUM", "NTG", "MULTPV", "MULTNUM", .. Multipliers];
    private static readonly string[] ByLayer = ["DX", "DY", "DZ", "TOPS"];
    private static readonly string[] CopiedDown = ["PERMX", "PERMY", "PERMZ", "PORO"];
    private static readonly string[] Regions = ["MULTNUM", "FLUXNUM", "OPERNUM"];
    private static readonly string[] ByCell = [.. CopiedDown, "PORV", .. ByLayer, .. StartAtOne, .. Regions];
    private static readonly string[] Vectors = ["DXV", "DYV", "DZV", "COORD", "ZCORN", "DEPTHZ"];

    // In OPM Flow a defaulted item of these is 0, where the cell has no value yet.
    private static readonly string[] ZeroByDefault = ["PERMY", "PERMZ", "PORO"];

    private readonly Dictionary<string, double[]> arrays = [];
    private bool isEditing;

    public GridIndex Shape => shape;

    public DeckBox Box { get; private set; } = DeckBox.Whole(shape);

    public double[]? this[string name] => arrays.GetValueOrDefault(name);

    public static bool Holds(string keyword) => ByCell.Contains(keyword) || Vectors.Contains(keyword);

    /// <summary>Whether an array is kept only for the edits that use it.</summary>
    public static bool IsAuxiliary(string name) => Regions.Contains(name);

    /// <summary>As in OPM Flow, a BOX with no bounds keeps the box, and a bound left out among others is the grid's.</summary>
    public void SetBox(DeckText text)
    {
        var bounds = text.Record();
        if (bounds.Exists(bound => bound is not null))
            Box = DeckBox.From(text, bounds, shape, DeckBox.Whole(shape)).Ordered(text);
    }

    public void EndBox() => Box = DeckBox.Whole(shape);

    /// <summary>The EDIT section starts each multiplier again from 1, and what it leaves multiplies the GRID section's.</summary>
    public void StartEditing()
    {
        EndBox();
        isEditing = true;
    }

    /// <summary>The arrays that the GRID and EDIT sections have left for a multiplier.</summary>
    public IEnumerable<double[]> Factors(string multiplier) =>
        new[] { this[multiplier], this[InEdit(multiplier)] }.OfType<double[]>();

    /// <summary>Reads the array that the keyword names, within the current box.</summary>
    public void Assign(DeckText text)
    {
        var name = text.Keyword;
        var layer = Box.Shape.X * Box.Shape.Y;
        var mayBeShort = ByLayer.Contains(name) || (CopiedDown.Contains(name) && Box.First.Z == 0);
        var values = text.Values(Length(name), mayBeShort ? layer : Length(name), out var given);
        if (given < values.Length && !ByLayer.Contains(name) && given != layer)
            throw text.KeywordFault($"{name} has {given} values but needs {values.Length}. Check DIMENS and any BOX.");
        Assign(name, values, given);
    }

    /// <summary>The same for an array of an imported file.</summary>
    public void Import(DeckText text, string name, double[] values)
    {
        if (values.Length != Length(name))
            throw text.KeywordFault($"the imported {name} has {values.Length} values but needs {Length(name)}. Check any BOX.");
        Assign(name, values, values.Length);
    }

    /// <summary>Whether an array is read here. An edit of another that matters is warned of.</summary>
    public bool Tracks(DeckText text, string name)
    {
        if (ByCell.Contains(name))
            return true;
        if (DeckOmissions.ChangesFlow(name) || Vectors.Contains(name) || name.StartsWith("PERM", StringComparison.Ordinal))
            omissions.NotApplied($"{text.Keyword} of {Faults.Quote(name)}");
        return false;
    }

    /// <summary>The array that an edit by a number changes.</summary>
    public double[] Target(DeckText text, string name, bool mustExist) =>
        !mustExist || name == "PORV" || Multipliers.Contains(name) || IsAuxiliary(name) ? Target(name) : Existing(text, name);

    public double[] Existing(DeckText text, string name) =>
        ByCell.Contains(name) && (arrays.ContainsKey(name) || StartAtOne.Contains(name)) ? Started(name) : throw text.Fault(
            $"{text.Keyword} uses {Faults.Quote(name)}, which is not set yet or is not read here. Give the values first.");

    public double[] Started(string name) => Started(name, StartAtOne.Contains(name) ? 1 : double.NaN);

    private static string InEdit(string multiplier) => $"EDIT {multiplier}";

    private void Assign(string name, double[] values, int given)
    {
        var isWhole = Box.Shape == shape && !arrays.ContainsKey(name) && !StartAtOne.Contains(name);
        if (Vectors.Contains(name) || (isWhole && !(CopiedDown.Contains(name) && values.AsSpan().Contains(double.NaN))))
        {
            arrays[name] = values;
            return;
        }
        var target = Target(name);
        var zeros = 0;
        Box.Visit(shape, (cell, inBox) =>
        {
            var isDefaulted = inBox < given && double.IsNaN(values[inBox]);
            var isZero = isDefaulted && double.IsNaN(target[cell]) && ZeroByDefault.Contains(name);
            zeros += isZero ? 1 : 0;
            target[cell] = isZero ? 0 : double.IsNaN(values[inBox]) ? target[cell] : values[inBox];
        });
        if (zeros > 0)
            omissions.Warn($"{zeros} defaulted items of {name} are taken as 0, as in OPM Flow. Write them out.");
        if (given < values.Length && CopiedDown.Contains(name))
            omissions.Warn($"{name} has values for one layer only, which the layers below take too.");
        if (CopiedDown.Contains(name) && Box.First.Z == 0 && !isEditing)
            CopyDown(target);
    }

    // Cells with no value yet take that of their column's top cell.
    private void CopyDown(double[] values)
    {
        var layer = shape.X * shape.Y;
        (Box with { Last = Box.Last with { Z = shape.Z - 1 } }).Visit(shape,
            (cell, _) => values[cell] = double.IsNaN(values[cell]) ? values[cell % layer] : values[cell]);
    }

    private double[] Target(string name) => isEditing && Multipliers.Contains(name) ? Started(InEdit(name), 1) : Started(name);

    private double[] Started(string name, double start)
    {
        if (!arrays.TryGetValue(name, out var values))
            Array.Fill(values = arrays[name] = new double[shape.Count], start);
        return values;
    }

    private int Length(string name) => name switch
    {
        "COORD" => (int)Math.Min(6L * (shape.X + 1) * (shape.Y + 1), Array.MaxLength),
        "DEPTHZ" => (shape.X + 1) * (shape.Y + 1),
        "ZCORN" => 8 * shape.Count,
        "DXV" or "DYV" or "DZV" => shape[name[1] - 'X'],
        _ => Box.Shape.Count,
    };
}
