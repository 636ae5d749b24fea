namespace CemFunctional;

/// <summary>Transmissibilities that were given for a logical box: one for each face between two cells, and links.</summary>
/// <param name="ToNext">For each axis, that from each cell to the next, with zero in the last.</param>
/// <param name="Links">Sound links.</param>
internal sealed record Transmissibilities(double[][] ToNext, ImmutableArray<Link> Links)
{
    /// <summary>For each side, the transmissibility to it from each of its cells; empty if the model has no such thing.</summary>
    public double[][] ToSides { get; init; } = [];

    /// <summary>For each axis, the κ with which each cell of the box would have its largest transmissibility along it.</summary>
    public double[][] Apparent(Grid grid) => [.. Enumerable.Range(0, grid.Dimension).Select(axis => Apparent(grid, axis))];

    public bool Equals(Transmissibilities? other) =>
        other is not null && Links.SequenceEqual(other.Links) && AreEqual(ToNext, other.ToNext)
            && AreEqual(ToSides, other.ToSides);

    public override int GetHashCode() => Links.Length;

    private static bool AreEqual(double[][] own, double[][] others) =>
        own.Length == others.Length && !own.Where((values, n) => !values.AsSpan().SequenceEqual(others[n])).Any();

    // A link across a fault runs sideways, whatever its throw.
    private static int AxisOf(Link link) => link.From.X != link.To.X ? 0 : link.From.Y != link.To.Y ? 1 : 2;

    private double[] Apparent(Grid grid, int axis)
    {
        var strongest = new double[grid.CellCount];
        var stride = grid.Shape.Stride(axis);
        for (var cell = 0; cell < strongest.Length; cell++)
            strongest[cell] = Math.Max(ToNext[axis][cell], cell >= stride ? ToNext[axis][cell - stride] : 0);
        foreach (var link in Links)
        {
            foreach (var end in (ReadOnlySpan<int>)[grid.Shape.Number(link.From), grid.Shape.Number(link.To)])
                strongest[end] = Math.Max(strongest[end], AxisOf(link) == axis ? link.Transmissibility : 0);
        }

        // Two cells of unit permeability have the transmissibility volume/width².
        var widths = grid.Widths((Axis)axis);
        foreach (var cell in Box.Of(grid.Shape))
            strongest[grid.Shape.Number(cell)] /= grid.Volume(cell) / widths[cell[axis]] / widths[cell[axis]];
        return strongest;
    }
}
