namespace CemFunctional;

/// <summary>A problem's conditions as a scheme has sampled them: all that can change while the matrix stays.</summary>
/// <param name="Pressures">p for each of the fine system's ground terms; empty if all are zero.</param>
internal sealed record BoundaryData(double[] Pressures)
{
    public static BoundaryData Zero { get; } = new([]);

    /// <summary>Along each axis, the rise in pressure across one period, if its sides are periodic.</summary>
    public Point Jumps { get; init; }

    public Inflow[] Inflows { get; init; } = [];

    /// <summary>For each outlet, the outflow that depends on no unknown, such as the negative of a side's inflow.</summary>
    public double[] KnownOutflows { get; init; } = new double[Outflow.Count];

    /// <inheritdoc cref="Upwind.Sample"/>
    public double[] Carried { get; init; } = [];

    public double Pressure(int term) => Pressures.Length == 0 ? 0 : Pressures[term];

    public bool Matches(BoundaryData other) => Jumps == other.Jumps
        && Pressures.AsSpan().SequenceEqual(other.Pressures) && Inflows.AsSpan().SequenceEqual(other.Inflows);

    /// <summary>A load and a multiple of the inflows, in a vector that the caller owns. The load may be empty.</summary>
    public double[] PlusInflows(double[] load, int nodes, double factor = 1)
    {
        var sum = load is [] ? Vectors.Zeros(nodes) : [.. load];
        foreach (var (node, rate, _) in Inflows)
            sum[node] += factor * rate;
        return sum;
    }
}

/// <summary>A rate into a node through a side, and by how much a finer quadrature would change it.</summary>
internal readonly record struct Inflow(int Node, double Rate, double QuadratureError = 0);
