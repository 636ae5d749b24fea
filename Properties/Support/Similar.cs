namespace CemFunctional.Properties;

/// <summary>Problems whose solutions follow from another's.</summary>
internal static class Similar
{
    /// <summary>κ and every conductance times one factor, and the pressure times another and raised.</summary>
    /// <remarks>A reaction's own pressure stays 0.</remarks>
    public static Problem Rescaled(this Problem problem, double kappa, double pressure = 1, double offset = 0)
    {
        IEnumerable<double> Times(double factor, ImmutableArray<double> field) => field.Select(value => factor * value);
        IEnumerable<double> Component(Axis axis) => Times(kappa, problem.Medium.Permeability(axis));
        var medium = Medium.Create(problem.Grid, Component(Axis.X), Component(Axis.Y), Component(problem.Grid.Axes[^1]));
        var sides = problem.OpenSides.Aggregate(Boundary.Closed, (all, side) =>
            all.With(side, Changed(problem.Boundary.Condition(side), point => point, kappa, pressure, offset)));
        var source = problem.Source.Wells.Aggregate(Source.PerCell(Times(kappa * pressure, problem.Source.CellArrays[0])),
            (sum, well) => sum + Source.Well(well.Cell, kappa * pressure * well.Rate));
        return new Problem(medium.ThrowIfFail(), sides, source).WithReaction(Times(kappa, Reaction(problem))).WithFixedCells(
            problem.FixedCells.Select(each =>
                new FixedCell(each.Cell, offset + pressure * each.Pressure, kappa * each.Conductance)));
    }

    /// <summary>The same with x and another axis swapped.</summary>
    public static Problem Turned(this Problem problem, int other)
    {
        var grid = problem.Grid;
        int Swap(int axis) => Swapped(new(0, 1, 2), other)[axis];
        var turned = Grid.FromWidths([.. grid.Axes.Select(axis => grid.Widths((Axis)Swap((int)axis)).AsEnumerable())]);
        IEnumerable<double> Field(ImmutableArray<double> field) =>
            Enumerable.Range(0, grid.CellCount).Select(cell => field[grid.Number(Swapped(turned.Cell(cell), other))]);
        IEnumerable<double> Component(int axis) => Field(problem.Medium.Permeability((Axis)Swap(axis)));
        var medium = Medium.Create(turned, Component(0), Component(1), Component(grid.Dimension - 1));
        var sides = problem.OpenSides.Aggregate(Boundary.Closed, (all, side) => all.With(
            Sides.Of(Swap(side.Normal()), side.IsUpper()),
            Changed(problem.Boundary.Condition(side), point => new(point[Swap(0)], point[Swap(1)], point[Swap(2)]), 1, 1, 0)));
        var source = problem.Source.Wells.Aggregate(Source.PerCell(Field(problem.Source.CellArrays[0])),
            (sum, well) => sum + Source.Well(Swapped(well.Cell, other), well.Rate));
        return new Problem(medium.ThrowIfFail(), sides, source).WithReaction(Field(Reaction(problem)))
            .WithFixedCells(problem.FixedCells.Select(each => each with { Cell = Swapped(each.Cell, other) }));
    }

    public static GridIndex Swapped(GridIndex place, int other) => place.With(0, place[other]).With(other, place.X);

    private static ImmutableArray<double> Reaction(Problem problem) =>
        problem.Reaction.IsEmpty ? [.. new double[problem.Grid.CellCount]] : problem.Reaction;

    private static SideCondition Changed(SideCondition old, Func<Point, Point> from, double kappa, double pressure, double offset)
    {
        double Pressure(Point point) => offset + pressure * old.Value.At(from(point));
        return old.Kind switch
        {
            SideKind.Inflow => SideCondition.Inflow(point => kappa * pressure * old.Value.At(from(point))),
            SideKind.Robin => SideCondition.Robin(point => kappa * old.Leakance.At(from(point)), Pressure),
            _ => old.Value.Function is null ? SideCondition.Pressure(Pressure(default)) : SideCondition.Pressure(Pressure),
        };
    }
}
