namespace CemFunctional;

/// <summary>For each place of a line along x, a weight in L to the next place along an axis.</summary>
internal delegate void LineWeights(GridIndex line, int axis, Span<double> weights);

/// <summary>The weights of L between neighbours in the lattice, each whole on the rank that owns its first node.</summary>
/// <remarks>An edge between copies has a part of its weight on each rank whose cells touch it.</remarks>
internal sealed class LatticeWeights
{
    private readonly Numbering nodes;
    private readonly LineWeights ofOwnCells;

    // For each axis, the other ranks' parts, by the first place of their lines; none if there are no copies.
    private readonly ILookup<int, (int X, double Weight)>[] ofOtherRanks = [];

    public LatticeWeights(Numbering nodes, int dimension, LineWeights ofOwnCells)
    {
        this.nodes = nodes;
        this.ofOwnCells = ofOwnCells;
        if (nodes.ToCopies is { } halo)
            ofOtherRanks = [.. Enumerable.Range(0, dimension).Select(axis => Received(halo, axis))];
    }

    /// <summary>The same as a scheme's own, but with zero unless this rank owns both nodes.</summary>
    public void WriteInner(GridIndex line, int axis, Span<double> weights)
    {
        WriteWhole(line, axis, weights);
        var firsts = nodes.Owned.Own.Shape.Moved(axis, -1);
        weights[(line.Y < firsts.Y && line.Z < firsts.Z ? firsts.X : 0)..].Clear();
    }

    /// <summary>The weight across each face to another rank, which the lower of the two owns.</summary>
    public double[] Across(FacePlace[] faces, Route route)
    {
        var weightAt = Sampler(WriteWhole);
        var own = Array.ConvertAll(faces, face => face.IsUpper ? weightAt(face.Place, face.Axis) : 0);
        Vectors.AddMultiple(own, 1, route.Carry(own));
        return own;
    }

    private void WriteWhole(GridIndex line, int axis, Span<double> weights)
    {
        ofOwnCells(line, axis, weights);
        if (ofOtherRanks is [])
            return;
        foreach (var (x, weight) in ofOtherRanks[axis][nodes.Lattice.Number(line)])
            weights[x] += weight;
    }

    private ILookup<int, (int X, double Weight)> Received(Halo toCopies, int axis)
    {
        var (weightAt, lattice) = (Sampler(ofOwnCells), nodes.Lattice);
        var parts = toCopies.Back.Fetch(copy => weightAt(lattice.Place(nodes.PlaceOf(copy)), axis));
        return toCopies.Sent.Select(nodes.PlaceOf).Zip(parts, (place, weight) => (Place: place, Weight: weight))
            .Where(part => part.Weight > 0)
            .ToLookup(part => part.Place - part.Place % lattice.X, part => (part.Place % lattice.X, part.Weight));
    }

    // It keeps the last line that it was asked about.
    private Func<GridIndex, int, double> Sampler(LineWeights write)
    {
        var weights = new double[nodes.Lattice.X];
        var known = (Line: default(GridIndex), Axis: -1);
        return (place, axis) =>
        {
            if (known != (place with { X = 0 }, axis))
            {
                known = (place with { X = 0 }, axis);
                write(known.Line, axis, weights);
            }
            return weights[place.X];
        };
    }
}
