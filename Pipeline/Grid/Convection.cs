namespace CemFunctional;

/// <summary>The flux of the velocity b through every face and along every link.</summary>
/// <param name="Fluxes">
/// For each axis, those through the faces across it towards the larger index, with x fastest; and then those of the links.
/// </param>
/// <param name="Links">The links that have fluxes.</param>
internal sealed record Convection(ImmutableArray<double> Fluxes, ImmutableArray<Link> Links)
{
    /// <summary>b·n·area at the centre of each face. Nothing enters an inactive cell, or crosses a sealed face.</summary>
    /// <exception cref="CemException">The velocity is not finite, or the medium has no geometry.</exception>
    public static Convection Of(Medium medium, Func<Point, Point> velocity)
    {
        medium.RequireRock("velocity", "given a velocity by position");
        var grid = medium.Grid;
        bool IsOpen(GridIndex cell) => !grid.Shape.Holds(cell) || medium.IsActive(grid.Number(cell));

        double Through((int Axis, GridIndex Below, GridIndex Above) face)
        {
            var (axis, below, above) = face;
            var isSealed = grid.Shape.Holds(below) && grid.Shape.Holds(above)
                && medium.GivenMultipliers(axis) is { IsEmpty: false } multipliers && multipliers[grid.Number(below)] == 0;
            if (isSealed || !IsOpen(below) || !IsOpen(above))
                return 0;
            var cell = grid.Shape.Holds(above) ? above : below;
            var centre = grid.Centre(cell).With(axis, grid.Edges((Axis)axis)[above[axis]]);
            var speed = velocity(centre)[axis];
            return double.IsFinite(speed)
                ? speed * grid.Area(cell, axis)
                : throw new CemException("velocity", Invariant($"The velocity is {speed} at {centre}. Make it finite."));
        }

        return new([.. Faces(grid).Select(Through)], Links: []);
    }

    /// <summary>The faces in the order of the fluxes. On a side, one of the two cells lies outside the grid.</summary>
    public static IEnumerable<(int Axis, GridIndex Below, GridIndex Above)> Faces(Grid grid) =>
        from axis in Enumerable.Range(0, grid.Dimension)
        from above in Box.Of(grid.Shape.Moved(axis, 1)).ToArray()
        select (axis, above.Moved(axis, -1), above);

    public bool Equals(Convection? other) => other is not null && Fluxes.AsSpan().SequenceEqual(other.Fluxes.AsSpan());

    public override int GetHashCode() => Fluxes.Length;
}
