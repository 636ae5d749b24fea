namespace CemFunctional.Reading;

/// <summary>Values that stand for missing data.</summary>
internal static class Markers
{
    // Programs mark with 1e30, 1e33 or the largest single-precision number. No rock comes near that in any unit.
    public const double LeastObvious = 9e29;

    // A field that is huge throughout is only in odd units.
    private const double LeastGap = 1e15;

    /// <summary>Whether a value is the marker, even if one of them has been through single precision.</summary>
    public static bool Is(this double? marker, double value) => marker is { } given
        && (given.Equals(value) || (float.IsNormal((float)given) && Math.Abs(value - given) <= 1e-7 * Math.Abs(given))
            || (Math.Abs(given) >= LeastObvious && Math.Abs(value / given - 1) <= 1e-5));

    /// <summary>Whether a huge permeability can only be a marker, given the least that is positive.</summary>
    public static bool StandsOut(double huge, double least) => huge >= LeastGap * least;

    public static string Cure(Request request, double stored) =>
        Invariant($"If it marks missing data, give {request.NameOf("missing")} {(double.IsNaN(stored) ? "nan" : stored)}.");
}
