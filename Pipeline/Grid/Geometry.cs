namespace CemFunctional;

/// <summary>The true shape of a medium's cells. Unless the grid is only their logical box, it is that of the grid.</summary>
internal record Geometry(Grid Grid)
{
    /// <summary>The volumes of a run of cells along x.</summary>
    public virtual void WriteVolumes(GridIndex first, Span<double> volumes)
    {
        Grid.Widths(Axis.X).AsSpan(first.X, volumes.Length).CopyTo(volumes);
        Vectors.Scale(volumes, Grid.Widths(Axis.Y)[first.Y] * Grid.Widths(Axis.Z)[first.Z]);
    }

    public virtual double Volume(GridIndex cell) => Grid.Volume(cell);

    /// <summary>The area of the face on one side of a cell.</summary>
    public virtual double Area(GridIndex cell, Side side) => Grid.Area(cell, side.Normal());

    /// <summary>The distance between a cell's two faces across an axis.</summary>
    public virtual double Width(GridIndex cell, int axis) => Grid.Widths((Axis)axis)[cell[axis]];

    /// <summary>A cell's corner, which is 0 or 1 along each axis.</summary>
    public virtual Point Corner(GridIndex cell, GridIndex corner) => Grid.At(cell, new(corner.X, corner.Y, corner.Z));
}
