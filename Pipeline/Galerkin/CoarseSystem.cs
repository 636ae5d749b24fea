namespace CemFunctional;

/// <summary>
/// Some functions, their Gram matrix in the form a, and its factor. A larger system shares this one's functions and rows.
/// </summary>
/// <remarks>The functions are scaled to unit energy. A scale of zero leaves one out, and so does a pivot of round-off.</remarks>
internal sealed class CoarseSystem
{
    // As shares of Σ diag(K)·v²: the energy that round-off gives a constant, and the negative energy that it cannot explain.
    private const double EnergyOfConstant = 1e-22, ClearlyNegative = -1e-10;

    private readonly Form form;
    private readonly GramMatrix gram;

    // For each block, the numbers of the functions that live on it, rising.
    private readonly int[][] onBlock;

    private CoarseSystem(Form form, Field[] functions, int[][] onBlock, GramMatrix gram)
    {
        this.form = form;
        this.onBlock = onBlock;
        this.gram = gram;
        Functions = functions;
    }

    public Field[] Functions { get; }

    /// <summary>The lower triangle of the Gram matrix.</summary>
    public SparseRow[] Rows => gram.Entries.Rows;

    /// <summary>How many functions are independent of the others.</summary>
    public int Dofs => gram.Rank;

    /// <summary>The system of a basis, without one function of each combination that is known to have no energy.</summary>
    /// <remarks>Round-off in such a combination grows with the contrast, so that no pivot could be trusted to find it.</remarks>
    public static CoarseSystem Of(LocalizedBasis basis)
    {
        var form = basis.Auxiliary.Snapshots.Form;
        Field[] functions = [.. basis.Functions];
        int[][] noneYet = [.. Enumerable.Repeat<int[]>([], form.Coarse.Blocks.Length)];
        var onBlock = Extended(form.Coarse, noneYet, functions, first: 0);
        var entries = NewRows(form, functions, first: 0, onBlock);

        // The others make up for the largest term with the smallest coefficients.
        double SizeOf(Multiple term) => Math.Abs(term.Coefficient) * Math.Sqrt(Math.Abs(entries.Rows[term.Function].Values[0]));
        foreach (var combination in basis.NullCombinations())
            entries.Scales[combination.MaxBy(SizeOf)!.Function] = 0;
        return new(form, functions, onBlock, new(entries, form.Workers));
    }

    public CoarseSystem With(IReadOnlyList<Field> added)
    {
        Field[] functions = [.. Functions, .. added];
        var living = Extended(form.Coarse, onBlock, functions, first: Functions.Length);
        return new(form, functions, living, gram.With(NewRows(form, functions, first: Functions.Length, living)));
    }

    /// <summary>The v in the span with a(v,φ) = load(φ) for every function φ.</summary>
    /// <param name="load">The load.</param>
    /// <param name="orthogonalBefore">The load is known to vanish on the functions before this one.</param>
    public CoarseSolution Solve(Field load, int orthogonalBefore = 0)
    {
        var tested = new double[Functions.Length];
        form.Workers.For(Functions.Length - orthogonalBefore, n =>
        {
            var function = orthogonalBefore + n;
            tested[function] = Functions[function].Dot(load);
        });
        var coefficients = gram.Solve(tested);
        return new(coefficients, SquaredEnergy: Vectors.Dot(tested, coefficients));
    }

    /// <summary>That v as a field.</summary>
    public Field Riesz(Field load) => Combination(Solve(load).Coefficients);

    /// <summary>Σ coefficient·φ.</summary>
    public Field Combination(double[] coefficients) => Field.Build(form.Coarse.Whole, form.Workers, (block, sum) =>
    {
        foreach (var function in onBlock[form.Coarse.Shape.Number(block)])
            Vectors.AddMultiple(sum, coefficients[function], Functions[function].On(block));
    });

    // The blocks' lists, with the functions from the first on added.
    private static int[][] Extended(CoarseGrid coarse, int[][] onBlock, Field[] functions, int first)
    {
        var lists = Array.ConvertAll(onBlock, known => new List<int>(known));
        for (var function = first; function < functions.Length; function++)
        {
            foreach (var block in functions[function].Support.Box)
                lists[coarse.Shape.Number(block)].Add(function);
        }
        return Array.ConvertAll(lists, list => list.ToArray());
    }

    private static ScaledRows NewRows(Form form, Field[] functions, int first, int[][] onBlock)
    {
        var added = functions[first..];
        var rows = GramRows.Of(form, functions, first, onBlock);
        var scales = form.Workers.Map(added.Length, n => UnitEnergyScale(form, added[n], squaredEnergy: rows[n].Values[0]));
        return new(rows, scales, Array.ConvertAll(added, function => function.Support.Box));
    }

    // Zero for a function without energy.
    private static double UnitEnergyScale(Form form, Field function, double squaredEnergy)
    {
        var size = 0.0;
        foreach (var block in function.Support.Box)
            size += Vectors.WeightedSquare(form[block].Stiffness.Diagonal, function.On(block));
        if (squaredEnergy < ClearlyNegative * size)
            throw form.NotCoercive();
        var hasEnergy = squaredEnergy > EnergyOfConstant * size && double.IsNormal(squaredEnergy);
        return hasEnergy ? 1 / Math.Sqrt(squaredEnergy) : 0;
    }
}

/// <summary>A function v by its coefficients, with a(v,v), which is its load's squared dual norm on the span.</summary>
internal sealed record CoarseSolution(double[] Coefficients, double SquaredEnergy);
