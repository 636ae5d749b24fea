namespace CemFunctional;

/// <summary>The mass matrices on a coarse face that make up its terms. They count only where both cells are active.</summary>
/// <param name="Penalty">∫σvw.</param>
/// <param name="OwnFlux">∫(κ/h)vw with the own block's cells, times that block's share of the mean {κ∇v·n}.</param>
/// <param name="OtherFlux">The same for the block beyond, if there is one.</param>
internal sealed record FaceIntegrals(Stencil Penalty, Stencil OwnFlux, Stencil? OtherFlux)
{
    public static FaceIntegrals Of(Block own, Block? other, Side side, double sigma, Store store)
    {
        var axis = side.Normal();
        var medium = own.Medium;
        var ownCells = side.LayerOf(own.Cells);
        var otherCells = other is null ? ownCells : side.Opposite().LayerOf(other.Cells);
        var areas = OpenAreas(own, other, axis, ownCells, otherCells);
        double Thickness(Box cells) => own.Width(axis, cells.Low[axis]);

        // ∫(factor·field)vw, for a cell array on one layer of cells.
        Stencil Integral(double factor, Box cells, ReadOnlySpan<double> field)
        {
            var weights = CellValues.Of(areas.Nodes, cells, medium.Grid.Shape, field, (along, _) => along == axis ? factor : 1);
            Vectors.Multiply(weights.Values, weights.Values, areas.Values);
            return Q1.Mass(weights, store);
        }

        var share = other is null ? 1 : 0.5;
        Stencil Flux(Box cells) => Integral(share / Thickness(cells), cells, medium.Permeability((Axis)axis).AsSpan());

        return new(Integral(sigma, ownCells, []), Flux(ownCells), other is null ? null : Flux(otherCells));
    }

    /// <summary>The same, as the block beyond sees them.</summary>
    public FaceIntegrals Mirrored() => new(Penalty, OtherFlux!, OwnFlux);

    // The area of each cell's face, or zero if the cell on either side is inactive.
    private static CellValues OpenAreas(Block own, Block? other, int axis, Box ownCells, Box otherCells)
    {
        var medium = own.Medium;
        var grid = medium.Grid.Shape;
        var shape = own.Shape.With(axis, 1);
        var areas = CellValues.Of(shape, ownCells, grid, [], (along, cell) => along == axis ? 1 : own.Width(along, cell));
        if (own.Parts.AreOpen && (other ?? own).Parts.AreOpen)
            return areas;
        foreach (var step in Box.Of(ownCells.Shape))
        {
            bool IsActive(Box cells) => medium.IsActive(grid.Number(cells.Low.Plus(step)));
            if (!IsActive(ownCells) || !IsActive(otherCells))
                areas.Values[shape.Number(step)] = 0;
        }
        return areas;
    }
}
