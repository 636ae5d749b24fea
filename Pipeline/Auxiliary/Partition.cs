namespace CemFunctional;

/// <summary>The partition of unity: a function χᵢ for each coarse node, which lives on the blocks that touch it.</summary>
/// <remarks>It gives the weight κ̃ = Σᵢ∇χᵢ·κ∇χᵢ of the auxiliary modes, blends the bases, and splits the residual.</remarks>
public sealed record Partition
{
    private readonly string description;
    private readonly Func<CoarseGrid, Block, double[][]> onBlock;

    private Partition(string description, Func<CoarseGrid, Block, double[][]> onBlock) =>
        (this.description, this.onBlock) = (description, onBlock);

    /// <summary>The multilinear hats.</summary>
    public static Partition Hats { get; } = new("hats", HatsOn);

    /// <summary>The multiscale functions: equal to the hats on the blocks' faces, with ∇·(κ∇χ) = 0 inside.</summary>
    public static Partition Harmonic { get; } = new("harmonic functions", HarmonicOn);

    /// <summary>
    /// Any χ(node, point). It is sampled at the fine nodes of the blocks that touch the node, from several threads.
    /// </summary>
    /// <remarks>The auxiliary stage throws <see cref="CemException"/> if the functions do not sum to one.</remarks>
    public static Partition From(Func<GridIndex, Point, double> function) => new("custom partition", (coarse, block) =>
    {
        Point[] points = [.. Enumerable.Range(0, block.Nodes.Count).Select(node => coarse.FinePosition(block.Place, node))];
        var values = Array.ConvertAll(coarse.Corners.ToArray(),
            corner => Array.ConvertAll(points, point => function(block.Place.Plus(corner), point)));
        for (var node = 0; node < points.Length; node++)
        {
            var sum = values.Sum(own => own[node]);
            CemException.Require(Math.Abs(sum - 1) < 1e-10, "partition",
                $"The functions of block {block.Place}'s corners sum to {sum} at {points[node]}. Make them sum to one.");
        }
        return values;
    });

    /// <inheritdoc/>
    public override string ToString() => description;

    /// <summary>The nodal values on a block of the functions of its corners.</summary>
    internal double[][] On(CoarseGrid coarse, Block block) => onBlock(coarse, block);

    /// <summary>∫κ̃ over each cell, with κ̃ taken at the cell's centre.</summary>
    internal CellValues Weight(CoarseGrid coarse, Block block, double[][] functions)
    {
        var weight = new CellValues(block.Shape, new double[block.Nodes.Count]);
        for (var axis = 0; axis < coarse.Grid.Dimension; axis++)
        {
            // Other functions may be flat on a cell; a trace of the hats' weight keeps s definite there.
            Vectors.AddMultiple(weight.Values, this == Hats ? 1 : 1e-12, HatWeight(coarse, block, axis).Values);
            foreach (var function in this == Hats ? [] : functions)
            {
                var conductance = block.Weighted(
                    axis, (along, cell) => Math.Pow(block.Width(along, cell), along == axis ? -1 : 1));
                var squares = Array.ConvertAll(CellValues.Rises(function, block.Shape, axis).Values, rise => rise * rise);
                Vectors.AddProduct(weight.Values, conductance.Values, squares);
            }
        }
        return weight;
    }

    // For hats, Σᵢ(∂χᵢ/∂x)² is 2/H² along x times t² + (1 − t)² along each other axis.
    private static CellValues HatWeight(CoarseGrid coarse, Block block, int axis) => block.Weighted(axis, (along, cell) =>
    {
        var size = coarse.Edge(along, block.Place[along] + 1) - coarse.Edge(along, block.Place[along]);
        var t = (Fraction(coarse, block, along, cell) + Fraction(coarse, block, along, cell + 1)) / 2;
        return block.Width(along, cell)
            * (along == axis ? 2 / (size * size) : along < coarse.Grid.Dimension ? t * t + (1 - t) * (1 - t) : 1);
    });

    // How far through the block a cell edge lies.
    private static double Fraction(CoarseGrid coarse, Block block, int axis, int edge)
    {
        var edges = coarse.Grid.Edges((Axis)axis);
        return (edges[edge] - edges[block.Cells.Low[axis]]) / (edges[block.Cells.High[axis]] - edges[block.Cells.Low[axis]]);
    }

    private static double[][] HatsOn(CoarseGrid coarse, Block block) => Array.ConvertAll(coarse.Corners.ToArray(), corner =>
        CellValues.Of(block.Shape, new(block.Cells.Low, block.Cells.Low.Plus(block.Shape)), default, [], (axis, edge) =>
            corner[axis] == 1 ? Fraction(coarse, block, axis, edge) : 1 - Fraction(coarse, block, axis, edge)).Values);

    private static double[][] HarmonicOn(CoarseGrid coarse, Block block)
    {
        var (hats, parts, nodes) = (HatsOn(coarse, block), block.Parts, Box.Of(block.Shape));
        var inside = coarse.Grid.Dimension == 3 ? nodes.Grown(-1) : nodes.Grown(-1).Between(2, 0, 1);
        int[] onFaces = [.. Enumerable.Range(0, nodes.Count).Where(node => !inside.Holds(nodes[node]))];
        var enclosed = Enumerable.Range(0, parts.Count).Except(onFaces.Select(node => parts[node]));
        Piece piece = new(default, nodes, [new(block.Stiffness, 1, default, default)])
        {
            Pins = [.. onFaces, .. enclosed.Select(part => parts.Heaviest[part].Node)],
        };
        using var scratch = Arena.Scratch();
        var factor = new LatticeFactor(block.Shape, [piece], scratch.Arena, null, new(1));
        foreach (var function in hats[..^1])
        {
            var correction = block.Stiffness.Apply(function);
            factor.Solve(new(correction, 1), new(1));
            Vectors.AddMultiple(function, -1, correction);
            // The last function makes up the sum, which round-off in the solves would spoil.
            Vectors.AddMultiple(hats[^1], 1, correction);
        }
        return hats;
    }
}
