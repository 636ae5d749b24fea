namespace CemFunctional;

/// <summary>
/// The GenEO eigenproblem Nφ = λ·(D·A_c·D)φ of each block. A small λ marks a function that has little energy on its own block,
/// and much once it is extended to the neighbours. No local solve can correct such an error.
/// </summary>
internal sealed class CoupledModes(double threshold) : IEigenproblem
{
    public (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(SnapshotSpace snapshots, Modes modes, Partition partition)
    {
        var form = snapshots.Form;
        var blocks = form.Coarse.Blocks;
        var gluing = form.Gluing;
        var pairs = form.Resources.Map("auxiliary", blocks.Length, n => Lowest(form, form[blocks[n]], gluing[n]));
        return (pairs, BlockModes.Spanning(form, pairs, partition));
    }

    public int ConstantOf(Form form, GridIndex block, int part) => Array.IndexOf(form.Gluing[block].FloatingParts, part);

    // The constants of the floating parts, and then the modes below the threshold.
    private Eigenpairs Lowest(Form form, Block block, GluedBlock glued) => LatticeFactor.With(glued.Neumann, glued.Pins, factor =>
    {
        if (!factor.IsDefinite)
            throw form.NotCoercive();
        using var temporary = Store.Temporary();
        var pencil = new Pencil(factor, glued.Held(temporary), [.. glued.Shares]);
        var constants = Array.ConvertAll(glued.FloatingParts, block.Parts.Constant);

        // The constant of a region that is sealed within the block is a null vector of both matrices.
        var deflated = Array.FindAll(constants, pencil.HasMass);
        bool Keeps(int number, double eigenvalue) => eigenvalue < threshold || number + constants.Length == deflated.Length;
        var (values, vectors, _, next) = LowestEigenpairs.Of(pencil, deflated, Keeps, form.Resources.Cancellation)
            ?? throw Form.BeyondPrecision();
        return new Eigenpairs(
            [.. new double[constants.Length], .. values[deflated.Length..]], [.. constants, .. vectors[deflated.Length..]], [],
                next);
    });

    private sealed class Pencil(LatticeFactor neumann, Stencil held, double[] shares) : IPencil
    {
        private readonly double[] diagonal = [.. held.Diagonal.ToArray().Select((entry, n) => shares[n] * entry * shares[n])];

        public double Shift => 0;

        // The eigenvalues crowd at 1, and those that matter are far below.
        public int? RoughIterations => 3;

        public ReadOnlySpan<double> MassDiagonal => diagonal;

        public bool HasMass(double[] vector)
        {
            var image = new double[vector.Length];
            ApplyMass(new(image, 1), new(vector, 1));
            return Vectors.Dot(image, vector) > 0;
        }

        public void ApplyMass(Panel y, Panel x)
        {
            using var panels = new Panels(x.Rows, x.Width);
            Panel shared = panels.Zero(), image = panels.Zero();
            shared.AddScaledRows(shares, x);
            held.Apply(image, 1, shared);
            y.AddScaledRows(shares, image);
        }

        public void SolveShifted(Panel loads, Workers worker) => neumann.Solve(loads, worker);
    }
}
