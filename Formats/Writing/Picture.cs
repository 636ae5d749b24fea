using System.Runtime.InteropServices;

namespace CemFunctional.Formats;

/// <summary>A field at one byte a sample. Code 0 is blank; code c stands for Low + (c − 1)·Step, or ten to that power.</summary>
/// <param name="Shape">The samples along each axis.</param>
/// <param name="Stride">How many places of the field one sample covers along each axis.</param>
/// <param name="Scale">What the codes mean.</param>
/// <param name="Codes">The samples, x fastest.</param>
internal sealed record Picture(GridIndex Shape, GridIndex Stride, PictureScale Scale, ImmutableArray<byte> Codes)
{
    private const int Intervals = byte.MaxValue - 1;

    /// <summary>Equal steps from the least value to the greatest. Values that are not finite are blank.</summary>
    internal static Picture Linear(GridIndex shape, Func<int, double> field)
    {
        var (low, high, _) = Range(shape.Count, field, above: double.NegativeInfinity);
        return Quantised(shape, field, new(low, (high - low) / Intervals));
    }

    /// <summary>Equal ratios, down to so many decades below the greatest value. Less, and zero, take the least code.</summary>
    internal static Picture Logarithmic(GridIndex shape, Func<int, double> field, int decades)
    {
        var (least, greatest, zeros) = Range(shape.Count, field, above: 0);
        if (greatest == 0)
            return Linear(shape, field);
        var high = Math.Log10(greatest);
        var low = Math.Log10(least) - (zeros ? 1 : 0);
        var floor = Math.Max(low, high - decades);
        return Quantised(shape, field, new(floor, (high - floor) / Intervals, Logarithmic: true, Floored: zeros || low < floor));
    }

    /// <summary>Whole numbers, exact up to 254.</summary>
    internal static Picture Counts(GridIndex shape, ImmutableArray<int> counts) =>
        Quantised(shape, at => counts[at], new(0, Math.Max(1, (double)counts.Max() / Intervals))).WithPeaks();

    /// <summary>The same, but merged samples take the largest value, so that a lone peak stays in sight.</summary>
    internal Picture WithPeaks() => this with { Scale = Scale with { Peaks = true } };

    /// <summary>The same for a field of which only one place in so many was taken.</summary>
    internal Picture SampledAt(GridIndex stride) =>
        this with { Stride = stride, Scale = Scale with { Sampled = stride != Stride } };

    /// <summary>The picture with neighbours merged in pairs, along its longest axis each time, until it is this small.</summary>
    internal Picture Within(int samples) => Codes.Length <= Math.Max(samples, 1)
        ? this
        : Halved(Enumerable.Range(0, 3).MaxBy(axis => Shape[axis])).Within(samples);

    private Picture Halved(int axis)
    {
        var shape = Shape.With(axis, (Shape[axis] + 1) / 2);
        var gap = Shape.Number(default(GridIndex).With(axis, 1));
        var codes = new byte[shape.Count];
        for (var at = 0; at < codes.Length; at++)
        {
            var place = shape.Place(at);
            var first = Shape.Number(place.With(axis, 2 * place[axis]));
            codes[at] = 2 * place[axis] + 1 < Shape[axis] ? Merged(Codes[first], Codes[first + gap]) : Codes[first];
        }
        return new(shape, Stride.With(axis, 2 * Stride[axis]), Scale, ImmutableCollectionsMarshal.AsImmutableArray(codes));
    }

    private byte Merged(byte one, byte other) =>
        Scale.Peaks || one == 0 || other == 0 ? Math.Max(one, other) : (byte)Math.Round((one + other) / 2.0);

    private static Picture Quantised(GridIndex shape, Func<int, double> field, PictureScale scale)
    {
        var codes = new byte[shape.Count];
        for (var at = 0; at < codes.Length; at++)
        {
            var value = field(at);
            if (!double.IsFinite(value))
                continue;
            var rise = (scale.Logarithmic ? Math.Log10(value) : value) - scale.Low;
            codes[at] = (byte)(1 + (rise > 0 && scale.Step > 0 ? Math.Min(Math.Round(rise / scale.Step), Intervals) : 0));
        }
        return new(shape, new(1, 1, 1), scale, ImmutableCollectionsMarshal.AsImmutableArray(codes));
    }

    // Over the finite values above a bound; zeros if there are none.
    private static (double Low, double High, bool SomeBelow) Range(int count, Func<int, double> field, double above)
    {
        var (low, high, someBelow) = (double.PositiveInfinity, double.NegativeInfinity, false);
        for (var at = 0; at < count; at++)
        {
            var value = field(at);
            if (value > above && double.IsFinite(value))
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
            someBelow |= value <= above;
        }
        return low <= high ? (low, high, someBelow) : (0, 0, someBelow);
    }
}

/// <summary>How a picture's codes are read. If it is floored, the least code means "this or less".</summary>
internal sealed record PictureScale(
    double Low, double Step, bool Logarithmic = false, bool Floored = false, bool Peaks = false, bool Sampled = false);
