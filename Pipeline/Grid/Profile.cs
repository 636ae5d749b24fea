namespace CemFunctional;

/// <summary>A quantity along a side: a number, or a function of position.</summary>
internal sealed record Profile(double Level, Func<Point, double>? Function = null)
{
    public static Profile Zero { get; } = new(0);

    public double At(Point point) => Function is null ? Level : Function(point);

    // One method of two equal values is one function.
    public bool Equals(Profile? other) =>
        Level == other?.Level && Function?.Method == other.Function?.Method && Equals(Function?.Target, other.Function?.Target);

    public override int GetHashCode() => Level.GetHashCode();

    public override string ToString() => Function is null ? Invariant($"{Level}") : "function";
}
