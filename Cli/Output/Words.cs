namespace CemFunctional.Cli;

/// <summary>Numbers as people read them, the same in any locale.</summary>
internal static class Words
{
    // Round-off of this share does not move a printed bound, so that an exact 100 stays 100.
    private const double Unprinted = 1e-11;

    public static string Join<T>(string separator, IEnumerable<T> values) =>
        string.Join(separator, values.Select(value => Invariant($"{value}")));

    /// <summary>Counts along the axes, as in 60x220.</summary>
    public static string By(IEnumerable<int> counts) => Join("x", counts);

    public static string Quantity(double value) => double.IsPositiveInfinity(value) ? "infinity" : Invariant($"{value + 0.0:g6}");

    public static string Error(double value) => double.IsFinite(value) ? Invariant($"{value:0.00e+00}") : "infinity";

    /// <summary>An error rounded up, so that what is printed still bounds it.</summary>
    public static string UpperBound(double value) => Error(Rounded(value, 3, Math.Ceiling));

    /// <summary>A lower bound to six digits, rounded down.</summary>
    public static string AtLeast(double value) => Quantity(Rounded(value * (1 + Unprinted), 6, Math.Floor));

    /// <summary>An upper bound to six digits, rounded up.</summary>
    public static string AtMost(double value) => Quantity(Rounded(value * (1 - Unprinted), 6, Math.Ceiling));

    public static string Between(PermeabilityInterval interval) =>
        $"at least {AtLeast(interval.AtLeast)}, at most {AtMost(interval.AtMost)}";

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Name(this Axis axis) => "xyz".Substring((int)axis, 1);

    public static string Name(this Side side) => side.ToString().ToLowerInvariant();

    private static double Rounded(double value, int digits, Func<double, double> round)
    {
        var lastDigit = Math.Pow(10, Math.Floor(Math.Log10(value)) + 1 - digits);
        return double.IsNormal(lastDigit) ? round(value / lastDigit) * lastDigit : value;
    }
}
