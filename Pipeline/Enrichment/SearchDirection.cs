namespace CemFunctional;

/// <summary>A direction p of conjugate gradients, with its image Ap, a(p,p) and r·p.</summary>
internal sealed record SearchDirection(Field Vector, Field Image, double SquaredEnergy, double Slope)
{
    // As a share of Σ diag(A)·p²: the negative energy that round-off cannot explain.
    private const double ClearlyNegative = -1e-10;

    /// <summary>The α for which u − αp has the least energy error.</summary>
    public double Length => SquaredEnergy > 0 ? Slope / SquaredEnergy : 0;

    /// <summary>‖αp‖_a, by whose square the squared error falls.</summary>
    public double Gain => SquaredEnergy > 0 ? Math.Abs(Slope) / Math.Sqrt(SquaredEnergy) : 0;

    /// <summary>Makes a preconditioned residual z a-orthogonal to a space and to the previous direction.</summary>
    /// <exception cref="CemException">The penalty is too weak, or the figures are beyond double precision.</exception>
    public static SearchDirection Of(Solution solution, Field z, GalerkinSpace deflation, SearchDirection? previous)
    {
        var fine = solution.Snapshots;
        var form = fine.Form;

        // With r in the load, at the scale of Az, this also corrects what round-off has left of r on the space.
        var imageOfZ = form.Apply(z.OnWhole());
        var ofZ = form.Dots(z, imageOfZ, solution.Residual);
        var scale = ofZ[1] == 0 ? 0 : ofZ[0] / ofZ[1];
        var unresolved = form.Combined(imageOfZ, -scale, solution.Residual);
        var p = form.Combined(z, -1, deflation.Span.Riesz(unresolved));
        if (previous is not null)
            p = form.Combined(p, -form.Dots(p, previous.Image)[0] / previous.SquaredEnergy, previous.Vector);
        p = fine.Datum.Centred(p);

        var image = form.Apply(p);
        var products = form.Dots(p, image, solution.Residual);
        if (products[0] < 0 && products[0] < ClearlyNegative * form.DiagonalSquare(p))
            throw form.NotCoercive();
        var direction = new SearchDirection(p, image, SquaredEnergy: products[0], Slope: products[1]);
        DoubleRange.RequireFinite(direction.SquaredEnergy);
        DoubleRange.Require(solution, direction.Gain);
        return direction;
    }

    /// <summary>Each block's part of the squared gain, shared among its corners.</summary>
    public ImmutableArray<double> ByNode()
    {
        var coarse = Vector.Support.Coarse;
        var squares = new double[coarse.Nodes.Length];
        foreach (var block in coarse.Blocks)
        {
            var part = Length * Length * Math.Abs(Vectors.Dot(Vector.On(block), Image.On(block)));
            foreach (var corner in coarse.Corners)
                squares[coarse.NodeNumber(block.Plus(corner))] += part / coarse.Corners.Count;
        }
        return [.. squares.Select(Math.Sqrt)];
    }
}
