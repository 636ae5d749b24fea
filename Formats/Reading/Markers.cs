namespace CemFunctional.Reading;

/// <summary>Values that stand for missing data.</summary>
internal static class Markers
{
    // Programs mark with 1e30, 1e33 or the largest single-precision number. No rock comes near that in any unit.
    private const double LeastObvious = 9e29;

    // A field that is huge throughout is only in odd units.
    private const double LeastGap = 1e15;

    /// <summary>Whether a value is the marker, even if one of them has been through single precision.</summary>
    public static bool Is(this double? marker, double value) => marker is { } given
        && (given.Equals(value) || (float.IsNormal((float)given) && Math.Abs(value - given) <= 1e-7 * Math.Abs(given))
            || (Math.Abs(given) >= LeastObvious && Math.Abs(value / given - 1) <= 1e-5));

    /// <summary>The first cell whose permeability can only be a marker, or −1.</summary>
    public static int FirstObvious(ReadOnlySpan<double> values)
    {
        for (var cell = 0; cell < values.Length; cell++)
        {
            if (values[cell] >= LeastObvious)
                return values[cell] >= LeastGap * Vectors.SmallestPositive(values) ? cell : -1;
        }
        return -1;
    }

    public static string Cure(Request request, double stored) =>
        Invariant($"If it marks missing data, give {request.NameOf("missing")} {(double.IsNaN(stored) ? "nan" : stored)}.");
}
