namespace CemFunctional;

/// <summary>A span of functions that are given as fields. A larger one shares this one's functions and rows.</summary>
internal sealed class CoarseSystem : CoarseSpan
{
    private readonly Form form;

    // For each block, the numbers of the functions that live on it, rising.
    private readonly int[][] onBlock;

    private readonly Memo<SparseLu> unsymmetric;

    private CoarseSystem(Form form, Field[] functions, int[][] onBlock, GramMatrix gram)
        : base(form, gram)
    {
        this.form = form;
        this.onBlock = onBlock;
        Functions = functions;
        unsymmetric = new(() => new(Count, Entries(), Gram.Order(), form.Workers));
    }

    public Field[] Functions { get; }

    /// <summary>The factor of <see cref="Entries"/>, on the functions that are independent.</summary>
    public SparseLu Unsymmetric => unsymmetric.Value;

    public override CoarseSystem Written => this;

    /// <param name="basis">The functions.</param>
    /// <param name="earlier">
    /// A system on the form that the basis's came from. Entries that the change spares are taken from it.
    /// </param>
    /// <param name="online">Further functions.</param>
    public static CoarseSystem Of(LocalizedBasis basis, CoarseSystem? earlier = null, params Field[] online)
    {
        var form = basis.Auxiliary.Snapshots.Form;
        Field[] functions = [.. basis.Functions, .. online];
        var onBlock = Living(form.Coarse, functions);
        var rows = earlier?.RowsFor(form, functions) ?? NewRows(form, functions, first: 0, onBlock);
        return new(form, functions, onBlock, Deflated(rows, basis));
    }

    /// <summary>φᵢᵀAφⱼ in row i, and φᵢᵀCφⱼ too if there is convection.</summary>
    public IEnumerable<MatrixEntry> Entries()
    {
        if (form.Fine.IsSymmetric)
            return Gram.Entries.Entries();

        MatrixEntry[] Column(int column)
        {
            var image = form.Fine.Terms.AddUnsymmetric(new(form.Reach(Functions[column].Support)), Functions[column]);
            var rows = image.Support.Blocks.SelectMany(block => onBlock[form.Coarse.Shape.Number(block)]).Distinct();
            return [.. rows.Select(row => new MatrixEntry(row, column, Functions[row].Dot(image)))];
        }

        return Gram.Entries.Entries().Concat(form.Workers.Map(Count, Column).SelectMany(entries => entries));
    }

    public CoarseSystem With(IReadOnlyList<Field> added, bool mayIterate = false)
    {
        Field[] functions = [.. Functions, .. added];
        var living = Extended(form.Coarse, onBlock, functions, first: Count);
        return new(form, functions, living, Gram.With(NewRows(form, functions, first: Count, living), mayIterate));
    }

    /// <summary>The functions' Gram matrix in the form stiffness·a + α·m, for an α above 0.</summary>
    public ScaledRows Shifted(MassForm mass, double alpha, double stiffness)
    {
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

    private static int[][] Living(CoarseGrid coarse, Field[] functions) =>
        Extended(coarse, [.. Enumerable.Repeat<int[]>([], coarse.Blocks.Length)], functions, first: 0);

    // The functions that are new, or that touch a change, are put last. Their rows then hold every entry that differs.
    private ScaledRows RowsFor(Form changed, Field[] functions)
    {
        var touched = changed.Changed.Grown(1);
        var known = new Dictionary<Field, int>(ReferenceEqualityComparer.Instance);

        // A function that was left out is judged anew.
        foreach (var (number, function) in Functions.Index().Where(each => Gram.Entries.Scales[each.Index] > 0))
            known.TryAdd(function, number);
        int NumberHere(Field f) => !touched.Meets(f.Support.Box) && known.Remove(f, out var number) ? number : -1;
        var earlier = Array.ConvertAll(functions, NumberHere);
        int[] order = [.. Enumerable.Range(0, functions.Length).OrderBy(n => earlier[n] < 0)];
        var spared = earlier.Count(number => number >= 0);
        var ordered = Array.ConvertAll(order, n => functions[n]);
        var added = NewRows(changed, ordered, first: spared, Living(changed.Coarse, ordered));
        return Gram.Entries.Merged(earlier, added, order);
    }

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
