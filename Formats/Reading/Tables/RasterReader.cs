using System.Text;

namespace CemFunctional.Reading;

/// <summary>The text rasters of ESRI, GRASS and Surfer: a header, then values in any number of lines.</summary>
internal static class RasterReader
{
    // Surfer's own marker.
    private const double Blank = 1.70141e38;

    private static readonly string[] Keys =
    [
        "ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value", "nodata",
        "north", "south", "east", "west", "rows", "cols", "null", "type", "multiplier",
    ];

    public static bool Recognises(ReadOnlySpan<byte> text)
    {
        var lines = new Lines(text);
        var header = Header(ref lines);
        return IsSurfer(text) || header.ContainsKey("ncols") || (header.ContainsKey("cols") && header.ContainsKey("north"));
    }

    public static FileArray Read(Request request, ReadOnlySpan<byte> text)
    {
        var lines = new Lines(text);
        if (IsSurfer(text))
            return Surfer(request, lines);
        var header = Header(ref lines);
        double? Entry(string key) => !header.TryGetValue(key, out var word) ? null
            : Numbers.TryParse(Encoding.UTF8.GetBytes(word.Replace(',', '.')), out var number) ? number
            : throw request.Fault($"its {key} is {Faults.Quote(word)}. Give a number.");
        var shape = ShapeOf(request, Entry("ncols") ?? Entry("cols"), Entry("nrows") ?? Entry("rows"));

        // The first row is the northernmost.
        var values = Reordering.Reversed(Values(request, lines, shape), shape, axis: 1);
        if (Entry("multiplier") is not (null or 1))
            request.Warn($"its multiplier is not applied. Give it with {request.NameOf("transform")}.");
        var marker = Entry("nodata_value") ?? Entry("nodata") ?? (header.GetValueOrDefault("null") == "*" ? null : Entry("null"));
        var field = new FileArray(request.Name, "raster", request.Confirm(shape), values) { Missing = marker };
        var width = Entry("cellsize") ?? Entry("dx") ?? (Entry("east") - Entry("west")) / shape[0];
        var height = Entry("cellsize") ?? Entry("dy") ?? (Entry("north") - Entry("south")) / shape[1];
        return width is null || height is null ? field : field.WithSpacing(width.Value, height.Value);
    }

    private static bool IsSurfer(ReadOnlySpan<byte> text) => text.StartsWith("DSAA"u8);

    // Its header is the counts, then the first and last x, y and value. The first row is at ymin.
    private static FileArray Surfer(Request request, Lines lines)
    {
        lines.MoveNext();
        if (Rows.Read(request, lines, new(Fields.Blanks, [], 0)).Values is not { Length: > 8 } numbers)
            throw request.Fault($"this Surfer grid is cut off. Save it again.");
        var shape = ShapeOf(request, numbers[0], numbers[1]);
        var field = new FileArray(request.Name, "raster", request.Confirm(shape), Counted(request, numbers[8..], shape));
        double Spacing(int axis) => (numbers[3 + 2 * axis] - numbers[2 + 2 * axis]) / (shape[axis] - 1);
        return field.WithSpacing(Spacing(0), Spacing(1)) with { Missing = Blank };
    }

    // Leaves the cursor before the first line that is no entry.
    private static Dictionary<string, string> Header(ref Lines lines)
    {
        var header = new Dictionary<string, string>();
        for (var ahead = lines; ahead.MoveNext() && ahead.Current.Length < 200; lines = ahead)
        {
            var words = ahead.Current.Text().Split([' ', '\t', ':', '='], StringSplitOptions.RemoveEmptyEntries);
            if (words is [var key, var value] && Keys.Contains(key, StringComparer.OrdinalIgnoreCase))
                header[key.ToLowerInvariant()] = value;
            else if (words is not [])
                break;
        }
        return header;
    }

    private static int[] ShapeOf(Request request, double? columns, double? rows) =>
        columns is { } x && rows is { } y && double.IsInteger(x) && double.IsInteger(y)
            ? Shapes.Checked(request.Name, (long)x, (long)y)
            : throw request.Fault($"its header needs whole numbers of columns and rows. Give both.");

    private static double[] Values(Request request, Lines lines, int[] shape) =>
        Counted(request, Rows.Read(request with { Cells = shape }, lines, new(Fields.Blanks, [], 0)).Values, shape);

    private static double[] Counted(Request request, double[] values, int[] shape) => values.Length == Shapes.Count(shape)
        ? values
        : throw request.Fault($"it has {values.Length} values for {Shapes.Text(shape)} cells. Check that it is whole.");
}
