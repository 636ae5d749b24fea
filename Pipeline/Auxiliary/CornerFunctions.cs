namespace CemFunctional;

/// <summary>The functions of a block's corners in the two built-in partitions of unity.</summary>
internal static class CornerFunctions
{
    /// <summary>The multilinear hats.</summary>
    public static double[][] Hats(CoarseGrid coarse, Block block)
    {
        var planes = new Box(block.Cells.Low, block.Cells.Low.Plus(block.Shape));
        double[] Hat(GridIndex corner) => CellValues.Of(block.Shape, planes, default, [], (axis, plane) =>
        {
            var t = Fraction(coarse, block, axis, coarse.PlanePosition(axis, plane));
            return corner[axis] == 1 ? t : 1 - t;
        }).Values;
        return Array.ConvertAll(coarse.Corners.ToArray(), Hat);
    }

    /// <summary>χ = hat − K⁻¹(K·hat), with the block's stiffness K held at zero on its faces.</summary>
    public static double[][] Harmonic(CoarseGrid coarse, Block block)
    {
        var functions = Hats(coarse, block);
        var corrections = Array.ConvertAll(functions[..^1], hat => block.Stiffness.Apply(hat));
        LatticeFactor.SolveOnce(block.Stiffness, HeldUnknowns(coarse, block), [.. corrections]);
        for (var corner = 0; corner < corrections.Length; corner++)
        {
            Vectors.AddMultiple(functions[corner], -1, corrections[corner]);
            // The last function makes up the sum, which round-off in the solves would spoil.
            Vectors.AddMultiple(functions[^1], 1, corrections[corner]);
        }
        return functions;
    }

    /// <summary>The hats' Σᵢκ(∂χᵢ/∂x)² along one axis, at each cell's centre, times the cell's volume.</summary>
    /// <remarks>The sum is 2/H² along x, times t² + (1 − t)² along each other axis.</remarks>
    public static CellValues HatWeight(CoarseGrid coarse, Block block, int axis) => block.Weighted(axis, (along, cell) =>
    {
        var width = block.Width(along, cell);
        if (along >= coarse.Grid.Dimension)
            return width;
        if (along == axis)
            return width * (2 / Math.Pow(coarse.Width(along, block.Place[along]), 2));
        var edges = coarse.Grid.Edges((Axis)along);
        var t = (Fraction(coarse, block, along, edges[cell]) + Fraction(coarse, block, along, edges[cell + 1])) / 2;
        return width * (t * t + (1 - t) * (1 - t));
    });

    // t: how far through the block a position lies.
    private static double Fraction(CoarseGrid coarse, Block block, int axis, double position) =>
        (position - coarse.Edge(axis, block.Place[axis])) / coarse.Width(axis, block.Place[axis]);

    // Those on the block's faces, and one of each part that reaches no face.
    private static int[] HeldUnknowns(CoarseGrid coarse, Block block)
    {
        var all = Box.Of(block.Shape);
        var inside = coarse.Grid.Dimension == 3 ? all.Grown(-1) : all.Grown(-1).Between(2, 0, 1);
        int[] onFaces = [.. Enumerable.Range(0, all.Count).Where(unknown => !inside.Holds(all[unknown]))];
        var parts = block.Parts;
        var enclosedParts = Enumerable.Range(0, parts.Count).Except(onFaces.Select(unknown => parts[unknown]));
        return [.. onFaces, .. enclosedParts.Select(part => parts.Heaviest[part].Unknown)];
    }
}
