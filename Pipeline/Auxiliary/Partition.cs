namespace CemFunctional;

/// <summary>The partition of unity: a function χᵢ for each coarse node, which lives on the blocks that touch it.</summary>
/// <remarks>It gives the weight κ̃ = Σᵢ∇χᵢ·κ∇χᵢ of the auxiliary modes, blends the bases, and splits the residual.</remarks>
public sealed record Partition
{
    // How far from one a user's functions may sum: round-off, with room for a long formula.
    private const double SumTolerance = 1e-10;

    // Other functions than the hats may be flat on a cell. This share of the hats' weight keeps s definite there.
    private const double TraceOfHats = 1e-12;

    private readonly Recipe recipe;
    private readonly Func<CoarseGrid, Block, double[][]> onBlock;
    private readonly Func<CoarseGrid, Block, double[][], double[]> weigh;

    private Partition(
        Recipe recipe, Func<CoarseGrid, Block, double[][]> onBlock, Func<CoarseGrid, Block, double[][], double[]>? weigh = null)
    {
        this.recipe = recipe;
        this.onBlock = onBlock;
        this.weigh = weigh ?? WeightFromValues;
    }

    /// <summary>The multilinear hats.</summary>
    public static Partition Hats { get; } =
        new("hats", CornerFunctions.Hats, (coarse, block, _) => WeightOfHats(coarse, block)) { SpansLongRange = true };

    /// <summary>The multiscale functions: equal to the hats on the blocks' faces, with ∇·(κ∇χ) = 0 inside.</summary>
    public static Partition Harmonic { get; } = new("harmonic functions", CornerFunctions.Harmonic) { IsHarmonic = true };

    /// <summary>What a saved space keeps of it.</summary>
    internal bool IsHarmonic { get; private init; }

    /// <inheritdoc cref="AuxiliarySpace.SpansLongRange"/>
    internal bool SpansLongRange { get; private init; }

    /// <summary>
    /// Any χ(node, point). It is sampled at the fine nodes of the blocks that touch the node, from several threads.
    /// </summary>
    /// <remarks>The auxiliary stage throws <see cref="CemException"/> if the functions do not sum to one.</remarks>
    public static Partition From(Func<GridIndex, Point, double> function)
    {
        ThrowIfNull(function);
        return new(new("custom partition", function), (coarse, block) => Sampled(function, coarse, block));
    }

    /// <summary>The same functions with another weight κ̃, such as <c>(kappa, size) => 24 * kappa / (size * size)</c>.</summary>
    /// <param name="weight">
    /// Gives κ̃ in a cell from the mean of its components of κ, and from H, the longest edge of its block. The eigenvalues are
    /// inversely proportional to it, so a threshold for the modes must follow.
    /// </param>
    /// <remarks>The auxiliary stage throws <see cref="CemException"/> if a weight is not positive and finite.</remarks>
    public Partition WithWeight(Func<double, double, double> weight)
    {
        ThrowIfNull(weight);
        return new(new($"{this}, custom weight", this, weight), onBlock, (coarse, block, _) => WeightFrom(weight, coarse, block));
    }

    /// <summary>Whether both were made in the same way, from equal parts.</summary>
    public bool Equals(Partition? other) => recipe == other?.recipe;

    /// <inheritdoc/>
    public override int GetHashCode() => recipe.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => recipe.Description;

    /// <summary>The values on a block of the functions of its corners.</summary>
    internal double[][] On(CoarseGrid coarse, Block block) => onBlock(coarse, block);

    /// <summary>S, the matrix of s(v,w) = ∫κ̃vw on a block, with κ̃ = Σᵢ∇χᵢ·κ∇χᵢ taken at each cell's centre.</summary>
    internal Stencil WeightedMass(CoarseGrid coarse, Block block, double[][] functions) =>
        block.Mass(Weights(coarse, block, functions));

    /// <summary>∫κ̃ over each cell.</summary>
    internal CellValues Weights(CoarseGrid coarse, Block block, double[][] functions)
    {
        var weights = weigh(coarse, block, functions);
        block.AddLinkWeights(weights);
        return new(block.Shape, weights);
    }

    // ∫κ̃ over each cell, from the hats' exact gradients.
    private static double[] WeightOfHats(CoarseGrid coarse, Block block)
    {
        var weights = new double[block.Unknowns.Count];
        for (var axis = 0; axis < coarse.Grid.Dimension; axis++)
            Vectors.AddMultiple(weights, 1, CornerFunctions.HatWeight(coarse, block, axis).Values);
        return weights;
    }

    // The same from any functions' differences.
    private static double[] WeightFromValues(CoarseGrid coarse, Block block, double[][] functions)
    {
        var weights = WeightOfHats(coarse, block);
        Vectors.Scale(weights, TraceOfHats);
        for (var axis = 0; axis < coarse.Grid.Dimension; axis++)
        {
            var conductances = block.Conductances(axis).Values;
            foreach (var function in functions)
            {
                var squaredRises = Array.ConvertAll(block.Rises(function, axis).Values, rise => rise * rise);
                Vectors.AddProduct(weights, conductances, squaredRises);
            }
        }
        return weights;
    }

    private static double[] WeightFrom(Func<double, double, double> weight, CoarseGrid coarse, Block block)
    {
        var axes = Enumerable.Range(0, coarse.Grid.Dimension);
        var size = axes.Max(axis => coarse.Width(axis, block.Place[axis]));
        double[][] components = [.. axes.Select(axis => block.Weighted(axis, (_, _) => 1).Values)];
        var weights = block.Integrals().Values;
        foreach (var cell in block.Cells)
        {
            var number = block.FirstUnknown(cell);
            var kappa = components.Average(component => component[number]);
            var given = kappa > 0 ? weight(kappa, size) : 0;
            CemException.Require(kappa == 0 || given is > 0 and < double.PositiveInfinity, "weight",
                $"The weight is {given} for κ = {kappa} and H = {size}. Make it positive and finite.");
            weights[number] *= given;
        }

        return weights;
    }

    private static double[][] Sampled(Func<GridIndex, Point, double> function, CoarseGrid coarse, Block block)
    {
        Point[] points = [.. Enumerable.Range(0, block.Unknowns.Count).Select(unknown => coarse.Position(block.Place, unknown))];
        double[] OfCorner(GridIndex corner) => Array.ConvertAll(points, point => function(block.Place.Plus(corner), point));
        var values = Array.ConvertAll(coarse.Corners.ToArray(), OfCorner);
        for (var unknown = 0; unknown < points.Length; unknown++)
        {
            var sum = values.Sum(own => own[unknown]);
            CemException.Require(Math.Abs(sum - 1) < SumTolerance, "partition",
                $"The functions of block {block.Place}'s corners sum to {sum} at {points[unknown]}. Make them sum to one.");
        }
        return values;
    }
}
