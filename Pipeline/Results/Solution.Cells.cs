using System.Runtime.InteropServices;

namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>The mean pressure in one cell, such as a well's; NaN if the cell is inactive.</summary>
    /// <exception cref="CemException">The cell is outside the grid.</exception>
    public double CellPressure(GridIndex cell)
    {
        var grid = Snapshots.Problem.Grid;
        return grid.ValuesAt([cell], number => InCells.Mean(grid.Local.Cell(number)))[0];
    }

    /// <summary>
    /// The pressure of a well in several cells, such as a <see cref="Source.Column"/>: their mean, weighted by rate.
    /// </summary>
    /// <exception cref="CemException">The rates sum to zero, or a cell is outside the grid.</exception>
    public double WellPressure(Source well)
    {
        ThrowIfNull(well);
        double rate = 0, work = 0;
        foreach (var part in well.Wells)
        {
            rate += part.Rate;
            work += part.Rate * CellPressure(part.Cell);
        }
        CemException.Require(rate != 0, "well", $"The well's rates sum to zero. Give one well, at any rate but 0.");
        return work / rate;
    }

    /// <summary>The mean pressure in each cell, as a cell array, with NaN in inactive cells.</summary>
    public ImmutableArray<double> CellPressures() => Fine.Layout.OnCells(InCells.Mean);

    /// <summary>One component of the Darcy velocity −κ∇u at each cell's centre, as a cell array.</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public ImmutableArray<double> Velocity(Axis axis) => Fine.Layout.OnCells(VelocityInCells(axis));

    /// <summary>
    /// The flux through each face across an axis, towards the larger index. Whatever the error, each cell's outflow equals its
    /// source less its <see cref="Sinks">sink</see>, but for round-off.
    /// </summary>
    /// <returns>A field with x fastest, that has one more place along the axis than there are cells.</returns>
    /// <exception cref="CemException">
    /// The grid has no such axis; or the scheme is dg, and the sides are periodic or fluid passes through a cell's corner.
    /// </exception>
    public ImmutableArray<double> Flux(Axis axis) => ImmutableCollectionsMarshal.AsImmutableArray(fluxes.Value[Along(axis)]);

    /// <summary>The flux along each of the medium's links, from its first cell. It is part of the same balance.</summary>
    /// <inheritdoc cref="Flux" path="/exception"/>
    public ImmutableArray<double> LinkFluxes()
    {
        double[] all = [.. RockLinkFluxes, .. WellStates().Where(state => state.Well.Rate is not null).SelectMany(PairFluxes)];

        // What a velocity carries along the wells' links comes after the rock's own.
        Vectors.AddMultiple(all.AsSpan(RockLinkFluxes.Count), 1, fluxes.Value[^2].AsSpan(RockLinkFluxes.Count));
        return ImmutableCollectionsMarshal.AsImmutableArray(all);
    }

    /// <summary>What a fixed cell or the reaction takes out of each cell, in the same balance; empty without either.</summary>
    /// <inheritdoc cref="Flux" path="/exception"/>
    public ImmutableArray<double> Sinks() => ImmutableCollectionsMarshal.AsImmutableArray(fluxes.Value[^1]);

    /// <summary>The fluxes along the rock's own links.</summary>
    internal ArraySegment<double> RockLinkFluxes => new(fluxes.Value[^2], 0, Snapshots.Problem.Rock.Links.Length);

    /// <summary>The same as <see cref="Velocity"/>, for any one of this rank's cells.</summary>
    internal Func<GridIndex, double> VelocityInCells(Axis axis)
    {
        var (medium, velocity) = (Snapshots.Problem.Rock.Local, Snapshots.Scheme.Terms.Velocity(this, Along(axis)));
        return cell => medium.IsActive(medium.Grid.Shape.Number(cell)) ? velocity(cell) : 0;
    }

    private int Along(Axis axis)
    {
        _ = Snapshots.Problem.Rock.Permeability(axis);
        return (int)axis;
    }
}
