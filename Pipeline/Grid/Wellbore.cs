using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>A vertical well: in one cell, or through several layers of a column.</summary>
/// <param name="Top">Its first cell, counting from 0.</param>
/// <param name="Layers">How many cells it passes through, along z.</param>
/// <param name="Rate">Its total rate. A negative one produces.</param>
public readonly record struct Wellbore(GridIndex Top, int Layers, double Rate)
{
    /// <summary>The well as a source. Its active cells share its rate by √(kx·ky)·dz.</summary>
    /// <param name="medium">The rock whose cells it counts.</param>
    /// <param name="refine">The source is for <c>medium.Refine(refine)</c>, where a cell's parts have equal shares.</param>
    /// <exception cref="CemException">
    /// The rate is not finite; the layers are none, outside the grid or all inactive; or the cells cannot be split so many ways.
    /// </exception>
    public Source ToSource(Medium medium, int refine = 1)
    {
        ThrowIfNull(medium);
        Require(Layers >= 1, "well", $"A well passes through {Layers} layers. Give at least one.");
        medium.Grid.RequireRefinable(refine);
        var shares = new List<Well>();
        foreach (var (cell, share) in Shares(medium))
        {
            var parts = medium.Grid.Parts(cell, refine);
            foreach (var part in parts)
                shares.Add(new(part, share / parts.Length));
        }

        return Source.Of([.. shares], Rate);
    }

    /// <summary>Its active cells, each with its share of a unit rate, which goes by √(kx·ky)·dz.</summary>
    /// <exception cref="CemException">A cell is outside the grid, or none can take any flow.</exception>
    internal Well[] Shares(Medium medium)
    {
        var grid = medium.Grid;
        var bottom = Top.Moved(2, Layers - 1);
        RequireInside(grid, Top);
        RequireInside(grid, bottom);
        if (Layers == 1)
        {
            return medium.ActiveAmong([Top]) is [_] ? [new(Top, 1)] : throw new CemException("well",
                $"A well is in {grid.Name(Top)}, which is inactive and so not connected to anything. {Cure(medium)}");
        }

        var cells = new Box(Top, bottom.Shifted(1)).ToArray();
        double Root(Axis axis, int cell) => Math.Sqrt(medium.Permeability(axis)[cell]);
        var weights = grid.ValuesAt(cells,
            cell => Root(Axis.X, cell) * Root(Axis.Y, cell) * medium.Geometry.Width(grid.Cell(cell), axis: 2));
        var firstLayer = Top.Z;
        double Weight(GridIndex cell) => weights[cell.Z - firstLayer];
        var open = Array.FindAll(cells, cell => Weight(cell) > 0);
        if (open is [])
        {
            throw new CemException("well", Invariant(
                $"From {grid.Name(Top)} to layer {bottom.Z + 1}, every cell is inactive or has no kx or ky. {Cure(medium)}"));
        }
        var total = open.Sum(Weight);
        return Array.ConvertAll(open, cell => new Well(cell, Weight(cell) / total));
    }

    /// <summary>Its place as I,J or I,J,K or I,J,K1:K2, counting from 1.</summary>
    internal string Label(Grid grid) => Invariant($"{Top.X + 1},{Top.Y + 1}")
        + (grid.Dimension == 2 ? "" : Invariant($",{Top.Z + 1}")) + (Layers == 1 ? "" : Invariant($":{Top.Z + Layers}"));

    private string Cure(Medium medium)
    {
        var grid = medium.Grid;
        if (grid.Dimension == 2)
            return "Move it to an active cell.";
        var top = Top;
        var lastLayer = Top.Z + Layers - 1;
        int Distance(GridIndex cell) => Math.Max(top.Z - cell.Z, cell.Z - lastLayer);
        var column = Box.At(top).Between(2, 0, grid.Shape.Z).ToArray();
        var others = medium.ActiveAmong(Array.FindAll(column, cell => Distance(cell) > 0));
        return others is []
            ? "Its column has no other active cell, so move it to another."
            : $"The nearest active cell of its column is {grid.Name(others.MinBy(Distance))}. Move it there.";
    }

    private static void RequireInside(Grid grid, GridIndex cell) =>
        Require(grid.Shape.Holds(cell), "well", $"A well is in {grid.Name(cell)}, outside the {grid}. Move it inside.");
}
