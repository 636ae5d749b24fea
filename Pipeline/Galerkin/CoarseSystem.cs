namespace CemFunctional;

/// <summary>A span of functions that are given as fields. A larger one shares this one's functions and rows.</summary>
internal sealed class CoarseSystem : CoarseSpan
{
    private readonly Form form;

    // For each block, the numbers of the functions that live on it, rising.
    private readonly int[][] onBlock;

    private CoarseSystem(Form form, Field[] functions, int[][] onBlock, GramMatrix gram)
        : base(gram)
    {
        this.form = form;
        this.onBlock = onBlock;
        Functions = functions;
    }

    public Field[] Functions { get; }

    /// <summary>The lower triangle of the Gram matrix.</summary>
    public SparseRow[] Rows => Gram.Entries.Rows;

    public override CoarseSystem Written => this;

    public static CoarseSystem Of(LocalizedBasis basis)
    {
        var form = basis.Auxiliary.Snapshots.Form;
        Field[] functions = [.. basis.Functions];
        int[][] noneYet = [.. Enumerable.Repeat<int[]>([], form.Coarse.Blocks.Length)];
        var onBlock = Extended(form.Coarse, noneYet, functions, first: 0);
        return new(form, functions, onBlock, Deflated(NewRows(form, functions, first: 0, onBlock), basis));
    }

    public CoarseSystem With(IReadOnlyList<Field> added)
    {
        Field[] functions = [.. Functions, .. added];
        var living = Extended(form.Coarse, onBlock, functions, first: Count);
        return new(form, functions, living, Gram.With(NewRows(form, functions, first: Count, living)));
    }

    /// <summary>The functions' Gram matrix in the form stiffness·a + α·m.</summary>
    public ScaledRows Shifted(MassForm mass, double alpha, double stiffness)
    {
        mass.RequireFit(form, alpha, stiffness);
        var rows = GramRows.Of(form, Functions, first: 0, onBlock, (block, lanes, images) =>
        {
            if (stiffness > 0)
                form.Apply(block, lanes, images);
            Vectors.Scale(images.Values, stiffness / alpha);
            mass.On(block).Apply(images, Array.ConvertAll(lanes, function => function.On(block)));
            Vectors.Scale(images.Values, alpha);
        });
        var scales = Array.ConvertAll(rows, row => row.Values[0] > 0 ? 1 / Math.Sqrt(row.Values[0]) : 0);
        return new(rows, scales, Gram.Entries.Supports);
    }

    public override double[] Tested(Field load) => Tested(load, orthogonalBefore: 0);

    /// <summary>load(φ) for each function, where that is known to vanish on those before some number.</summary>
    public double[] Tested(Field load, int orthogonalBefore)
    {
        var tested = new double[Count];
        form.Workers.For(Count - orthogonalBefore, n =>
        {
            var function = orthogonalBefore + n;
            tested[function] = Functions[function].Dot(load);
        });
        return tested;
    }

    public override Field Combination(double[] coefficients) =>
        Field.Build(form.Coarse.Whole, form.Workers, (block, sum) =>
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
        var rows = GramRows.Of(form, functions, first, onBlock, (block, lanes, images) => form.Apply(block, lanes, images));
        var scales = form.Workers.Map(added.Length, n => UnitEnergyScale(form, rows[n].Values[0], form.DiagonalSquare(added[n])));
        return new(rows, scales, Array.ConvertAll(added, function => form.Stretched(function.Support.Box)));
    }
}
