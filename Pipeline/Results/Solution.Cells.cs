using System.Runtime.InteropServices;

namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>The mean pressure in one cell, such as a well's; NaN if the cell is inactive.</summary>
    /// <exception cref="CemException">The cell is outside the grid.</exception>
    public double CellPressure(GridIndex cell)
    {
        var medium = Snapshots.Problem.Medium;
        if (!medium.IsActive(medium.Grid.Number(cell)))
            return double.NaN;
        var mean = Field.MeanOver(Snapshots.Coarse, cell);
        return mean.Dot(AboveDatum) + mean.Dot(Datum);
    }

    /// <summary>The mean pressure in each cell, as a cell field, with NaN in inactive cells.</summary>
    public ImmutableArray<double> CellPressures()
    {
        var medium = Snapshots.Problem.Medium;
        var means = Pressure.MeansOnCells();
        for (var cell = 0; cell < means.Length; cell++)
        {
            if (!medium.IsActive(cell))
                means[cell] = double.NaN;
        }
        return ImmutableCollectionsMarshal.AsImmutableArray(means);
    }

    /// <summary>One component of the Darcy velocity −κ∇u at each cell's centre, as a cell field.</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public ImmutableArray<double> Velocity(Axis axis)
    {
        var permeability = Snapshots.Problem.Medium.Permeability(axis);
        var grid = Snapshots.Problem.Grid;
        var widths = grid.Widths(axis);
        var rises = AboveDatum.OnCells(block => Snapshots.Form[block].Rises(AboveDatum.On(block), (int)axis));
        var velocity = rises;
        foreach (var cell in Box.Of(grid.Shape))
        {
            var number = grid.Shape.Number(cell);
            // Subtracted from zero, so that still fluid does not get −0.
            velocity[number] = 0 - rises[number] * permeability[number] / widths[cell[(int)axis]];
        }
        return ImmutableCollectionsMarshal.AsImmutableArray(velocity);
    }
}
