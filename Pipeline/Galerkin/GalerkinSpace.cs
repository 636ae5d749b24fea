using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The span of the offline basis and of any functions added since, with its coarse matrix factorized.</summary>
/// <remarks>
/// Nothing in it depends on the source or on the data of the sides and fixed cells, so one space serves any number of them.
/// </remarks>
[TypeFormatterSource]
public sealed partial record GalerkinSpace
{
    // A refinement below this share of the solution's energy would be lost in the round-off of summing it.
    private const double NegligibleRefinement = 1e-14;

    // With the smallest pivots that are kept, each refinement gains about three digits.
    private const int MostRefinements = 5;

    // A step cuts the error to some hundredths, so an iteration on its functions may end when it gains less than this share.
    private const double IteratedShare = 3e-3;

    // Outside this range of Σv², a function's energy could overflow or vanish.
    private const double SmallestSquare = 1e-200, LargestSquare = 1e200;

    /// <param name="basis">The functions.</param>
    /// <param name="earlier">A space on the form that the basis's came from, if there is one.</param>
    /// <param name="online">Further functions, if the basis is written out. They are factorized along with it.</param>
    internal GalerkinSpace(LocalizedBasis basis, GalerkinSpace? earlier, params Field[] online)
    {
        Basis = basis;
        FunctionCount = basis.Count + online.Length;
        Online = Memo.Of<ImmutableArray<Field>>([.. online]);

        // Even an empty coarse system assembles the blocks, so it waits until functions are added.
        LazySpan = basis.Made is null
            ? new(() => CoarseSystem.Of(basis, null, online))
            : Memo.Of<CoarseSpan>(basis.HasPatches ? CoarseSystem.Of(basis, earlier?.System, online) : new GluedSpan(basis));
        var modes = basis.Auxiliary;
        if (basis.HasPatches && !(modes.SpansLongRange && basis.Localization.SpansLongRange))
            DefaultSpace = new(() => (modes.SpansLongRange ? modes : modes.Snapshots.Auxiliary()).Localize().Galerkin());
    }

    /// <summary>The offline basis.</summary>
    public LocalizedBasis Basis { get; private init; }

    /// <summary>The modes, with the patch solves and the hats.</summary>
    public AuxiliarySpace Auxiliary => Basis.Auxiliary;

    /// <summary>The fine system, with the products and norms.</summary>
    public SnapshotSpace Snapshots => Auxiliary.Snapshots;

    /// <summary>Every function, the offline ones first and dependent ones included.</summary>
    public ImmutableArray<Field> Functions => [.. System.Functions];

    /// <summary>The functions that were added to the offline basis, in order.</summary>
    public ImmutableArray<Field> OnlineFunctions => Online.Value;

    /// <summary>How many of the functions are kept as independent.</summary>
    public int Dofs => FunctionCount == 0 ? 0 : Span.Dofs;

    /// <summary>All functions, factorized together.</summary>
    internal CoarseSpan Span => LazySpan.Value;

    /// <summary>The same, with every function written out as a field.</summary>
    internal CoarseSystem System => Span.Written;

    internal int FunctionCount { get; private init; }

    /// <summary>
    /// The default offline space, unless this space holds it or needs none. It keeps estimates safe at any contrast.
    /// </summary>
    internal Memo<GalerkinSpace>? DefaultSpace { get; }

    private Memo<CoarseSpan> LazySpan { get; init; }

    private Memo<ImmutableArray<Field>> Online { get; init; }

    /// <summary>The span of these functions and more. Zero, repeated and dependent ones do no harm.</summary>
    /// <exception cref="CemException">A function is not finite, or belongs to other blocks.</exception>
    public GalerkinSpace WithFunctions(IEnumerable<Field> functions)
    {
        ThrowIfNull(functions);
        return WithFunctions([.. functions], mayIterate: false);
    }

    /// <summary>The Galerkin solution: the lift of the problem's data plus the best correction in this space.</summary>
    public Solution Solve() => SolveFrom(Solution.Of(Snapshots, Basis.Lift()), solvedFunctions: 0);

    /// <summary>The v in this space with a(v,w) = load(w) for every w in it, as for a dual problem.</summary>
    /// <remarks>It leaves out the data of the sides and fixed cells. For a solution take <c>WithLoad(load).Solve()</c>.</remarks>
    public Field Riesz(Field load)
    {
        ThrowIfNull(load);
        return Span.Riesz(OnOwnGrid(load));
    }

    /// <summary>One multigrid cycle: a symmetric, positive approximation of A⁻¹·load, to precondition an iteration.</summary>
    /// <remarks>
    /// The load must sum to zero on each sealed region, as a residual does. In the dg scheme the cycle is that of a simpler
    /// matrix, which is up to 9 times A.
    /// </remarks>
    /// <exception cref="CemException">The load belongs to other blocks.</exception>
    public Field Sweep(Field load)
    {
        ThrowIfNull(load);
        var fine = Snapshots.Form.Fine;
        fine.RequireSymmetry("The sweep", "Enrich by nodes");
        return fine.Layout.ToField(fine.Multigrid.Cycles([fine.Layout.ToVector(load)])[0]);
    }

    /// <summary>A proven bound on the relative energy error of any pressure; infinite where none can be given.</summary>
    /// <exception cref="CemException">The penalty is too weak for a proof, or the field belongs to other blocks.</exception>
    public double ErrorBound(Field pressure)
    {
        ThrowIfNull(pressure);
        return ProvenBound.Of([Solution.AsGiven(Snapshots, OnOwnGrid(pressure))])[0];
    }

    /// <summary>Whether both have equal bases, and equal functions beyond them.</summary>
    public bool Equals(GalerkinSpace? other) =>
        other is not null && Basis == other.Basis && OnlineFunctions.SequenceEqual(other.OnlineFunctions);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Basis, FunctionCount);

    /// <inheritdoc/>
    public override string ToString() => Invariant($"GalerkinSpace of {Dofs} unknowns on {Snapshots.Coarse}");

    /// <summary>
    /// The same; but if it may iterate, a large factor is kept as it is, and the new functions are iterated on.
    /// </summary>
    internal GalerkinSpace WithFunctions(Field[] given, bool mayIterate)
    {
        Require(Array.IndexOf(given, null) < 0, "functions", $"One of the functions is null. Give fields only.");
        var added = Snapshots.Form.Workers.Map(given.Length, n => InRange(OnOwnGrid(given[n])));
        return added is [] ? this : this with
        {
            LazySpan = Memo.Of<CoarseSpan>(System.With(added, mayIterate && Snapshots.Terms.IsSymmetric)),
            Online = Memo.Of(OnlineFunctions.AddRange(added)),
            FunctionCount = FunctionCount + added.Length,
        };
    }

    /// <summary>Solves for the correction to a solution, and refines it down to round-off.</summary>
    /// <param name="previous">The solution to correct.</param>
    /// <param name="solvedFunctions">It is the Galerkin solution in this many of the first functions.</param>
    internal Solution SolveFrom(Solution previous, int solvedFunctions)
    {
        if (FunctionCount == 0)
            return previous;
        var span = Span;

        // The next step makes up for what this one leaves.
        if (span.Gram.IsIterated && solvedFunctions > 0)
            return previous.Improved(span.Combination(span.Gram.Solve(span.Tested(previous.Residual), IteratedShare)));
        var tested = solvedFunctions == 0 ? span.Tested(previous.Residual) : System.Tested(previous.Residual, solvedFunctions);
        var correction = span.Correction(tested);
        var solution = previous.Improved(span.Combination(correction.Coefficients));
        for (var pass = 0; pass < MostRefinements; pass++)
        {
            var last = Math.Sqrt(correction.SquaredEnergy);
            correction = span.Correction(span.Tested(solution.Residual));
            var (size, negligible) = (Math.Sqrt(correction.SquaredEnergy), NegligibleRefinement * solution.Energy);
            if (size > negligible)
                solution = solution.Improved(span.Combination(correction.Coefficients));

            // The next would be smaller by the same factor again.
            if (!(size < last / 2 && size / last * size > negligible))
                break;
        }

        return solution;
    }

    /// <summary>A larger space whose new functions are made, and factorized, only if someone asks for them.</summary>
    internal GalerkinSpace WithFunctionsLater(int count, Func<Field[]> functions)
    {
        var added = new Memo<Field[]>(() => Array.ConvertAll(functions(), InRange));
        return this with
        {
            LazySpan = new(() => System.With(added.Value)),
            Online = new(() => OnlineFunctions.AddRange(added.Value)),
            FunctionCount = FunctionCount + count,
        };
    }

    private Field OnOwnGrid(Field field)
    {
        Snapshots.Coarse.Whole.RequireSameGrid(field.Support);
        return field;
    }

    // A multiple of the function, which spans the same, with an energy that a double can hold.
    private static Field InRange(Field function)
    {
        var square = Vectors.Dot(function.Values, function.Values);
        if (square is > SmallestSquare and < LargestSquare || Vectors.AreZero(function.Values))
            return function;
        var largest = function.Values.Select(Math.Abs).Aggregate(Math.Max);
        Require(double.IsFinite(largest), "enrichment",
            $"A new function on {function.Support} is not finite. Look for a division by zero.");
        return largest == 0 ? function : new(function.Support, function.Values.Select(value => value / largest).ToArray());
    }
}
