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

    // A panel of loads costs about as much as four alone.
    private const int Lanes = 8, FewestInLanes = 4;

    private readonly GluedSpan span;
    private readonly Gluing gluing;
    private readonly ClassInverse amongCopies;
    private readonly BlockSolves blocks;

    /// <exception cref="CemException">The penalty is too weak, or the contrast is beyond double precision.</exception>
    public Sweep(GluedSpan span)
    {
        this.span = span;
        gluing = span.Gluing;
        amongCopies = gluing.AmongCopies(jump => jump.InForm, withFreeMatrix: true);
        if (!amongCopies.IsDefinite)
            throw Form.NotCoercive();
        blocks = new(gluing);
    }

    private Form Form => gluing.Form;

    private int BlockCount => Form.Coarse.Blocks.Length;

    /// <summary>The sweep of each load. Enough of them go side by side, and share every read of a matrix.</summary>
    public Field[] Of(Field[] loads)
    {
        var sweeps = new List<Field>();
        foreach (var group in loads.Chunk(Lanes))
            sweeps.AddRange(group.Length < FewestInLanes ? Array.ConvertAll(group, Alone) : InLanes(group));
        return [.. sweeps];
    }

    private Field Alone(Field load)
    {
        var sweep = Field.Build(Form.Coarse.Whole, Form.Workers, (_, _) => { });
        AddSweep(new(sweep.Values, 1), new(load.OnWhole().Values, 1));
        return sweep;
    }

    private Field[] InLanes(Field[] loads)
    {
        using var spares = gluing.Spares.Borrow(2, Lanes);
        var packedLoads = spares[0];
        var packedSweeps = spares[1];
        Form.Workers.For(BlockCount, n =>
        {
            gluing[n].Of(packedSweeps).Values.Clear();
            gluing[n].Of(packedLoads).Values.Clear();
            for (var lane = 0; lane < loads.Length; lane++)
                gluing[n].Of(packedLoads).Set(lane, loads[lane].On(Form.Coarse.Blocks[n]));
        });
        AddSweep(packedSweeps, packedLoads);
        var sweeps = Array.ConvertAll(loads, _ => new Field(Form.Coarse.Whole, Vectors.Unset(Form.Coarse.Whole.Dofs)));
        Form.Workers.For(BlockCount, n =>
        {
            for (var lane = 0; lane < loads.Length; lane++)
                gluing[n].Of(packedSweeps).Get(lane, gluing[n].Of(sweeps[lane].Values));
        });
        return sweeps;
    }

    // z starts as zero.
    private void AddSweep(Bundle z, Bundle load)
    {
        using var spares = gluing.Spares.Borrow(2, z.Width);
        if (gluing.Copies.Count == 0)
        {
            Form.Workers.For(BlockCount, n => gluing[n].Of(load).Values.CopyTo(gluing[n].Of(z).Values));
            SolveContinuous(z, kept: spares[1]);
            return;
        }
        var left = spares[0];
        amongCopies.AddProduct(z, Damping, load);

        WriteResidual(left, z, load);
        SolveContinuous(left, kept: spares[1]);
        SubtractAtLeaders(z, left);

        WriteResidual(left, z, load);
        amongCopies.AddProduct(z, -Damping, left);
    }

    // Az − load.
    private void WriteResidual(Bundle residual, Bundle z, Bundle load) => Form.Workers.For(BlockCount, n =>
    {
        var block = gluing[n];
        var own = block.Of(residual);
        own.Values.Clear();
        block.Free.Stencil.Apply(own, 1, block.Of(z));
        foreach (var face in Form.Faces(Form.Coarse.Blocks[n]))
        {
            if (face.Other is { } other)
                face.ApplyAcross(block.Of(z), z.Panel.Slice(other.Start, other.Unknowns.Count), own);
        }
        Vectors.AddMultiple(own.Values, -1, block.Of(load).Values);
    });

    // Replaces loads by their solutions among the continuous functions, given at the leaders.
    private void SolveContinuous(Bundle values, Bundle kept)
    {
        gluing.Copies.Sum(values, Form.Workers);
        blocks.Forward(values, kept);
        span.SolveInPlace(values);
        blocks.Backward(values, kept);
    }

    // z −= C·x.
    private void SubtractAtLeaders(Bundle z, Bundle x) => Form.Workers.For(BlockCount, n =>
    {
        using var temporary = Store.Temporary();
        var own = new Panel(temporary.Unset(gluing[n].Count * z.Width), z.Width);
        own.Pick(x.Panel, gluing[n].Leaders, clearsSource: false);
        Vectors.AddMultiple(gluing[n].Of(z).Values, -1, own.Values);
    });
}
