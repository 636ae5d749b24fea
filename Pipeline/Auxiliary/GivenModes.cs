namespace CemFunctional;

/// <summary>Modes that stand for a user's constraints: φ = S⁻¹c for each load c, so that s(φ,v) = c(v).</summary>
internal sealed record GivenModes(string Name, Func<SnapshotSpace, GridIndex, IEnumerable<Field>> Rule) : IEigenproblem
{
    // A function lies in a span if all but this share of its square does.
    private const double Dependent = 1e-12;

    public (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(SnapshotSpace snapshots, Modes modes, Partition partition) =>
        WeightedModes.OnAllBlocks(snapshots.Form, n => ModesOf(snapshots, snapshots.Form[snapshots.Coarse.Blocks[n]], partition));

    public int ConstantOf(Form form, GridIndex block, int part) => -1;

    private BlockModes ModesOf(SnapshotSpace snapshots, Block block, Partition partition)
    {
        var cornerFunctions = partition.On(snapshots.Coarse, block);
        var mass = partition.WeightedMass(snapshots.Coarse, block, cornerFunctions);
        var functions = Loads(snapshots, block);
        if (!LatticeFactor.SolveOnce(mass, [], [.. functions]))
            throw Form.BeyondPrecision();

        List<double[]> modes = [], duals = [];
        double[] Coefficients(double[] function) => [.. duals.Select(dual => Vectors.Dot(dual, function))];
        foreach (var function in functions)
        {
            var square = Vectors.Dot(mass.Apply(function), function);
            foreach (var (coefficient, mode) in Coefficients(function).Zip(modes))
                Vectors.AddMultiple(function, -coefficient, mode);
            if (Vectors.Dot(mass.Apply(function), function) > Dependent * square)
                Eigenpairs.AddOrthonormal(modes, duals, function, own => mass.Apply(own));
        }

        RequireLevelsHeld(block, mass, Coefficients);
        double[] quotients = [.. modes.Select(mode => Vectors.Dot(block.Matrix.Apply(mode), mode))];
        return new(new(quotients, [.. modes], [.. duals], Next: 0), cornerFunctions);
    }

    // Each on the block's unknowns that an active cell touches.
    private double[][] Loads(SnapshotSpace snapshots, Block block)
    {
        var given = Rule(snapshots, block.Place)?.ToArray();
        if (given is null || !Array.TrueForAll(given, load => load is { IsFinite: true }))
            throw new CemException("modes",
                $"'{Name}' gave block {block.Place} null, or a load that is not finite. Give fields.");
        var own = snapshots.Coarse.AroundBlock(block.Place);
        var isActive = new Field(own, block.Parts.Spread(_ => 1.0, 0));
        return Array.ConvertAll(given, load => (isActive * load).CopyOn(own).Values.ToArray());
    }

    // B is singular unless the constraints tell the constants of all the block's parts apart, and from zero.
    private void RequireLevelsHeld(Block block, Stencil mass, Func<double[], double[]> coefficients)
    {
        List<double[]> seen = [], same = [];
        foreach (var constant in WeightedModes.FreeParts(block).Select(block.Parts.Constant))
        {
            var projection = coefficients(constant);
            var rest = Vectors.Dot(projection, projection) - seen.Sum(known => Math.Pow(Vectors.Dot(known, projection), 2));
            CemException.Require(rest > Dependent * Vectors.Dot(mass.Apply(constant), constant), "modes",
                $"'{Name}' leaves a level of block {block.Place} free. Add the mean of each connected part as a constraint.");
            Eigenpairs.AddOrthonormal(seen, same, projection, own => [.. own]);
        }
    }
}
