namespace CemFunctional.Reading;

/// <summary>The keywords that change arrays in a box or in a region, by a number, another array or a formula.</summary>
internal sealed class DeckEdits(DeckArrays arrays, DeckOmissions omissions, ConnectionKeywords connections)
{
    public static readonly string[] Keywords =
    [
        "EQUALS", "COPY", "ADD", "MULTIPLY", "MINVALUE", "MAXVALUE", "OPERATE", "COPYBOX",
        "EQUALREG", "COPYREG", "ADDREG", "MULTIREG", "OPERATER",
    ];

    /// <summary>The regions of a record that names none: MULTNUM if GRIDOPTS makes room for it, else FLUXNUM.</summary>
    public string UsualRegions { get; init; } = "FLUXNUM";

    /// <summary>The array of regions that a letter stands for.</summary>
    public static string? RegionsNamed(string letter) => letter.ToUpperInvariant() switch
    {
        "M" or "MULTNUM" => "MULTNUM",
        "F" or "FLUXNUM" => "FLUXNUM",
        "O" or "OPERNUM" => "OPERNUM",
        _ => null,
    };

    public void Read(DeckText text)
    {
        var box = arrays.Box;
        foreach (var record in text.Records())
        {
            if (record is not [{ } first, _, ..] || !char.IsLetter(first[0]))
                throw text.Fault($"a record of {text.Keyword} needs an array's name and then its operand. End the list with /.");
            List<string?> items = [.. record, .. new string?[12]];
            var name = first.ToUpperInvariant();
            if (text.Keyword is "OPERATE")
                Operate(text, name, items[7..], InBox(box = BoxAfter(box, text, items[1..7])));
            else if (text.Keyword is "OPERATER")
                Operate(text, name, items[2..], InRegion(text, items[1], items[6]?.ToUpperInvariant() ?? "OPERNUM"));
            else if (text.Keyword is "COPYBOX")
                CopyBox(text, name, items);
            else if (text.Keyword.EndsWith("REG", StringComparison.Ordinal))
                Change(text, name, items[1], InRegion(text, items[2], RegionsOf(text, items[3])));
            else
                Change(text, name, items[1], InBox(box = BoxAfter(box, text, items[2..])));
        }
    }

    // As in OPM Flow: a record with no bounds keeps the box before it, and a bound left out of others is the grid's own.
    private DeckBox BoxAfter(DeckBox previous, DeckText text, List<string?> bounds)
    {
        if (bounds.TrueForAll(bound => bound is null))
            return previous;
        var box = DeckBox.From(text, bounds, arrays.Shape, DeckBox.Whole(arrays.Shape)).Ordered(text);
        if (box != DeckBox.From(text, bounds, arrays.Shape, previous))
            omissions.Warn($"{text.Keyword} defaults some bounds; they are the grid's, not the last box's. Write all six.");
        return box;
    }

    private Action<Action<int>> InBox(DeckBox box) => visit => box.Visit(arrays.Shape, (cell, _) => visit(cell));

    private Action<Action<int>> InRegion(DeckText text, string? number, string regions) => visit =>
    {
        var region = text.Integer(number);
        var numbers = arrays.Existing(text, regions);
        for (var cell = 0; cell < numbers.Length; cell++)
        {
            if (numbers[cell] == region)
                visit(cell);
        }
    };

    private string RegionsOf(DeckText text, string? letter) => letter is null ? UsualRegions
        : RegionsNamed(letter) ?? throw text.Fault($"{Faults.Quote(letter)} in {text.Keyword} names no regions. Give M, F or O.");

    private void Change(DeckText text, string name, string? item, Action<Action<int>> cells)
    {
        if (text.Keyword is "COPY" or "COPYREG")
        {
            var to = item?.ToUpperInvariant() ?? throw text.Fault($"{text.Keyword} needs two arrays' names. Give both.");
            Operate(text, to, ["COPY", name, null, null], cells);
            return;
        }
        var operand = text.Number(item);
        Func<double, double> change = text.Keyword switch
        {
            "ADD" or "ADDREG" => value => value + operand,
            "MULTIPLY" or "MULTIREG" when operand != 0 => value => value * operand,
            "MINVALUE" => value => Math.Max(value, operand),
            "MAXVALUE" => value => Math.Min(value, operand),
            _ => _ => operand,
        };
        void Apply(double[] target) => cells(cell => target[cell] = change(target[cell]));
        if (ConnectionKeywords.AxisOf(name) is { } axis && !text.Keyword.EndsWith("REG", StringComparison.Ordinal))
        {
            omissions.NotAppliedToBox($"{text.Keyword} of {Faults.Quote(name)}");
            connections.Edits.Add((axis, Apply));
        }
        else if (arrays.Tracks(text, name))
        {
            Apply(arrays.Target(text, name, mustExist: text.Keyword is not ("EQUALS" or "EQUALREG")));
        }
    }

    // The items are the formula's name, the array x, and the numbers α and β. All are in the deck's units.
    private void Operate(DeckText text, string name, List<string?> items, Action<Action<int>> cells)
    {
        if (!arrays.Tracks(text, name))
            return;
        var from = items[1]?.ToUpperInvariant() ?? "";
        if (!DeckArrays.Holds(from) && (text.Keyword != "COPY" || DeckArrays.IsAuxiliary(name)))
        {
            omissions.NotApplied($"{text.Keyword} of {name} from {Faults.Quote(from)}");
            return;
        }
        var alpha = text.Number(items[2] ?? "0");
        var beta = text.Number(items[3] ?? "0");
        Func<double, double, double> formula = items[0]?.ToUpperInvariant() switch
        {
            "COPY" => (_, x) => x,
            "MULTA" => (_, x) => alpha * x + beta,
            "MULTX" => (_, x) => alpha * x,
            "ADDX" => (_, x) => x + alpha,
            "MULTP" => (_, x) => alpha * Math.Pow(x, beta),
            "POLY" => (old, x) => old + alpha * Math.Pow(x, beta),
            "MULTIPLY" => (old, x) => old * x,
            "SLOG" => (_, x) => Math.Pow(10, alpha + beta * x),
            "LOG10" => (_, x) => Math.Log10(x),
            "LOGE" => (_, x) => Math.Log(x),
            "INV" => (_, x) => 1 / x,
            "ABS" => (_, x) => Math.Abs(x),
            "MAXLIM" => (_, x) => Math.Min(x, alpha),
            "MINLIM" => (_, x) => Math.Max(x, alpha),
            var other => throw text.Fault($"{text.Keyword} has no formula {Faults.Quote(other ?? "")}. Give one such as MULTA."),
        };
        var source = arrays.Existing(text, from);
        var target = arrays.Started(name);
        cells(cell => target[cell] = formula(target[cell], source[cell]));
    }

    private void CopyBox(DeckText text, string name, List<string?> items)
    {
        var from = DeckBox.From(text, items[1..7], arrays.Shape, arrays.Box).Ordered(text);
        var to = DeckBox.From(text, items[7..], arrays.Shape, arrays.Box).Ordered(text);
        if (from.Shape != to.Shape)
            throw text.Fault($"the two boxes of COPYBOX differ in shape. Make them alike.");
        if (!arrays.Tracks(text, name))
            return;
        var values = arrays.Existing(text, name);
        var copied = new double[from.Shape.Count];
        from.Visit(arrays.Shape, (cell, inBox) => copied[inBox] = values[cell]);
        to.Visit(arrays.Shape, (cell, inBox) => values[cell] = copied[inBox]);
    }
}
