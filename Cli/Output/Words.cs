namespace CemFunctional.Cli;

/// <summary>Numbers as people read them, the same in any locale.</summary>
internal static class Words
{
    public static string Join<T>(string separator, IEnumerable<T> values) =>
        string.Join(separator, values.Select(value => Invariant($"{value}")));

    /// <summary>Counts along the axes, as in 60x220.</summary>
    public static string By(IEnumerable<int> counts) => Join("x", counts);

    public static string Quantity(double value) => Invariant($"{value + 0.0:g6}");

    public static string Error(double value) => double.IsFinite(value) ? Invariant($"{value:0.00e+00}") : "infinity";

    /// <summary>An error rounded up, so that what is printed still bounds it.</summary>
    public static string UpperBound(double value)
    {
        var lastDigit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 2);
        return Error(double.IsNormal(lastDigit) ? Math.Ceiling(value / lastDigit) * lastDigit : value);
    }

    public static string Count(int count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Name(this Axis axis) => "xyz".Substring((int)axis, 1);
}
