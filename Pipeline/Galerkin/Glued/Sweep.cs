namespace CemFunctional;

/// <summary>A symmetric, positive approximation of A⁻¹ in which nothing is larger than a block.</summary>
/// <remarks>
/// Each line works on the residual that is left: half a solve among each node's copies; on the continuous functions, every block
/// in colours, the coarse space, and the colours backwards; and the copies again.
/// </remarks>
internal sealed class Sweep
{
    // The solves among neighbouring nodes' copies are made at once, so whole ones could overshoot.
    private const double Damping = 0.5;

    private readonly GluedSpan span;
    private readonly Gluing gluing;
    private readonly ClassInverse amongCopies;
    private readonly BlockSolves blocks;

    /// <exception cref="CemException">The penalty is too weak, or the contrast is beyond double precision.</exception>
    public Sweep(GluedSpan span)
    {
        this.span = span;
        gluing = span.Gluing;
        amongCopies = gluing.AmongCopies(tie => tie.InForm, withFreeMatrix: true);
        if (!amongCopies.IsDefinite)
            throw Form.NotCoercive();
        blocks = new(gluing);
    }

    private Form Form => gluing.Form;

    private int BlockCount => Form.Coarse.Blocks.Length;

    /// <summary>The sweep of each load. They go side by side, and share every read of a factor.</summary>
    public Field[] Of(Field[] given)
    {
        var loads = Array.ConvertAll(given, load => load.OnWhole());
        using var left = gluing.Spares.Borrow(loads.Length);
        var sweeps = Array.ConvertAll(loads, _ => Field.Build(Form.Coarse.Whole, Form.Workers, (_, _) => { }));
        for (var n = 0; n < loads.Length; n++)
            amongCopies.AddProduct(sweeps[n].Values, Damping, loads[n].Values);

        WriteWhatIsLeft(loads, sweeps, left.Vectors);
        AddContinuous(sweeps, left.Vectors);

        WriteWhatIsLeft(loads, sweeps, left.Vectors);
        for (var n = 0; n < loads.Length; n++)
            amongCopies.AddProduct(sweeps[n].Values, -Damping, left.Vectors[n]);
        return sweeps;
    }

    // A·x − load, for each pair.
    private void WriteWhatIsLeft(Field[] loads, Field[] x, double[][] left) => Form.Workers.For(BlockCount, number =>
    {
        var place = Form.Coarse.Blocks[number];
        for (var n = 0; n < loads.Length; n++)
        {
            var own = gluing[number].Of(left[n]).AsSpan();
            own.Clear();
            Form.Apply(place, x[n], null, own);
            Vectors.AddMultiple(own, -1, gluing[number].Of(loads[n].Values));
        }
    });

    // Subtracts C·(the continuous solves)·Cᵀ of each residual, which is used up.
    private void AddContinuous(Field[] sweeps, double[][] residuals)
    {
        using var kept = gluing.Spares.Borrow(sweeps.Length);
        foreach (var residual in residuals)
            gluing.Copies.Sum(residual, Form.Workers);
        blocks.Forward(residuals, kept.Vectors);
        foreach (var residual in residuals)
        {
            var coarse = span.Solve(span.TestedAtLeaders(residual));
            span.Combination(coarse.Coefficients, into: residual);
        }
        var corrections = residuals;
        blocks.Backward(corrections, kept.Vectors);
        Form.Workers.For(BlockCount, number =>
        {
            var block = gluing[number];
            using var temporary = Store.Temporary();
            var own = temporary.Unset(block.Count);
            for (var n = 0; n < sweeps.Length; n++)
            {
                Vectors.Gather(own, corrections[n], block.Leaders);
                Vectors.AddMultiple(block.Of(sweeps[n].Values), -1, own);
            }
        });
    }
}
