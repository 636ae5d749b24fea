using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>−∇·(κ∇u) = f on a box: the rock, the pressures on its sides and the source.</summary>
[TypeFormatterSource]
public sealed record Problem
{
    /// <summary>Joins the three parts.</summary>
    /// <exception cref="CemException">No cell is active, or a side, a well or a cell array does not fit the medium.</exception>
    public Problem(Medium medium, Boundary boundary, Source source)
    {
        ThrowIfNull(medium);
        ThrowIfNull(boundary);
        ThrowIfNull(source);
        var grid = medium.Grid;
        Require(medium.ActiveCells > 0, "permeability",
            $"Every cell has permeability 0, so nothing can flow. Give at least one cell a positive value.");
        Require(grid.Dimension == 3 || !(boundary.Names(Side.ZMin) || boundary.Names(Side.ZMax)), "pressure",
            $"A 2D problem has no zmin or zmax side. Give pressures on xmin, xmax, ymin or ymax.");
        foreach (var field in source.CellArrays)
        {
            Require(field.Length == grid.CellCount, "source",
                $"The source has {field.Length} values but the grid has {grid.CellCount} cells. Give one a cell.");
        }
        foreach (var (cell, rate) in source.Wells)
            _ = new Wellbore(cell, Layers: 1, rate).Shares(medium);

        Medium = medium;
        Boundary = boundary;
        Source = source;
        PressureSides = [.. Sides.Of(grid).Where(side => boundary.Pressure(side) is not null)];
        Require(PressureSides.IsEmpty || !medium.HasTies, "pressure",
            $"The medium has no connections to the outside, so no side can hold a pressure. Close the box, and give it wells.");
    }

    /// <summary>The grid and κ.</summary>
    public Medium Medium { get; }

    /// <summary>The pressures on the sides.</summary>
    public Boundary Boundary { get; }

    /// <summary>f.</summary>
    public Source Source { get; }

    /// <summary>The medium's grid.</summary>
    public Grid Grid => Medium.Grid;

    /// <summary>The sides of this box that have a pressure.</summary>
    public ImmutableArray<Side> PressureSides { get; }

    /// <summary>Whether both have equal parts.</summary>
    public bool Equals(Problem? other) =>
        other is not null && Medium == other.Medium && Boundary == other.Boundary && Source == other.Source;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Medium, Boundary, Source);

    /// <inheritdoc/>
    public override string ToString() => $"Problem on {Grid}; pressure {Boundary}; source {Source}";
}
