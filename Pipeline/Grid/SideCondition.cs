using static CemFunctional.CemException;

namespace CemFunctional;

internal enum SideKind
{
    Pressure,
    Inflow,
    Robin,

    /// <summary>The side is joined to the opposite one. The value is the pressure on the upper less that on the lower.</summary>
    Periodic,
}

/// <summary>What holds on a side that is not closed: a pressure, an inflow, or a leak that follows the pressure.</summary>
/// <remarks>
/// A function is sampled on the faces of active cells: at their centres in the two-point scheme, and at Gauss points in dg. A
/// leakance is taken at the centres in both.
/// </remarks>
public sealed record SideCondition
{
    private SideCondition(SideKind kind, Profile value)
    {
        Kind = kind;
        Value = value;
        Require(double.IsFinite(value.Level), Setting, $"A side's {Quantity} is {value.Level}. Give a finite number.");
    }

    internal SideKind Kind { get; }

    /// <summary>The pressure, or the inflow per area.</summary>
    internal Profile Value { get; }

    internal Profile Leakance { get; private init; } = Profile.Zero;

    /// <summary>The key of the setting that a fault in it is laid at.</summary>
    internal string Setting => Kind switch
    {
        SideKind.Inflow => "flux",
        SideKind.Robin => "robin",
        _ => "pressure",
    };

    internal string Quantity => Kind == SideKind.Inflow ? "inflow" : "pressure";

    /// <summary>u = p, the Dirichlet condition.</summary>
    /// <exception cref="CemException">The pressure is not finite.</exception>
    public static SideCondition Pressure(double pressure) => new(SideKind.Pressure, new(pressure));

    /// <summary>The same with a pressure that varies along the side.</summary>
    public static SideCondition Pressure(Func<Point, double> pressure)
    {
        ThrowIfNull(pressure);
        return new(SideKind.Pressure, new(0, pressure));
    }

    /// <summary>κ∇u·n = q, the Neumann condition: q enters through each unit of area, as recharge does.</summary>
    /// <exception cref="CemException">The inflow is not finite.</exception>
    public static SideCondition Inflow(double perArea) => new(SideKind.Inflow, new(perArea));

    /// <summary>The same with an inflow that varies along the side.</summary>
    public static SideCondition Inflow(Func<Point, double> perArea)
    {
        ThrowIfNull(perArea);
        return new(SideKind.Inflow, new(0, perArea));
    }

    /// <summary>−κ∇u·n = h·(u − p): the outflow per area is a leakance h times the excess over an outer pressure p.</summary>
    /// <exception cref="CemException">The leakance is negative, or a number is not finite.</exception>
    public static SideCondition Robin(double leakance, double pressure)
    {
        Require(leakance is >= 0 and < double.PositiveInfinity, "robin",
            $"A Robin side's leakance is {leakance}. {LeakanceCure}");
        return new(SideKind.Robin, new(pressure)) { Leakance = new(leakance) };
    }

    /// <summary>The same with values that vary along the side.</summary>
    public static SideCondition Robin(Func<Point, double> leakance, Func<Point, double> pressure)
    {
        ThrowIfNull(leakance);
        ThrowIfNull(pressure);
        return new(SideKind.Robin, new(0, pressure)) { Leakance = new(0, leakance) };
    }

    /// <inheritdoc/>
    public override string ToString() => Kind switch
    {
        SideKind.Inflow => $"inflow {Value}",
        SideKind.Robin => $"leakance {Leakance} to {Value}",
        SideKind.Periodic => $"periodic with a jump of {Value}",
        _ => $"{Value}",
    };

    internal static string LeakanceCure => "It must be finite and not negative; use 0 where the side is closed.";

    internal static SideCondition Periodic(double jump) => new(SideKind.Periodic, new(jump));

    internal SideCondition Zeroed() => new(Kind, Profile.Zero) { Leakance = Leakance };
}
