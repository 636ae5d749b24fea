namespace CemFunctional;

/// <summary>Proven bounds on the effective permeability of the differential equation itself, whatever the grid's error.</summary>
public sealed record PermeabilityInterval
{
    internal PermeabilityInterval(double atLeast, double atMost)
    {
        AtLeast = atLeast;
        AtMost = atMost;
    }

    /// <summary>The lower bound.</summary>
    public double AtLeast { get; }

    /// <summary>The upper bound.</summary>
    public double AtMost { get; }

    /// <summary>
    /// Whether its width comes from cells that meet only at a corner or an edge, across a contrast of 100 or more.
    /// </summary>
    public bool IsWidenedByCorners { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{AtLeast:G6} to {AtMost:G6}");

    /// <summary>Whether the upper bound is at most 1 + fraction times the lower.</summary>
    public bool IsWithin(double fraction) => AtMost <= (1 + fraction) * AtLeast;

    /// <summary>The intersection with another interval for the same value, as from a finer grid.</summary>
    public PermeabilityInterval Meet(PermeabilityInterval other)
    {
        ThrowIfNull(other);
        return new(Math.Max(AtLeast, other.AtLeast), Math.Min(AtMost, other.AtMost)) { IsWidenedByCorners = IsWidenedByCorners };
    }
}
