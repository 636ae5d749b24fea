namespace CemFunctional;

/// <summary>
/// Some functions, their Gram matrix in the form a, and its factor. A larger system shares this one's functions and rows.
/// </summary>
internal sealed class CoarseSystem
{
    // For functions of unit energy. The directions that matter most have pivots near 1/contrast, so this must stay small.
    private const double SmallestPivot = 1e-13;

    // Below this share of Σ diag(A)·v², a function's energy is the round-off of a constant.
    private const double SmallestEnergy = 1e-22;

    // A factor beyond this size is let go when the system is enlarged, and made again in the rare case that it is needed.
    private const long LargestKeptBytes = 1 << 28;

    private readonly Form form;
    private readonly int[][] onBlock;
    private readonly double[] scales;
    private GramFactor? factor;

    private CoarseSystem(Form form, Field[] functions, int[][] onBlock, SparseRow[] rows, double[] scales)
    {
        (this.form, Functions, this.onBlock, Rows, this.scales) = (form, functions, onBlock, rows, scales);
        Dofs = Factor.Rank;
    }

    public Field[] Functions { get; }

    /// <summary>The lower triangle of the Gram matrix.</summary>
    public SparseRow[] Rows { get; }

    /// <summary>How many functions are independent of the others.</summary>
    public int Dofs { get; }

    private GramFactor Factor => factor ??=
        GramFactor.Of(Rows, Array.ConvertAll(Functions, function => function.Support.Box), scales, SmallestPivot, form.Workers);

    public static CoarseSystem Empty(Form form) =>
        new(form, [], Array.ConvertAll(new int[form.Coarse.Blocks.Length], _ => Array.Empty<int>()), [], []);

    public CoarseSystem With(IReadOnlyList<Field> added)
    {
        Field[] functions = [.. Functions, .. added];
        var lists = Array.ConvertAll(onBlock, known => new List<int>(known));
        for (var function = Functions.Length; function < functions.Length; function++)
        {
            foreach (var block in functions[function].Support.Box)
                lists[form.Coarse.Shape.Number(block)].Add(function);
        }
        var living = Array.ConvertAll(lists, list => list.ToArray());
        var rows = GramRows.Of(form, functions, Functions.Length, living);
        MakeRoom();
        return new(form, functions, living, [.. Rows, .. rows],
            [.. scales, .. form.Workers.Map(added.Count, n => UnitEnergyScale(added[n], rows[n].Values[0]))]);
    }

    /// <summary>The system of a run of these functions alone.</summary>
    public CoarseSystem Only(Range run)
    {
        var kept = new double[scales.Length];
        scales.AsSpan(run).CopyTo(kept.AsSpan(run));
        return new(form, Functions, onBlock, Rows, kept);
    }

    /// <summary>
    /// The coefficients of the v in the span with a(v,φ) = load(φ) for every function φ,
    /// and a(v,v), the load's squared dual norm.
    /// </summary>
    /// <param name="load">The load.</param>
    /// <param name="orthogonalBefore">The load is known to vanish on the functions before this one.</param>
    public (double[] Coefficients, double Square) Solve(Field load, int orthogonalBefore = 0)
    {
        var tested = new double[Functions.Length];
        form.Workers.For(tested.Length - orthogonalBefore, n =>
            tested[^(n + 1)] = scales[^(n + 1)] > 0 ? Functions[^(n + 1)].Dot(load) : 0);
        var coefficients = Factor.Solve(tested, form.Workers);
        return (coefficients, Vectors.Dot(tested, coefficients));
    }

    /// <summary>That v itself.</summary>
    public Field Riesz(Field load) => Combination(Solve(load).Coefficients);

    /// <summary>Σ coefficient·φ.</summary>
    public Field Combination(double[] coefficients) => Field.Build(form.Coarse.Whole, form.Workers, (block, sum) =>
    {
        foreach (var function in onBlock[form.Coarse.Shape.Number(block)])
            Vectors.AddMultiple(sum, coefficients[function], Functions[function].On(block));
    });

    private void MakeRoom()
    {
        if (!(factor?.Bytes > LargestKeptBytes))
            return;
        factor = null;
        // The collector would otherwise wait until the next factor stands beside this one.
        GC.Collect();
    }

    // Zero for a function without energy, which leaves it out.
    private double UnitEnergyScale(Field function, double energy)
    {
        var size = 0.0;
        foreach (var block in function.Support.Box)
            size += Vectors.WeightedSquare(form[block].Stiffness.Diagonal, function.On(block));
        return energy > SmallestEnergy * size && double.IsNormal(energy) ? 1 / Math.Sqrt(energy)
            : energy < -1e-10 * size ? throw form.NotCoercive()
            : 0;
    }
}
