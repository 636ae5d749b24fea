using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The pressure on some sides of the box. No fluid crosses the others.</summary>
public sealed record Boundary
{
    private readonly ImmutableArray<double?> named;
    private readonly double? elsewhere;

    private Boundary(ImmutableArray<double?> named, double? elsewhere)
    {
        this.named = named;
        this.elsewhere = elsewhere;
    }

    /// <summary>No flow through any side. The sources must then sum to zero, and the pressure has mean zero.</summary>
    public static Boundary Closed { get; } = new([null, null, null, null, null, null], null);

    /// <summary>One pressure on every side.</summary>
    /// <exception cref="CemException">The pressure is not finite.</exception>
    public static Boundary AllAround(double pressure = 0) => new(Closed.named, Finite(pressure));

    /// <summary>Pressure 1 on the lower side along an axis and 0 on the upper, with the other sides closed.</summary>
    public static Boundary Drop(Axis axis) => Closed.With(Sides.Of((int)axis, false), 1).With(Sides.Of((int)axis, true), 0);

    /// <summary>The same, with a pressure on one more side.</summary>
    /// <exception cref="CemException">The pressure is not finite, or there is no such side.</exception>
    public Boundary With(Side side, double pressure) => new(named.SetItem(Place(side), Finite(pressure)), elsewhere);

    /// <summary>The same sides, each with pressure 0, as a dual problem has them.</summary>
    public Boundary Zeroed() => new([.. named.Select(pressure => pressure is null ? pressure : 0)], elsewhere is null ? null : 0);

    /// <summary>The pressure on a side, or null if no fluid crosses it.</summary>
    public double? Pressure(Side side) => named[Place(side)] ?? elsewhere;

    /// <summary>Whether both were given the same pressures.</summary>
    public bool Equals(Boundary? other) => other is not null && elsewhere == other.elsewhere && named.SequenceEqual(other.named);

    /// <inheritdoc/>
    public override int GetHashCode() => named.Aggregate(elsewhere.GetHashCode(), HashCode.Combine);

    /// <inheritdoc/>
    public override string ToString()
    {
        var parts = Enum.GetValues<Side>().Where(Names).Select(side => Invariant($"{side.Name()}={Pressure(side)}"));
        if (elsewhere is not null)
            parts = parts.Prepend(Invariant($"all={elsewhere}"));
        var text = string.Join(", ", parts);
        return text.Length > 0 ? text : "closed";
    }

    internal bool Names(Side side) => named[(int)side] is not null;

    private static int Place(Side side)
    {
        Require(side is >= Side.XMin and <= Side.ZMax, "pressure", $"A box has no side {side}. Choose one from XMin to ZMax.");
        return (int)side;
    }

    private static double Finite(double pressure)
    {
        Require(double.IsFinite(pressure), "pressure", $"A side's pressure is {pressure}. Give a finite number.");
        return pressure;
    }
}
