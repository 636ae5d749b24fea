using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The conditions on some sides of the box. No fluid crosses the others.</summary>
public sealed record Boundary
{
    private readonly ImmutableArray<SideCondition?> named;
    private readonly SideCondition? elsewhere;

    private Boundary(ImmutableArray<SideCondition?> named, SideCondition? elsewhere)
    {
        this.named = named;
        this.elsewhere = elsewhere;
    }

    /// <summary>No flow through any side.</summary>
    /// <remarks>Without fixed cells or a reaction, the sources must then sum to zero, and the pressure has mean zero.</remarks>
    public static Boundary Closed { get; } = new([null, null, null, null, null, null], null);

    /// <summary>One pressure on every side.</summary>
    /// <exception cref="CemException">The pressure is not finite.</exception>
    public static Boundary AllAround(double pressure = 0) => Everywhere(SideCondition.Pressure(pressure));

    /// <summary>One condition on every side.</summary>
    public static Boundary Everywhere(SideCondition condition)
    {
        ThrowIfNull(condition);
        return new(Closed.named, condition);
    }

    /// <summary>Pressure 1 on the lower side along an axis and 0 on the upper, with the other sides closed.</summary>
    public static Boundary Drop(Axis axis) => Closed.With(Sides.Of((int)axis, false), 1).With(Sides.Of((int)axis, true), 0);

    /// <summary>The same, with a pressure on one more side.</summary>
    /// <exception cref="CemException">The pressure is not finite, or there is no such side.</exception>
    public Boundary With(Side side, double pressure) => With(side, SideCondition.Pressure(pressure));

    /// <summary>The same, with any condition on a side in place of what it had.</summary>
    /// <exception cref="CemException">There is no such side.</exception>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(-1)]
    public Boundary With(Side side, SideCondition condition)
    {
        ThrowIfNull(condition);
        return new(named.SetItem(Place(side), condition), elsewhere);
    }

    /// <summary>The same sides, with every pressure and inflow 0, as a dual problem has them.</summary>
    public Boundary Zeroed() => new([.. named.Select(condition => condition?.Zeroed())], elsewhere?.Zeroed());

    /// <summary>The condition on a side, or null if it is closed.</summary>
    public SideCondition? Condition(Side side) => named[Place(side)] ?? elsewhere;

    /// <summary>The pressure on a side that was given one number for it, and null for any other side.</summary>
    public double? Pressure(Side side) =>
        Condition(side) is { Kind: SideKind.Pressure, Value: { Function: null } value } ? value.Level : null;

    /// <summary>Whether both were given the same conditions. Functions are compared as delegates.</summary>
    public bool Equals(Boundary? other) => other is not null && elsewhere == other.elsewhere && named.SequenceEqual(other.named);

    /// <inheritdoc/>
    public override int GetHashCode() => named.Aggregate(HashCode.Combine(elsewhere), HashCode.Combine);

    /// <inheritdoc/>
    public override string ToString()
    {
        var parts = Enum.GetValues<Side>().Where(Names).Select(side => $"{side.Name()}={Condition(side)}");
        if (elsewhere is not null)
            parts = parts.Prepend($"all={elsewhere}");
        var text = string.Join(", ", parts);
        return text.Length > 0 ? text : "closed";
    }

    /// <summary>Along each axis, the rise in pressure across one period, if its sides are periodic.</summary>
    internal Point Jumps => new(Jump(Side.XMax), Jump(Side.YMax), Jump(Side.ZMax));

    internal bool IsPeriodic => Is(Side.XMin, SideKind.Periodic);

    /// <summary>Every side joined to the opposite one, with a jump in pressure across one axis.</summary>
    internal static Boundary Periodic(Axis axis, double jump) => Everywhere(SideCondition.Periodic(0))
        .With(Sides.Of((int)axis, upper: false), SideCondition.Periodic(jump))
        .With(Sides.Of((int)axis, upper: true), SideCondition.Periodic(jump));

    internal bool Names(Side side) => named[(int)side] is not null;

    internal bool Is(Side side, SideKind kind) => Condition(side)?.Kind == kind;

    private double Jump(Side side) => Is(side, SideKind.Periodic) ? Condition(side)!.Value.Level : 0;

    private static int Place(Side side)
    {
        Require(side is >= Side.XMin and <= Side.ZMax, "pressure", $"A box has no side {side}. Choose one from XMin to ZMax.");
        return (int)side;
    }
}
