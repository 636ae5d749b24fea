namespace CemFunctional;

/// <summary>A unit drop in pressure across one block alone, with its other sides closed, solved directly.</summary>
/// <remarks>It takes the block's and the faces' own matrices, so that thousands of them share one fine system.</remarks>
internal sealed class BlockDrop
{
    // A solve whose relative energy error is above this has lost to round-off.
    private const double LargestError = 1e-5;

    private readonly Block block;
    private readonly Face inlet, outlet;

    public BlockDrop(Diffusion diffusion, Block block, int axis, Store store)
    {
        this.block = block;
        inlet = diffusion.FaceBetween(block, other: null, Sides.Of(axis, upper: false), store);
        outlet = diffusion.FaceBetween(block, other: null, Sides.Of(axis, upper: true), store);
    }

    /// <summary>Whether some connected part of the block reaches both faces.</summary>
    public bool Crosses => Array.Exists(inlet.Joins, join => Array.IndexOf(outlet.Joins, join) >= 0);

    /// <summary>Null where round-off leaves no trustworthy solution.</summary>
    public BlockEnergies? Solve()
    {
        using var scratch = Store.Temporary();
        var parts = block.Parts;
        bool Floats(int part) => !inlet.Joins.Contains((part, -1)) && !outlet.Joins.Contains((part, -1));
        int[] pins = [.. Enumerable.Range(0, parts.Count).Where(Floats).Select(part => parts.Heaviest[part].Unknown)];
        var matrix = block.Matrix.Plus([.. inlet.Terms, .. outlet.Terms], block.Unknowns.Low, scratch);
        return LatticeFactor.With(matrix, pins, factor => factor.IsDefinite ? Solve(factor) : null);
    }

    private BlockEnergies? Solve(LatticeFactor factor)
    {
        // The load of a unit pressure is the inlet's terms of the constant 1.
        var (u, ones) = (new double[block.Shape.Count], new double[block.Shape.Count]);
        Array.Fill(ones, 1);
        inlet.Apply([ones], [default], new(u, 1));
        factor.Solve(new(u, 1), new(Threads: 1));

        var (squaredEnergy, residual) = Evaluate(u);
        double[] error = [.. residual];
        factor.Solve(new(error, 1), new(Threads: 1));
        var squaredError = Math.Abs(Vectors.Dot(error, residual));
        if (!(squaredError <= LargestError * LargestError * squaredEnergy))
            return null;

        // The error is itself only computed, so it is charged twice over.
        var isChanged = Impose(u, inlet, 1) | Impose(u, outlet, 0);
        return new(squaredEnergy, squaredEnergy - 4 * squaredError, isChanged ? Evaluate(u).SquaredEnergy : squaredEnergy);
    }

    private static bool Impose(double[] u, Face face, double pressure)
    {
        var any = false;
        foreach (var (node, _) in face.Copies)
        {
            u[node] = pressure;
            any = true;
        }

        return any;
    }

    // E² = u·r − ∫Φ over the inlet, where the pressure is 1.
    private (double SquaredEnergy, double[] Residual) Evaluate(double[] u)
    {
        var residual = block.Matrix.Apply(u);
        outlet.Apply([u], [default], new(residual, 1));
        double[] belowInlet = [.. u];
        Vectors.Shift(belowInlet, -1);
        var onInlet = new double[u.Length];
        inlet.Apply([belowInlet], [default], new(onInlet, 1));
        var squaredEnergy = Vectors.Dot(u, residual) + Vectors.Dot(belowInlet, onInlet);
        Vectors.AddMultiple(residual, 1, onInlet);
        return (squaredEnergy, residual);
    }
}

/// <summary>E² of a computed solution; a value that the exact one's is not below; and E² once the jumps are removed.</summary>
internal sealed record BlockEnergies(double Computed, double Least, double Continuous);
