using System.Numerics;
using System.Text.RegularExpressions;

namespace CemFunctional.Reading;

/// <summary>A folder with an image of each layer, in natural order: s2 comes before s10, and the first is at zmin.</summary>
internal static partial class SliceFolder
{
    private static readonly string[] Extensions = [".tif", ".tiff", ".png", ".tif.gz", ".tiff.gz"];

    public static FileArray Read(Request request, string[] paths, Func<string, Content?> open)
    {
        var slices = InOrder(request, paths);
        FileArray Slice(int layer, Range[]? crop)
        {
            using var content = open(slices[layer]);
            var ofSlice = request.Alone with { Name = slices[layer], Cells = null, Crop = crop, Layer = null };
            ofSlice = ofSlice with { PartSuffices = false, IsCompanion = true, Speaker = $"a slice of {request.Name}" };
            var slice = AnyFormat.Read(ofSlice, content);
            return slice is { Shape.Length: 2, Format: "tiff" or "png" }
                ? slice
                : throw ofSlice.Fault($"it is no single image. Keep only the slices in its folder, or name this file alone.");
        }

        var first = Slice(0, crop: [0..1, 0..1, 0..1]);
        var selection = Selection.Of(request, request.Confirm([.. first.Shape, slices.Length]));
        var (low, high) = selection.Cells;
        var window = new Selection(first.Shape, selection.Cells.Between(2, 0, 1), selection.Shape[..2]);
        var stack = new ImageStack(request, selection);
        for (var layer = low.Z; layer < high.Z; layer++)
        {
            var slice = Slice(layer, [low.X..high.X, low.Y..high.Y]);
            if (!slice.Shape.SequenceEqual(first.Shape))
            {
                var other = $"{Name(slices[0])} has {Shapes.Text(first.Shape)}";
                throw Faults.At(slice.Name, $"it has {Shapes.Text(slice.Shape)} pixels, and {other}. Make them equal.");
            }
            window.From(slice.Components[0]!).CopyTo(stack.Next(slice.White));
        }
        var field = stack.Finished("slices") with { Missing = first.Missing };
        if (first.Widths() is not [[var across, ..], [var up, ..]])
            return field;
        request.WarnOfWidths($"its slices are taken to be a pixel's width apart", "If not, give");
        return field.WithSpacing(across, up, across);
    }

    private static string[] InOrder(Request request, string[] paths)
    {
        // Operating systems leave hidden files, and scanners their logs.
        static bool IsSlice(string path) => Path.GetFileName(path) is not ['.', ..]
            && Array.Exists(Extensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
        var byName = paths.Where(IsSlice).Order(StringComparer.Ordinal);
        string[] slices = [.. byName.OrderBy(Padded, StringComparer.OrdinalIgnoreCase)];
        if (slices is [])
            throw request.Fault($"this is a folder with no TIFF or PNG slices. Name a file in it, or save the slices as those.");
        request.Note($"its {slices.Length} slices run from {Name(slices[0])} at zmin to {Name(slices[^1])}.");
        WarnOfOddNames(request, slices);
        return slices;
    }

    // One number should count the slices in even steps. Anything else may be a stray image, a gap or another order.
    private static void WarnOfOddNames(Request request, string[] slices)
    {
        BigInteger? step = null;
        foreach (var (before, after) in slices.Zip(slices.Skip(1)))
        {
            var changes = Numbers(before).Zip(Numbers(after), (one, next) => next - one).Where(change => change != 0).ToArray();
            var isAlike = Stem(before).Equals(Stem(after), StringComparison.OrdinalIgnoreCase);
            if (isAlike && changes is [var change] && change == (step ??= change))
                continue;
            var pair = $"{Name(before)} is followed by {Name(after)}";
            request.Warn($"{pair}, which breaks the count. Check that no slice is missing, and that all its images are slices.");
            return;
        }
    }

    private static string Name(string path) => Faults.Quote(Path.GetFileName(path));

    private static string Stem(string path) => Digits().Replace(Path.GetFileNameWithoutExtension(path), "0");

    // No file name has more digits than this.
    private static string Padded(string path) =>
        Digits().Replace(Path.GetFileName(path), digits => digits.Value.PadLeft(255, '0'));

    private static IEnumerable<BigInteger> Numbers(string path) => Digits().Matches(Path.GetFileName(path))
        .Select(digits => BigInteger.Parse(digits.Value, System.Globalization.CultureInfo.InvariantCulture));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
