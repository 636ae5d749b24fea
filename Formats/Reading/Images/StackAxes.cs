using System.Globalization;
using System.Text.RegularExpressions;

namespace CemFunctional.Reading;

/// <summary>The axes that ImageJ, OME and tifffile describe in a stack's first page. Its pages alone do not show them.</summary>
internal static partial class StackAxes
{
    /// <summary>Refuses a stack whose pages are not its layers, one for one.</summary>
    public static void RequireLayers(Request request, string description, TiffPage first, int pages)
    {
        var counts = Counts(description, first).FindAll(count => count > 1);
        if (counts.Count > 1)
        {
            throw request.Fault(
                $"its pages run along {counts.Count} axes, of {Shapes.Text(counts)}. Save the layers of one channel and time.");
        }
        if (counts is [var layers] && layers > pages)
            throw request.Fault($"it describes {layers} layers but lists {pages}. Save it whole, with a page for each layer.");
    }

    private static List<double> Counts(string description, TiffPage first)
    {
        if (description.StartsWith("ImageJ=", StringComparison.Ordinal))
            return Captured(ImageJ().Matches(description));

        // The other two count a pixel's colours as an axis.
        var isGrey = first.SamplesPerPixel == 1;
        if (OmePixels().Match(description) is { Success: true } pixels)
            return Captured(OmeSize().Matches(pixels.Value).Where(size => isGrey || size.Value[4] != 'C'));
        var shape = Captured(Shape().Matches(description));
        foreach (var withinPage in (int[])[first.SamplesPerPixel, first.Width, first.Height])
        {
            if (shape.LastIndexOf(withinPage) is >= 0 and var axis)
                shape.RemoveAt(axis);
        }
        return shape;
    }

    private static List<double> Captured(IEnumerable<Match> matches) =>
    [
        .. matches.SelectMany(match => match.Groups[1].Captures)
            .Select(count => double.Parse(count.Value, CultureInfo.InvariantCulture)),
    ];

    [GeneratedRegex(@"\n(?:channels|slices|frames)=([0-9]+)")]
    private static partial Regex ImageJ();

    [GeneratedRegex(@"<Pixels [^<>]*>")]
    private static partial Regex OmePixels();

    [GeneratedRegex(@"Size[ZCT]=""([0-9]+)""")]
    private static partial Regex OmeSize();

    [GeneratedRegex(@"^\{""shape"": \[(?:([0-9]+)(?:, |\]))+")]
    private static partial Regex Shape();
}
