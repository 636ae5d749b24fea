namespace CemFunctional;

/// <summary>The lowest pairs of Aφ = λSφ on a patch with no flow across its edge: its Neumann eigenproblem.</summary>
internal static class PatchModes
{
    /// <exception cref="CemException">The penalty is too weak, or round-off keeps the search from converging.</exception>
    public static ImmutableArray<(double Eigenvalue, Field Mode)> Of(AuxiliarySpace auxiliary, CoarsePatch patch, int count)
    {
        var form = auxiliary.Snapshots.Form;
        var pencil = new PatchPencil(auxiliary, patch);
        var floating = new Regions(form, patch.Box, Cut.Neumann).FloatingConstants();
        double[][] constants = [.. floating.Take(count).Select(constant => constant.Values.ToArray())];
        var pairs = constants.Length == count
            ? LowestEigenpairs.OfNullVectors(pencil, constants)
            : LowestEigenpairs.Of(pencil, constants, (number, _) => number < count, form.Resources.Cancellation)
                ?? throw Form.BeyondPrecision();
        return [.. pairs.Values.Zip(pairs.Vectors, (eigenvalue, mode) => (eigenvalue, new Field(patch, mode)))];
    }

    private sealed class PatchPencil : IPencil
    {
        private readonly CoarsePatch patch;
        private readonly Stencil[] masses;
        private readonly double[] diagonal;
        private readonly LatticeFactor shifted;

        public PatchPencil(AuxiliarySpace auxiliary, CoarsePatch patch)
        {
            var form = auxiliary.Snapshots.Form;
            this.patch = patch;
            masses = [.. patch.Blocks.Select(block => auxiliary.WeightedMass(form[block]))];
            diagonal = [.. masses.SelectMany(mass => mass.Diagonal.ToArray())];

            // S is scaled to a block, so the lowest eigenvalues fall with the square of the patch's length in blocks.
            var shape = patch.Box.Shape;
            double length = Math.Max(shape.X, Math.Max(shape.Y, shape.Z));
            Shift = LowestEigenpairs.StencilShift / (length * length);
            Stencil MassOn(GridIndex block) => masses[patch.Box.Number(block)];
            shifted = DirectSolve.ShiftedFactor(form, patch, Cut.Neumann, MassOn, alpha: Shift, stiffness: 1);
        }

        public double Shift { get; }

        public ReadOnlySpan<double> MassDiagonal => diagonal;

        public void ApplyMass(Panel y, Panel x)
        {
            for (var n = 0; n < masses.Length; n++)
            {
                var (start, count) = patch.Range(patch.Box[n]);
                masses[n].Apply(y.Slice(start, count), 1, x.Slice(start, count));
            }
        }

        public void SolveShifted(Panel loads, Workers worker) => shifted.Solve(loads, worker);
    }
}
