using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The span of the offline basis and of any functions added since, with its coarse matrix factorized.</summary>
/// <remarks>Nothing in it depends on the source or the sides' pressures, so one space serves any number of them.</remarks>
public sealed record GalerkinSpace
{
    internal GalerkinSpace(LocalizedBasis basis, CoarseSystem system, GalerkinSpace? guard) =>
        (Basis, System, Guard) = (basis, system, guard);

    /// <summary>The offline basis.</summary>
    public LocalizedBasis Basis { get; }

    /// <summary>The modes, with the patch solves and the hats.</summary>
    public AuxiliarySpace Auxiliary => Basis.Auxiliary;

    /// <summary>The fine system, with the products and norms.</summary>
    public SnapshotSpace Snapshots => Auxiliary.Snapshots;

    /// <summary>Every function, the offline ones first and dependent ones included.</summary>
    public ImmutableArray<Field> Functions => [.. System.Functions];

    /// <summary>How many of the functions are kept as independent.</summary>
    public int Dofs => System.Dofs;

    internal CoarseSystem System { get; }

    /// <summary>
    /// The default offline space, unless this space holds it. It keeps estimates and flows safe at any contrast.
    /// </summary>
    internal GalerkinSpace? Guard { get; }

    /// <summary>The same space, enriched or not, for another source.</summary>
    /// <exception cref="CemException">
    /// The source does not fit the medium, is not finite, or leaves a sealed region unbalanced.
    /// </exception>
    public GalerkinSpace WithSource(Source source) => With(Snapshots.WithSource(source));

    /// <summary>The same space, enriched or not, for other pressures on the same sides.</summary>
    /// <exception cref="CemException">The boundary has pressures on other sides than before.</exception>
    public GalerkinSpace WithBoundary(Boundary boundary) => With(Snapshots.WithBoundary(boundary));

    /// <summary>The span of these functions and more. Zero, repeated and dependent ones do no harm.</summary>
    /// <exception cref="CemException">A function is not finite, or belongs to other blocks.</exception>
    public GalerkinSpace WithFunctions(IEnumerable<Field> functions)
    {
        Field[] added = [.. functions];
        Snapshots.Form.Workers.For(added.Length, n =>
        {
            Snapshots.Coarse.Whole.Shared(added[n].Support);
            added[n] = InRange(added[n]);
        });
        return new(Basis, System.With(added), Guard);
    }

    /// <summary>The Galerkin solution: the lift of the sides' pressures plus the best correction in this space.</summary>
    public Solution Solve() => SolveFrom(new(Snapshots, Basis.Lift()), null);

    /// <summary>The v in this space with a(v,w) = load(w) for every w in it, as for a dual problem.</summary>
    public Field Riesz(Field load) => System.Riesz(load);

    /// <summary>The coarse matrix a(φᵢ,φⱼ) of all <see cref="Functions"/>, as a sparse matrix.</summary>
    public Matrix<double> ToMatrix() => Matrix<double>.Build.SparseOfIndexed(System.Rows.Length, System.Rows.Length,
        System.Rows.SelectMany((row, i) => row.Columns.SelectMany((j, n) =>
            i == j ? [(i, j, row.Values[n])] : new[] { (i, j, row.Values[n]), (j, i, row.Values[n]) })));

    /// <summary>A load applied to each of the <see cref="Functions"/>: a right-hand side for <see cref="ToMatrix"/>.</summary>
    public Vector<double> ToVector(Field load) => Vector<double>.Build.Dense(Array.ConvertAll(System.Functions, load.Dot));

    /// <summary>The combination of the <see cref="Functions"/> with given coefficients.</summary>
    /// <exception cref="CemException">There is not one coefficient for each function.</exception>
    public Field ToField(Vector<double> coefficients)
    {
        Require(coefficients.Count == System.Functions.Length, "coefficients",
            $"There are {coefficients.Count} coefficients. Give one for each of the {System.Functions.Length} functions.");
        return System.Combination(coefficients.ToArray());
    }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"GalerkinSpace of {Dofs} unknowns on {Snapshots.Coarse}");

    /// <summary>Solves for the correction to the solution in an earlier system, and refines it.</summary>
    internal Solution SolveFrom(Solution previous, CoarseSystem? earlier)
    {
        var firstNew = earlier?.Functions.Length ?? 0;
        var correction = System.Solve(previous.Residual, firstNew);
        var solution = previous.Improved(System.Combination(correction.Coefficients));
        // After an enrichment the refinement is mostly far too small to matter, and is then not worth summing.
        var refinement = System.Solve(solution.Residual);
        if (earlier is null || refinement.Square > 1e-18 * correction.Square)
            solution = solution.Improved(System.Combination(refinement.Coefficients));
        // Among dependent functions, round-off drops some that are needed. New or offline ones alone are well conditioned.
        if (System.Dofs - (earlier?.Dofs ?? 0) < System.Functions.Length - firstNew
            && System.Functions.Length > Basis.Functions.Length)
        {
            solution = solution.Improved(AmongOnly(Math.Max(firstNew, Basis.Functions.Length)..)).Improved(Riesz)
                .Improved(AmongOnly(..Basis.Functions.Length));
        }
        return solution with { CorrectedFlow = Flows(solution, Guard, (Guard?.Basis ?? Basis).UnitLifts) };
    }

    private GalerkinSpace With(SnapshotSpace snapshots) =>
        new(Basis with { Auxiliary = Auxiliary with { Snapshots = snapshots } }, System, Guard);

    private Func<Field, Field> AmongOnly(Range functions) => load => System.Only(functions).Riesz(load);

    // The energy of a huge or tiny function would overflow or vanish, and it would be left out. A multiple spans the same.
    private static Field InRange(Field function)
    {
        if (Vectors.Dot(function.Values, function.Values) is > 1e-200 and < 1e200 || Vectors.AreZero(function.Values))
            return function;
        var largest = function.Values.Select(Math.Abs).Aggregate(Math.Max);
        Require(double.IsFinite(largest), "enrichment",
            $"A new function on {function.Support} is not finite. Look for a division by zero.");
        return largest == 0 ? function : new(function.Support, function.Values.Select(value => value / largest).ToArray());
    }

    // The plain flow errs by r·z, where z solves the problem with unit pressure on that side alone. Once r vanishes on the
    // default space, the side's lift stands in for z.
    // The lifts and that space hold the constant, so the flows then balance the sources.
    private static Func<Side, double> Flows(Solution solution, GalerkinSpace? guard, Field[] unitLifts)
    {
        var balanced = new Lazy<Solution>(
            () => guard is null ? solution : solution.Improved(guard.Riesz).Improved(guard.Riesz),
            LazyThreadSafetyMode.PublicationOnly);
        return side => balanced.Value.PlainFlow(side)
            - unitLifts[solution.Snapshots.Problem.PressureSides.IndexOf(side)].Dot(balanced.Value.Residual);
    }
}
