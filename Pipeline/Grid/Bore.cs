using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>A well in one cell, or through several layers of a column.</summary>
/// <param name="Top">Its first cell.</param>
/// <param name="Layers">How many cells it passes through, along z.</param>
/// <param name="Rate">Its total rate.</param>
internal sealed record Bore(GridIndex Top, int Layers, double Rate)
{
    /// <summary>Its active cells, each with its share of a unit rate, which goes by √(kx·ky)·dz.</summary>
    /// <exception cref="CemException">A cell is outside the grid, or none can take any flow.</exception>
    public Well[] Shares(Medium medium)
    {
        var grid = medium.Grid;
        var bottom = Top.Moved(2, Layers - 1);
        RequireInside(grid, Top);
        RequireInside(grid, bottom);
        if (Layers == 1)
        {
            Require(medium.IsActive(grid.Number(Top)), "well",
                $"A well is in {grid.Name(Top)}, which is inactive and so not connected to anything. Move it to an active cell.");
            return [new(Top, 1)];
        }

        double Root(Axis axis, GridIndex cell) => Math.Sqrt(medium.Permeability(axis)[grid.Number(cell)]);
        double Weight(GridIndex cell) => Root(Axis.X, cell) * Root(Axis.Y, cell) * grid.Widths(Axis.Z)[cell.Z];
        var open = Array.FindAll(new Box(Top, bottom.Shifted(1)).ToArray(), cell => Weight(cell) > 0);
        Require(open is not [], "well",
            $"From {grid.Name(Top)} to layer {bottom.Z + 1}, every cell is inactive or has no kx or ky. Move the well.");
        var total = open.Sum(Weight);
        return Array.ConvertAll(open, cell => new Well(cell, Weight(cell) / total));
    }

    private static void RequireInside(Grid grid, GridIndex cell) =>
        Require(grid.Shape.Holds(cell), "well", $"A well is in {grid.Name(cell)}, outside the {grid}. Move it inside.");
}
