namespace CemFunctional;

/// <summary>
/// A direction p of conjugate gradients at the nodes, with a(p,p), r·p, and the residual r that it was found for.
/// </summary>
internal sealed record SearchDirection(double[] Vector, double SquaredEnergy, double Slope, double[] Residual)
{
    // As a share of Σ diag(A)·p²: the negative energy that round-off cannot explain.
    private const double ClearlyNegative = -1e-10;

    /// <summary>The α for which u − αp has the least energy error.</summary>
    public double Length => SquaredEnergy > 0 ? Slope / SquaredEnergy : 0;

    /// <summary>‖αp‖_a, by whose square the squared error falls.</summary>
    public double Gain => SquaredEnergy > 0 ? Math.Abs(Slope) / Math.Sqrt(SquaredEnergy) : 0;

    /// <summary>Makes a preconditioned residual z a-orthogonal to a space and to the previous direction, in place.</summary>
    /// <exception cref="CemException">The penalty is too weak, or the figures are beyond double precision.</exception>
    public static SearchDirection Of(Solution solution, double[] z, GalerkinSpace deflation, SearchDirection? previous)
    {
        var fine = solution.Fine;
        var nodes = fine.Nodes;
        var residual = solution.ResidualValues;
        if (deflation.FunctionCount > 0)
            Deflate(z, solution, deflation);

        // Polak and Ribière's β, as the previous direction's image is a multiple of the change in r.
        double Product(double[] load, Range run) => Vectors.Dot(z.AsSpan(run), load.AsSpan(run));
        var beta = previous is null
            ? 0 : nodes.Sum(run => Product(residual, run) - Product(previous.Residual, run)) / previous.Slope;
        var slope = nodes.Sum(run =>
        {
            if (previous is not null)
                Vectors.AddMultiple(z.AsSpan(run), beta, previous.Vector.AsSpan(run));
            return Product(residual, run);
        });
        var p = fine.Regions.Centre(z);
        var direction = new SearchDirection(p, fine.SquaredEnergy(p), slope, residual);
        if (direction.SquaredEnergy < 0 && direction.SquaredEnergy < ClearlyNegative * Math.Pow(fine.DiagonalNorm(p), 2))
            throw solution.Snapshots.Form.NotCoercive();
        DoubleRange.RequireFinite(direction.SquaredEnergy);
        DoubleRange.Require(solution, direction.Gain);
        return direction;
    }

    // With r in the load, at the scale of Az, this also corrects what round-off has left of r on the space.
    private static void Deflate(double[] z, Solution solution, GalerkinSpace space)
    {
        var fine = solution.Fine;
        var load = fine.Apply(z);
        var slope = fine.Nodes.Dot(z, solution.ResidualValues);
        fine.Nodes.Combined(load, slope == 0 ? 0 : -fine.Nodes.Dot(z, load) / slope, solution.ResidualValues, into: load);
        fine.Nodes.Combined(z, -1, fine.Layout.ToVector(space.Span.Riesz(fine.Layout.ToField(load))), into: z);
    }
}
