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

    /// <summary>Whether its width can be laid to cells that meet only at a corner or an edge.</summary>
    internal bool IsWidenedByCorners { get; init; }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{AtLeast:G6} to {AtMost:G6}");

    /// <summary>Whether the upper bound is at most 1 + fraction times the lower.</summary>
    internal bool IsWithin(double fraction) => AtMost <= (1 + fraction) * AtLeast;

    /// <summary>What both together say.</summary>
    internal PermeabilityInterval Meet(PermeabilityInterval other) =>
        new(Math.Max(AtLeast, other.AtLeast), Math.Min(AtMost, other.AtMost)) { IsWidenedByCorners = IsWidenedByCorners };
}
