namespace CemFunctional;

/// <summary>
/// A way for fluid to leave: one of the six sides, numbered as <see cref="Side"/> is, or one of the two kinds of cell terms.
/// </summary>
internal enum Outlet
{
    FixedCells = 6,
    Reaction = 7,
}

/// <summary>The term weight·(u − p)² at a node. Every condition that is not a mere load is made of such terms in L.</summary>
internal readonly record struct GroundTerm(int Node, Outlet Outlet, double Weight);

/// <summary>For the outward flux Φ through an outlet with the pressure p: ∫Φ and ∫pΦ.</summary>
internal readonly record struct Outflow(double Flow, double Work)
{
    /// <summary>The number of outlets.</summary>
    public const int Count = 8;

    /// <summary>Enters the flow that leaves through the upper of two periodic sides, and returns through the lower.</summary>
    public static void AddPeriodic(Outflow[] outflows, int axis, double flow, double jump)
    {
        outflows[(int)Sides.Of(axis, upper: true)] = new(flow, flow * jump);
        outflows[(int)Sides.Of(axis, upper: false)] = new(-flow, 0);
    }

    public Outflow Plus(double flux, double pressure) => new(Flow + flux, Work + flux * pressure);
}
