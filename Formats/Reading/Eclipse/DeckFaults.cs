using System.IO.Enumeration;

namespace CemFunctional.Reading;

/// <summary>The faces that FAULTS names, and the multipliers that MULTFLT gives them.</summary>
/// <remarks>As in OPM Flow: a fault's last value in a section stands, and that of EDIT multiplies that of GRID.</remarks>
internal sealed class DeckFaults(DeckOmissions omissions)
{
    // Simulators read no more of a name.
    private const int NameLength = 8;

    private readonly List<(string Name, DeckBox Cells, Side Side)> faces = [];
    private readonly List<(string Pattern, double Value, bool InEdit)> settings = [];

    /// <summary>FAULTS: records of a name, a sheet of cells and one of their sides.</summary>
    public void ReadFaces(DeckText text, GridIndex shape)
    {
        foreach (var record in text.Records())
        {
            if (record is not [{ } name, { }, { }, { }, { }, { }, { }, { } direction])
                throw text.Fault($"a record of FAULTS needs a name, I1 I2 J1 J2 K1 K2 and a face. End the list with /.");
            var cells = DeckBox.From(text, record[1..7], shape, DeckBox.Whole(shape)).Ordered(text);
            var side = SideOf(direction) ?? throw text.Fault(
                $"{Faults.Quote(direction)} in FAULTS is no face. Give X, Y or Z, with a minus after it for the lower one.");
            var index = "IJK"[side.Normal()];
            if (cells.Shape[side.Normal()] > 1)
                throw text.Fault($"fault {Faults.Quote(name)} is several cells thick. Give {index}1 and {index}2 one value.");
            faces.Add((Shortened(name), cells, side));
        }
    }

    /// <summary>MULTFLT: records of a name, in which * and ? match anything, and a multiplier.</summary>
    public void ReadMultipliers(DeckText text, bool inEdit)
    {
        foreach (var record in text.Records())
        {
            if (record is not [{ } name, { } item, ..] || record.Count > 3)
                throw text.Fault($"a record of MULTFLT needs a fault's name and its multiplier. End the list with /.");
            var value = text.Number(item);
            if (value < 0)
                throw text.Fault($"MULTFLT gives {Faults.Quote(name)} the multiplier {value}. Give 0 to seal it, or more.");
            settings.Add((name.Contains('*') ? name : Shortened(name), value, inEdit));
        }
    }

    /// <summary>
    /// The product of all faults' multipliers, on each side that has some. A face listed twice counts twice.
    /// </summary>
    public IEnumerable<FaceMultipliers> Multipliers(GridIndex shape)
    {
        var values = Values();
        var bySide = new SortedDictionary<Side, double[]>();
        foreach (var (name, cells, side) in faces.Where(face => values[face.Name] != 1))
        {
            if (!bySide.TryGetValue(side, out var products))
                bySide[side] = products = [.. Enumerable.Repeat(1.0, shape.Count)];
            var value = values[name];
            cells.Visit(shape, (cell, _) => products[cell] *= value);
        }
        return bySide.Select(each => new FaceMultipliers("MULTFLT", each.Key, each.Value));
    }

    private static string Shortened(string name) => name[..Math.Min(name.Length, NameLength)];

    private static Side? SideOf(string direction) =>
        "XYZIJK".IndexOf(char.ToUpperInvariant(direction[0]), StringComparison.Ordinal) is >= 0 and var letter
        && direction[1..] is "" or "+" or "-"
            ? Sides.Of(letter % 3, upper: direction[1..] != "-")
            : null;

    private Dictionary<string, double> Values()
    {
        var inGrid = faces.Select(face => face.Name).Distinct().ToDictionary(name => name, _ => 1.0);
        var inEdit = new Dictionary<string, double>(inGrid);
        var names = new SortedSet<string>(inGrid.Keys, StringComparer.Ordinal);
        var standing = Enumerable.Reverse(settings).DistinctBy(setting => (setting.Pattern, setting.InEdit)).Reverse();
        foreach (var (pattern, value, isInEdit) in standing)
        {
            // Only names that start as the pattern does can match it.
            var start = pattern.Split('*', '?', '\\')[0];
            var named = names.GetViewBetween(start, start + char.MaxValue)
                .Where(name => FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false)).ToArray();
            if (named is [])
                omissions.Warn($"MULTFLT of {Faults.Quote(pattern)} is not applied: FAULTS has no such name. Correct it.");
            foreach (var name in named)
                (isInEdit ? inEdit : inGrid)[name] = value;
        }
        return names.ToDictionary(name => name, name => inGrid[name] * inEdit[name]);
    }
}
