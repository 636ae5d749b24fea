namespace CemFunctional;

/// <summary>Au = b by a sparse factor and iterative refinement.</summary>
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
        var inverse = form.Fine.IsSymmetric
            ? Inverse(form, whole, PatchMatrix.Pieces(form, whole.Box, Cut.Dirichlet))
            : form.Convected.Solve;
        Field InverseOfA(Field load) =>
            form.Fine.Layout.ToField(form.Fine.Regions.Centre(form.Fine.Layout.ToVector(inverse(load))));

        var solution = Solution.Of(snapshots, Field.Zero(form.Coarse));
        var squaredError = double.PositiveInfinity;
        bool IsWithin(double relativeError) => Math.Sqrt(squaredError) <= relativeError * solution.Energy;
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var correction = InverseOfA(solution.Residual);
            var earlier = squaredError;

            // With convection, the residual is not the correction's image under A.
            squaredError = Math.Abs(correction.Dot(form.Fine.IsSymmetric ? solution.Residual : form.Apply(correction)));
            if (squaredError > SlowestProgress * earlier)
                break;
            solution = solution.Improved(correction);
            if (IsWithin(RoundOff))
                break;
        }
        done();
        return IsWithin(LargestError) ? solution : throw Form.BeyondPrecision();
    }

    /// <summary>The inverse of stiffness·A + α·M, from one factor.</summary>
    public static Func<Field, Field> Shifted(Form form, MassForm mass, double alpha, double stiffness)
    {
        mass.RequireFit(form, alpha, stiffness);
        var whole = form.Coarse.Whole;
        return Inverse(form, whole, ShiftedPieces(form, whole, Cut.Dirichlet, mass.On, alpha, stiffness));
    }

    /// <summary>The factor of stiffness·A + α·M on a patch, for a semi-definite M on each block.</summary>
    public static LatticeFactor ShiftedFactor(
        Form form, CoarsePatch patch, Cut cut, Func<GridIndex, Stencil> mass, double alpha, double stiffness) =>
        Factor(form, ShiftedPieces(form, patch, cut, mass, alpha, stiffness));

    /// <summary>The inverse of a matrix on a patch. The load must sum to zero wherever the matrix has a null vector.</summary>
    public static Func<Field, Field> Inverse(Form form, CoarsePatch patch, Piece[] pieces)
    {
        var factor = Factor(form, pieces);
        return load =>
        {
            ThrowIfNull(load);
            var solved = load.CopyOn(patch);
            factor.Solve(new(solved.Values, 1), form.Workers);
            return solved;
        };
    }

    private static LatticeFactor Factor(Form form, Piece[] pieces)
    {
        var factor = LatticeFactor.Of(form.Coarse.Lattice, pieces, form.Workers);
        return factor.IsDefinite ? factor : throw form.NotCoercive();
    }

    // A floating region stays pinned only if α·M does not touch it.
    private static Piece[] ShiftedPieces(
        Form form, CoarsePatch patch, Cut cut, Func<GridIndex, Stencil> mass, double alpha, double stiffness)
    {
        var pieces = PatchMatrix.Pieces(form, patch.Box, cut);
        var withMass = pieces
            .SelectMany(piece => piece.NullVectors.Where((_, unknown) => alpha * mass(piece.Place).Diagonal[unknown] > 0))
            .ToHashSet();
        StencilTerm[] Terms(Piece piece) =>
        [
            new(mass(piece.Place), alpha, piece.Nodes.Low, piece.Nodes.Low),
            .. piece.Terms.Select(term => term with { Factor = stiffness * term.Factor }),
        ];

        // Without A, an unknown without mass has no equation.
        int[] Pins(Piece piece) => stiffness > 0
            ? Array.FindAll(piece.Pins, pin => !withMass.Contains(piece.NullVectors[pin]))
            : [.. Enumerable.Range(0, piece.Nodes.Count).Where(unknown => mass(piece.Place).Diagonal[unknown] == 0)];
        return Array.ConvertAll(pieces, piece => new Piece(piece.Place, piece.Nodes, Terms(piece)) { Pins = Pins(piece) });
    }
}
