namespace CemFunctional;

/// <summary>An estimate of the numbers in a Cholesky factor by nested dissection of a box of places.</summary>
/// <param name="PerSeparatorPlace">The unknowns of a separator, for each place of its plane.</param>
/// <param name="PerPlace">The unknowns of each place.</param>
/// <param name="LeafExtent">A cell no longer than this is not cut.</param>
internal sealed record Fill(double PerSeparatorPlace, double PerPlace, double LeafExtent)
{
    /// <summary>Level by level, each cell's separator with the separators around it; and the largest front.</summary>
    public double Of(IEnumerable<double> boxExtents)
    {
        if (PerPlace == 0)
            return 0;
        double[] extents = [.. boxExtents];
        var cellsAlong = Array.ConvertAll(extents, _ => 1.0);
        var numbers = 0.0;
        var largestFront = 0.0;
        while (true)
        {
            var places = Product(extents);
            var innerFaces = extents.Select((extent, axis) => 2 * (1 - 1 / cellsAlong[axis]) * places / extent).Sum();
            var around = PerSeparatorPlace * innerFaces;
            var longest = Array.IndexOf(extents, extents.Max());
            var isLeaf = extents[longest] <= LeafExtent;
            var pivots = isLeaf ? PerPlace * places : PerSeparatorPlace * places / extents[longest];
            numbers += Product(cellsAlong) * pivots * (pivots / 2 + around);
            largestFront = Math.Max(largestFront, Math.Pow(pivots + around, 2));
            if (isLeaf)
                return numbers + largestFront;
            var separatorThickness = PerSeparatorPlace / PerPlace;
            extents[longest] = Math.Max(1, extents[longest] - separatorThickness) / 2;
            cellsAlong[longest] *= 2;
        }
    }

    private static double Product(double[] factors) => factors.Aggregate((a, b) => a * b);
}
