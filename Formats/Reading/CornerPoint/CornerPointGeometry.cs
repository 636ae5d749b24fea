namespace CemFunctional.Reading;

/// <summary>The true shape of a corner-point grid's cells. The grid is their logical box.</summary>
internal sealed record CornerPointGeometry(Grid Grid, Pillars Pillars) : Geometry(Grid)
{
    // A cell that is pinched flat keeps this share of its logical volume, so that every region has a mean.
    private const double LeastShare = 1e-12;

    // Zero until a cell is first asked about. Threads that race write the same value.
    private readonly double[] known = new double[Grid.CellCount];

    public override void WriteVolumes(GridIndex first, Span<double> volumes)
    {
        for (var n = 0; n < volumes.Length; n++)
            volumes[n] = Volume(first.Moved(0, n));
    }

    public override double Volume(GridIndex cell)
    {
        ref var volume = ref known[Grid.Number(cell)];
        if (volume == 0)
            volume = double.MaxNumber(new Hexahedron(Pillars, cell).Volume, LeastShare * Grid.Volume(cell));
        return volume;
    }

    public override double Area(GridIndex cell, Side side)
    {
        var normal = new Hexahedron(Pillars, cell).FaceArea(side);
        return Math.Sqrt(normal.Dot(normal));
    }

    public override double Width(GridIndex cell, int axis) => Pillars.Width(cell, axis);

    public override Point Corner(GridIndex cell, GridIndex corner) => Pillars.Corner(cell, corner);

    public bool Equals(CornerPointGeometry? other) => other is not null && Grid == other.Grid && Pillars.Matches(other.Pillars);

    public override int GetHashCode() => Grid.GetHashCode();
}
