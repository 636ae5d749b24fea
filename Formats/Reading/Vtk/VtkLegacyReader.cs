using System.Globalization;
using System.Text;

namespace CemFunctional.Reading;

/// <summary>VTK's legacy format: keywords in text, and behind each its numbers, as text or big-endian.</summary>
internal sealed class VtkLegacyReader(Request request, ReadOnlyMemory<byte> content)
{
    private readonly List<VtkData> arrays = [];
    private int at;
    private bool isBinary;

    // The section that is being read. The data set's own fields come before any.
    private (bool IsOnPoints, int Tuples)? section;

    private ReadOnlySpan<byte> Rest => content.Span[at..];

    public static bool Recognises(ReadOnlySpan<byte> content) =>
        content.TrimStart(VtkNumbers.Blanks) is { Length: > 14 } text && Ascii.EqualsIgnoreCase(text[..14], "# vtk DataFile"u8);

    public FileArray Read()
    {
        // The version and the title.
        SkipBlanks();
        Line();
        Line();
        isBinary = Takes("BINARY");
        if (!(isBinary || Takes("ASCII")) || !Takes("DATASET"))
            throw Fault($"ASCII or BINARY, and then DATASET, must follow the title. Correct it, or save it again.");
        var kind = Word().ToUpperInvariant();
        if (kind is not ("STRUCTURED_POINTS" or "RECTILINEAR_GRID"))
            throw VtkGrid.OtherKind(request, kind);

        var grid = new VtkGrid(Points: [], Spacing: [1, 1, 1], kind == "RECTILINEAR_GRID" ? [[], [], []] : null, arrays);
        double[] direction = [];
        while (Word().ToUpperInvariant() is not "" and var keyword)
        {
            switch (keyword)
            {
                case "DIMENSIONS":
                    grid = grid with { Points = [Count(), Count(), Count()] };
                    break;
                case "SPACING" or "ASPECT_RATIO":
                    grid = grid with { Spacing = Text(keyword, 3)() };
                    break;
                case "ORIGIN":
                    Text(keyword, 3);
                    break;
                case "DIRECTION":
                    direction = Text(keyword, 9)();
                    break;
                case "X_COORDINATES" or "Y_COORDINATES" or "Z_COORDINATES" when grid.Coordinates is { } coordinates:
                    coordinates[keyword[0] - 'X'] = Data(keyword, Count(), components: 1, Word())();
                    break;
                case "CELL_DATA" or "POINT_DATA":
                    section = (keyword == "POINT_DATA", Count());
                    break;
                case "FIELD":
                    Fields();
                    break;
                default:
                    Attribute(keyword);
                    break;
            }
        }
        return grid.Chosen(request, direction);
    }

    private void Attribute(string keyword)
    {
        CemException Unknown() => Fault(
            $"{Faults.Quote(keyword)} is no keyword that fits here. Check the count of the values before it, or save it again.");
        var (_, tuples) = section ?? throw Unknown();
        var name = Name();
        if (keyword == "LOOKUP_TABLE")
        {
            Data(name, Count(), components: 4, "unsigned_char");
            return;
        }
        var (components, type) = keyword switch
        {
            "SCALARS" => Scalars(),
            "COLOR_SCALARS" => (Count(), "unsigned_char"),
            "TEXTURE_COORDINATES" => (Count(), Word()),
            "GLOBAL_IDS" or "PEDIGREE_IDS" or "EDGE_FLAGS" => (1, Word()),
            "VECTORS" or "NORMALS" => (3, Word()),
            "TENSORS6" => (6, Word()),
            "TENSORS" => (9, Word()),
            _ => throw Unknown(),
        };
        var values = Data(name, tuples, components, type);

        // VTK writes any scalars of bytes as colours, which run from 0 to 1 in text.
        var areScaled = keyword == "COLOR_SCALARS" && !isBinary;
        Add(name, components, type, areScaled ? () => Array.ConvertAll(values(), value => Math.Round(255 * value)) : values);
    }

    private (int Components, string Type) Scalars()
    {
        var type = Word();
        var components = Rest.TrimStart(" \t"u8) is [>= (byte)'0' and <= (byte)'9', ..] ? Count() : 1;
        if (Takes("LOOKUP_TABLE"))
            Word();
        return (components, type);
    }

    private void Fields()
    {
        Word();
        for (var left = Count(); left > 0; left--)
        {
            if (Takes("NULL_ARRAY"))
                continue;
            var (name, components, tuples, type) = (Name(), Count(), Count(), Word());
            Add(name, components, type, Data(name, tuples, components, type));
        }
    }

    private void Add(string name, int components, string type, Func<double[]> values)
    {
        if (section is var (isOnPoints, _) && type != "string")
            arrays.Add(new(name, isOnPoints, components, values));
    }

    // Passes over an array and what is said about it, and returns the way to read it.
    private Func<double[]> Data(string name, int tuples, int components, string type)
    {
        var count = (long)tuples * components;
        var values = type == "string" ? Strings(name, count) : isBinary ? Binary(name, count, type) : Text(name, count);
        if (!Takes("METADATA"))
            return values;
        Line();

        // A blank line ends it, unless that is a component without a name.
        for (var names = 0; !Rest.IsEmpty && Line() is var line && (names-- > 0 || line != "");)
            names = line == "COMPONENT_NAMES" ? components : names;
        return values;
    }

    private Func<double[]> Text(string name, long count)
    {
        var start = at;
        for (var left = count; left > 0; left--)
        {
            if (Token().IsEmpty)
                throw CutOff(name);
        }
        var text = content[start..at];
        return () => VtkNumbers.Parsed(request, name, text.Span);
    }

    private Func<double[]> Binary(string name, long count, string type)
    {
        Line();
        if (type == "bit")
        {
            var bits = Bytes(name, Math.Ceiling(count / 8.0));
            return () => [.. Enumerable.Range(0, checked((int)count)).Select(n => bits.Span[n / 8] >> (7 - n % 8) & 1)];
        }
        var stored = $">{VtkNumbers.TypeOf(type) ?? throw VtkNumbers.OtherType(request, name, type)}";
        var bytes = Bytes(name, (double)count * Elements.SizeOf(stored));
        return () => Elements.Widened(stored, bytes.Span);
    }

    // Each has a line, or stands behind its length. The first two bits of that say whether it has 8, 4, 2 or 1 bytes.
    private Func<double[]> Strings(string name, long count)
    {
        Line();
        for (; count > 0; count--)
        {
            if (Rest.IsEmpty)
                throw CutOff(name);
            if (!isBinary)
            {
                Line();
                continue;
            }
            var length = Bytes(name, 8 >> (Rest[0] >> 6)).ToArray();
            Bytes(name, length.Skip(1).Aggregate(length[0] % 64.0, (high, low) => 256 * high + low));
        }
        return () => [];
    }

    private ReadOnlyMemory<byte> Bytes(string name, double length) =>
        length <= Rest.Length ? content[at..(at += (int)length)] : throw CutOff(name);

    private void SkipBlanks() => at = content.Length - Rest.TrimStart(VtkNumbers.Blanks).Length;

    private ReadOnlySpan<byte> Token()
    {
        SkipBlanks();
        var token = Rest.IndexOfAny(VtkNumbers.Blanks) is >= 0 and var end ? Rest[..end] : Rest;
        at += token.Length;
        return token;
    }

    private string Word() => Token().Text();

    private string Name() => Uri.UnescapeDataString(Word());

    private int Count() =>
        Token() is var word && int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            ? count
            : throw Fault($"{word.Quoted()} stands where a count must. Correct it, or save it again.");

    private bool Takes(string keyword)
    {
        var start = at;
        var isNext = Ascii.EqualsIgnoreCase(Token(), keyword);
        at = isNext ? at : start;
        return isNext;
    }

    // The rest of the current one.
    private string Line()
    {
        var lines = new Lines(Rest);
        lines.MoveNext();
        at = content.Length - lines.Rest.Length;
        return lines.Current.Trimmed().Text();
    }

    private CemException CutOff(string name) =>
        request.Fault($"it ends within {Faults.Quote(name)}. Check the count of its values, or save or copy it again.");

    private CemException Fault(FormattableString text) => request.Fault(content.Span[..at].Count((byte)'\n') + 1, text);
}
