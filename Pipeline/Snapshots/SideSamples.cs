namespace CemFunctional;

/// <summary>The values of a side's condition on the faces of its cells.</summary>
internal sealed class SideSamples(Problem problem, Side side)
{
    /// <summary>The two Gauss points of a cell, as fractions of its width.</summary>
    public static readonly double[] Gauss = [0.5 - 0.5 / Math.Sqrt(3), 0.5 + 0.5 / Math.Sqrt(3)];

    private readonly SideCondition condition = problem.Boundary.Condition(side)!;
    private readonly Medium medium = problem.Rock.Local;
    private readonly Geometry geometry = problem.Rock.Local.Geometry;

    public SideKind Kind => condition.Kind;

    /// <summary>The side's value, if it was given as a number.</summary>
    public double? Level => condition.Value.Function is null ? condition.Value.Level : null;

    /// <summary>Those that this rank has.</summary>
    public Box Cells { get; } = problem.Grid.Layer(side);

    /// <summary>The first axis that runs along the side.</summary>
    public int Along { get; } = side.Normal() == 0 ? 1 : 0;

    /// <summary>The second, which in 2D is z.</summary>
    public int Up { get; } = side.Normal() == 2 ? 1 : 2;

    /// <summary>The pressure or the inflow per area, at some fractions of the way along a cell's face.</summary>
    /// <exception cref="CemException">It is not finite.</exception>
    public double Value(GridIndex cell, double along = 0.5, double up = 0.5)
    {
        if (Level is { } level)
            return level;
        var point = OnFace(cell, along, up);
        var value = condition.Value.At(point);
        return double.IsFinite(value)
            ? value
            : throw Fault($"The {condition.Quantity} on {side.Name()} is {value}", cell, point, "Make it finite along the side.");
    }

    /// <summary>The values at a face's four Gauss points, with the first axis fastest.</summary>
    public double[] AtGaussPoints(GridIndex cell) =>
    [
        Value(cell, Gauss[0], Gauss[0]), Value(cell, Gauss[1], Gauss[0]),
        Value(cell, Gauss[0], Gauss[1]), Value(cell, Gauss[1], Gauss[1]),
    ];

    public double Area(GridIndex cell) => geometry.Area(cell, side);

    public bool IsActive(GridIndex cell) => medium.IsActive(medium.Grid.Shape.Number(cell));

    /// <summary>h·area on a Robin side, with zero for an inactive cell.</summary>
    /// <exception cref="CemException">The leakance is negative or not finite.</exception>
    public double Conductance(GridIndex cell)
    {
        var point = OnFace(cell, 0.5, 0.5);
        var leakance = IsActive(cell) ? condition.Leakance.At(point) : 0;
        return leakance is >= 0 and < double.PositiveInfinity
            ? leakance * Area(cell)
            : throw Fault($"The leakance on {side.Name()} is {leakance}", cell, point, SideCondition.LeakanceCure);
    }

    private Point OnFace(GridIndex cell, double along, double up) =>
        medium.Grid.At(cell, default(Point).With(side.Normal(), side.IsUpper() ? 1 : 0).With(Along, along).With(Up, up));

    private CemException Fault(FormattableString cause, GridIndex cell, Point point, string cure) =>
        new(condition.Setting, $"{Invariant(cause)} at {point}, on {medium.Grid.Name(cell)}. {cure}");
}
