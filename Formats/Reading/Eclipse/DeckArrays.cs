namespace CemFunctional.Reading;

/// <summary>The arrays of a deck as its keywords set and edit them. NaN marks a cell that has no value yet.</summary>
internal sealed class DeckArrays(GridIndex shape, DeckOmissions omissions)
{
    public static readonly string[] Multipliers = ["MULTX", "MULTY", "MULTZ", "MULTX-", "MULTY-", "MULTZ-"];

    private static readonly string[] StartAtOne = ["ACTNUM", "NTG", "MULTPV", .. Multipliers];
    private static readonly string[] ByLayer = ["DX", "DY", "DZ", "TOPS"];
    private static readonly string[] ByCell = ["PERMX", "PERMY", "PERMZ", "PORO", "PORV", .. ByLayer, .. StartAtOne];
    private static readonly string[] Vectors = ["DXV", "DYV", "DZV", "COORD", "ZCORN", "DEPTHZ"];

    private readonly Dictionary<string, double[]> arrays = [];
    private DeckBox current = DeckBox.Whole(shape);
    private bool isEditing;

    public GridIndex Shape => shape;

    public double[]? this[string name] => arrays.GetValueOrDefault(name);

    public static bool Holds(string keyword) => ByCell.Contains(keyword) || Vectors.Contains(keyword);

    public void SetBox(DeckText text) => current = DeckBox.From(text, text.Record(), shape, DeckBox.Whole(shape)).Ordered(text);

    public void EndBox() => current = DeckBox.Whole(shape);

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
        var (name, box) = (text.Keyword, current.Shape);
        if (Vectors.Contains(name))
        {
            arrays[name] = text.Values(VectorLength(name), VectorLength(name));
            return;
        }
        var values = text.Values(box.Count, ByLayer.Contains(name) ? box.X * box.Y : box.Count);
        if (box == shape && !arrays.ContainsKey(name) && !StartAtOne.Contains(name))
        {
            arrays[name] = values;
            return;
        }
        var target = Target(name);
        current.Visit(shape, (cell, inBox) => target[cell] = double.IsNaN(values[inBox]) ? target[cell] : values[inBox]);
    }

    /// <summary>EQUALS, COPY, ADD, MULTIPLY, MINVALUE and MAXVALUE: records of an array, an operand and a box.</summary>
    public void Edit(DeckText text)
    {
        var box = current;
        foreach (var record in text.Records())
        {
            if (record is not [{ } first, { } second, .. var bounds] || !char.IsLetter(first[0]))
                throw text.Fault($"a record of {text.Keyword} needs an array's name and then its operand. End the list with /.");
            box = BoxAfter(box, text, bounds);
            if (text.Keyword == "COPY")
                Copy(text, first.ToUpperInvariant(), second.ToUpperInvariant(), box);
            else
                Apply(text, first.ToUpperInvariant(), text.Number(second), box);
        }
    }

    // As in OPM Flow: a record with no bounds keeps the box before it, and a bound left out of others is the grid's own.
    private DeckBox BoxAfter(DeckBox previous, DeckText text, List<string?> bounds)
    {
        if (bounds.TrueForAll(bound => bound is null))
            return previous;
        var box = DeckBox.From(text, bounds, shape, DeckBox.Whole(shape)).Ordered(text);
        if (box != DeckBox.From(text, bounds, shape, previous))
            omissions.Warn($"{text.Keyword} defaults some bounds; they are the grid's, not the last box's. Write all six.");
        return box;
    }

    private void Copy(DeckText text, string from, string to, DeckBox box)
    {
        if (!Tracked(text, to))
            return;
        var (source, target) = (Existing(text, from), Started(to));
        box.Visit(shape, (cell, _) => target[cell] = source[cell]);
    }

    private void Apply(DeckText text, string name, double operand, DeckBox box)
    {
        if (!Tracked(text, name))
            return;
        var target = text.Keyword == "EQUALS" || name == "PORV" || Multipliers.Contains(name)
            ? Target(name)
            : Existing(text, name);
        box.Visit(shape, text.Keyword switch
        {
            "ADD" => (cell, _) => target[cell] += operand,
            "MULTIPLY" when operand != 0 => (cell, _) => target[cell] *= operand,
            "MINVALUE" => (cell, _) => target[cell] = Math.Max(target[cell], operand),
            "MAXVALUE" => (cell, _) => target[cell] = Math.Min(target[cell], operand),
            _ => (cell, _) => target[cell] = operand,
        });
    }

    private bool Tracked(DeckText text, string name)
    {
        if (ByCell.Contains(name))
            return true;
        if (DeckOmissions.ChangesFlow(name) || Vectors.Contains(name) || name.StartsWith("PERM", StringComparison.Ordinal))
            omissions.NotApplied($"{text.Keyword} of {Faults.Quote(name)}");
        return false;
    }

    private double[] Existing(DeckText text, string name) =>
        ByCell.Contains(name) && (arrays.ContainsKey(name) || StartAtOne.Contains(name)) ? Started(name) : throw text.Fault(
            $"{text.Keyword} uses {Faults.Quote(name)}, which is not set yet or is not read here. Give the values first.");

    private static string InEdit(string multiplier) => $"EDIT {multiplier}";

    private double[] Target(string name) => isEditing && Multipliers.Contains(name) ? Started(InEdit(name), 1) : Started(name);

    private double[] Started(string name) => Started(name, StartAtOne.Contains(name) ? 1 : double.NaN);

    private double[] Started(string name, double start)
    {
        if (!arrays.TryGetValue(name, out var values))
            Array.Fill(values = arrays[name] = new double[shape.Count], start);
        return values;
    }

    private int VectorLength(string name) => name switch
    {
        "COORD" => (int)Math.Min(6L * (shape.X + 1) * (shape.Y + 1), Array.MaxLength),
        "DEPTHZ" => (shape.X + 1) * (shape.Y + 1),
        "ZCORN" => 8 * shape.Count,
        _ => shape[name[1] - 'X'],
    };
}
