using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using BitMiracle.LibTiff.Classic;

namespace CemFunctional.Reading;

/// <summary>The axes and voxels that ImageJ, OME and tifffile describe in a stack's first page.</summary>
internal sealed partial class StackDescription(Tiff tiff)
{
    private readonly string text = tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].GetBytes() is { } bytes ? Decoded(bytes) : "";

    // Pixels in a unit of length.
    private readonly double[] resolution =
        [.. new[] { TiffTag.XRESOLUTION, TiffTag.YRESOLUTION }.Select(tag => (double?)tiff.GetField(tag)?[0].ToFloat() ?? 1)];

    private bool IsImageJ => text.StartsWith("ImageJ=", StringComparison.Ordinal);

    private Match Pixels => OmePixels().Match(text);

    /// <summary>
    /// The number of layers. It refuses a stack with a further axis, or with fewer than it describes. ImageJ and tifffile list
    /// only the first page of a large stack, and write the others' pixels behind it.
    /// </summary>
    public int Layers(Request request, TiffPage first, int pages)
    {
        var counts = Counts(first).FindAll(count => count > 1);
        if (counts.Count > 1)
        {
            throw request.Fault(
                $"its pages run along {counts.Count} axes, of {Shapes.Text(counts)}. Save the layers of one channel and time.");
        }
        if (request.Cells is null)
            CheckPages(request, first, pages, described: counts is [var count] ? count : 1);
        if (counts is not [var layers] || layers <= pages)
            return pages;
        return pages == 1 && !Pixels.Success && layers <= Math.Min(first.RoomForPages, int.MaxValue)
            ? (int)layers
            : throw request.Fault($"it describes {layers} layers but holds {pages}. Save or copy it whole, in one file.");
    }

    /// <summary>A voxel's widths, in the unit of the first; or null if they are not stated.</summary>
    public double[]? Spacing(Request request, int layers)
    {
        var (widths, units) = IsImageJ ? OfImageJ() : OfOme();
        if (Array.TrueForAll(widths, width => width is null))
        {
            if (resolution[0] != resolution[1])
                request.WarnOfWidths($"its resolution differs along x and y, but cells are square", "If they are not, give");
            return null;
        }
        var spacing = new double[layers == 1 ? 2 : 3];
        for (var axis = 0; axis < spacing.Length; axis++)
        {
            var factor = units[axis] == units[0] || widths[axis] is null ? 1 : Metres(units[axis]) / Metres(units[0]);
            if (factor is null)
            {
                var both = $"{Faults.Quote(units[0])} and {Faults.Quote(units[axis])}";
                request.WarnOfWidths($"its axes are in {both}", "If these differ, give");
            }
            spacing[axis] = widths[axis] * (factor ?? 1) ?? (axis == 0 ? 1 : spacing[0]);
            if (widths[axis] is null && axis < 2)
                request.WarnOfWidths($"it gives no spacing along {"xy"[axis]}, so that is taken as {spacing[0]}", "If not, give");
        }
        if (layers > 1 && widths[2] is null && !request.IsSized)
        {
            var taken = spacing[0] == spacing[1] ? "cubes" : "as deep as they are wide along x";
            var cure = $"If they are not, give {request.NameOf("size")}.";
            request.Note($"it gives no spacing along z, so its voxels are taken as {taken}. {cure}");
        }
        return spacing;
    }

    private static string Decoded(byte[] bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).TrimEnd('\0');

    private static double? Positive(string? number) =>
        double.TryParse(number, CultureInfo.InvariantCulture, out var value) && double.IsNormal(value) ? Math.Abs(value) : null;

    private static double? Metres(string unit) => unit switch
    {
        "pm" => 1e-12,
        "\u00C5" or "\u212B" or @"\u00C5" => 1e-10,
        "nm" => 1e-9,
        "um" or "\u00B5m" or "\u03BCm" or @"\u00B5m" or "micron" or "microns" => 1e-6,
        "mm" => 1e-3,
        "cm" => 1e-2,
        "in" or "inch" => 0.0254,
        "m" or "meter" => 1,
        _ => null,
    };

    private static List<double> Numbers(IEnumerable<string?> texts) => [.. texts.Select(Positive).OfType<double>()];

    // Pages may be something else than layers. A shape that is given settles that.
    private void CheckPages(Request request, TiffPage first, int pages, double described)
    {
        var series = OmePixels().Count(text);
        var others = series > 1 && pages > described ? Invariant($"{series} series")
            : Channels(first) is > 1 and var channels ? Invariant($"{channels} channels")
            : null;
        if (others is not null)
        {
            var shape = Shapes.Text([first.Width, first.Height, pages]);
            var cure = $"If its pages are layers, give {request.NameOf("cells")} {shape}.";
            throw request.Fault($"it holds {others}, which are not layers. Save the one that shows the rock alone. {cure}");
        }

        // Unless it is told the axes, tifffile calls the layers of an ImageJ stack channels.
        if (Numbers([Line("channels"), Line("frames"), Attribute("SizeT")]).Exists(count => count > 1))
            request.Note($"its pages are labelled as channels or times, and are taken as layers.");
        if (described > 1 && pages > described)
            request.Warn($"it describes {described} layers, but all its {pages} pages are taken as layers. Check that they are.");
    }

    // OME counts a pixel's colours among them.
    private double Channels(TiffPage first) => (Positive(Attribute("SizeC")) ?? 1) / first.SamplesPerPixel;

    // The widths along x and y are in the page's own tags, where they may be no more than a printer's resolution.
    private (double?[] Widths, string[] Units) OfImageJ()
    {
        var unit = Line("unit");
        var depth = Positive(Line("spacing"));
        var isCalibrated = unit is not (null or "pixel") || depth is not (null or 1) || resolution is not [1, 1];
        double? Width(int axis) => isCalibrated && double.IsNormal(resolution[axis]) ? Rounded(1 / resolution[axis]) : null;
        static double Rounded(double width) => double.Parse(Invariant($"{width:G7}"), CultureInfo.InvariantCulture);
        unit ??= "";
        return ([Width(0), Width(1), isCalibrated ? depth : null], [unit, Line("yunit") ?? unit, Line("zunit") ?? unit]);
    }

    private (double?[] Widths, string[] Units) OfOme() => (
        [.. "XYZ".Select(axis => Positive(Attribute($"PhysicalSize{axis}")))],
        [.. "XYZ".Select(axis => Attribute($"PhysicalSize{axis}Unit") ?? "\u00B5m")]);

    // Of the axes beyond a page.
    private List<double> Counts(TiffPage first)
    {
        if (IsImageJ)
        {
            var axes = Numbers([Line("channels"), Line("slices"), Line("frames")]);
            return axes.Exists(count => count > 1) ? axes : Numbers([Line("images")]);
        }

        if (Pixels.Success)
            return [.. Numbers([Attribute("SizeZ"), Attribute("SizeT")]), Channels(first)];

        // tifffile counts a pixel's colours as an axis.
        var shape = Numbers(Shape().Match(text).Groups[1].Value.Split(','));
        foreach (var withinPage in (int[])[first.SamplesPerPixel, first.Width, first.Height])
        {
            if (shape.LastIndexOf(withinPage) is >= 0 and var axis)
                shape.RemoveAt(axis);
        }
        return shape;
    }

    private string? Line(string key) => text.Split('\n').Select(line => line.Split('=', 2))
        .FirstOrDefault(parts => parts is [var name, _] && name == key)?[1].Trim();

    private string? Attribute(string name) => WebUtility.HtmlDecode(
        OmeAttribute().Matches(Pixels.Value).FirstOrDefault(match => match.Groups[1].Value == name)?.Groups[2].Value);

    [GeneratedRegex(@"<(?:\w+:)?Pixels\s[^<>]*>")]
    private static partial Regex OmePixels();

    [GeneratedRegex("""\s(\w+)\s*=\s*["']([^"']*)["']""")]
    private static partial Regex OmeAttribute();

    // As JSON, in any place among its keys; or as tifffile wrote it before that.
    [GeneratedRegex(@"^(?:\{.*?""shape"":\s*\[|shape=\()([0-9, ]+)[\])]", RegexOptions.Singleline)]
    private static partial Regex Shape();
}
