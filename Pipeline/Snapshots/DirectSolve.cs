namespace CemFunctional;

/// <summary>Au = b by a sparse Cholesky factor and iterative refinement.</summary>
/// <remarks>Each pass gains the digits that the contrast leaves.</remarks>
internal static class DirectSolve
{
    // Enough for a contrast that leaves a fraction of a digit a pass.
    private const int MostPasses = 100;

    // A pass that leaves more than this share of the squared error has met round-off.
    private const double SlowestProgress = 0.9;

    // Relative errors: the one that no further pass could lower, and the largest that a reference may have.
    private const double RoundOff = 1e-13, LargestError = 1e-6;

    /// <exception cref="CemException">The form is not coercive, or the contrast is beyond double precision.</exception>
    public static Solution Of(SnapshotSpace snapshots)
    {
        var form = snapshots.Form;
        var whole = form.Coarse.Whole;
        var done = form.Resources.Start("reference", 1);
        var factor = LatticeFactor.Of(form.Coarse.Lattice, PatchMatrix.Pieces(form, whole.Box, Cut.Dirichlet), form.Workers);
        if (!factor.IsDefinite)
            throw form.NotCoercive();

        Field InverseOfA(Field load)
        {
            var solved = load.CopyOn(whole);
            factor.Solve(new(solved.Values, 1), form.Workers);
            return form.Fine.Layout.ToField(form.Fine.Regions.Centre(form.Fine.Layout.ToVector(solved)));
        }

        var solution = Solution.Of(snapshots, Field.Zero(form.Coarse));
        var squaredError = double.PositiveInfinity;
        bool IsWithin(double relativeError) => Math.Sqrt(squaredError) <= relativeError * solution.Energy;
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var correction = InverseOfA(solution.Residual);
            var earlier = squaredError;
            squaredError = Math.Abs(correction.Dot(solution.Residual));
            if (squaredError > SlowestProgress * earlier)
                break;
            solution = solution.Improved(correction);
            if (IsWithin(RoundOff))
                break;
        }
        done();
        return IsWithin(LargestError) ? solution : throw Form.BeyondPrecision();
    }

    /// <summary>The inverse of stiffness·A + α·M, from one factor. M leaves it no null vector.</summary>
    public static Func<Field, Field> Shifted(Form form, MassForm mass, double alpha, double stiffness)
    {
        mass.RequireFit(form, alpha, stiffness);
        var whole = form.Coarse.Whole;
        var factor = ShiftedFactor(form, whole, Cut.Dirichlet, mass.On, alpha, stiffness);
        return load =>
        {
            ThrowIfNull(load);
            var solved = load.CopyOn(whole);
            factor.Solve(new(solved.Values, 1), form.Workers);
            return solved;
        };
    }

    /// <summary>The factor of stiffness·A + α·M on a patch, for a definite M on each block.</summary>
    public static LatticeFactor ShiftedFactor(
        Form form, CoarsePatch patch, Cut cut, Func<GridIndex, Stencil> mass, double alpha, double stiffness)
    {
        Piece WithMass(Piece piece) => new(piece.Place, piece.Nodes,
        [
            new(mass(piece.Place), alpha, piece.Nodes.Low, piece.Nodes.Low),
            .. piece.Terms.Select(term => term with { Factor = stiffness * term.Factor }),
        ]);
        var pieces = Array.ConvertAll(PatchMatrix.Pieces(form, patch.Box, cut), WithMass);
        var factor = LatticeFactor.Of(form.Coarse.Lattice, pieces, form.Workers);
        return factor.IsDefinite ? factor : throw form.NotCoercive();
    }
}
