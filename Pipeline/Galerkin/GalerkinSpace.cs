using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The span of the offline basis and of any functions added since, with its coarse matrix factorized.</summary>
/// <remarks>Nothing in it depends on the source or the sides' pressures, so one space serves any number of them.</remarks>
public sealed record GalerkinSpace
{
    // A refinement below this share of the solution's energy would be lost in the round-off of summing it.
    private const double NegligibleRefinement = 1e-14;

    // Outside this range of Σv², a function's energy could overflow or vanish.
    private const double SmallestSquare = 1e-200, LargestSquare = 1e200;

    internal GalerkinSpace(LocalizedBasis basis, CoarseSystem system, Memo<GalerkinSpace>? defaultSpace)
    {
        Basis = basis;
        System = system;
        DefaultSpace = defaultSpace;
    }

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
    internal Memo<GalerkinSpace>? DefaultSpace { get; }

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
        Field[] given = [.. functions];
        foreach (var function in given)
            Snapshots.Coarse.Whole.RequireSameGrid(function.Support);
        var added = Snapshots.Form.Workers.Map(given.Length, n => InRange(given[n]));
        return new(Basis, System.With(added), DefaultSpace);
    }

    /// <summary>The Galerkin solution: the lift of the sides' pressures plus the best correction in this space.</summary>
    public Solution Solve() => SolveFrom(new(Snapshots, Basis.Lift()), solvedFunctions: 0);

    /// <summary>The v in this space with a(v,w) = load(w) for every w in it, as for a dual problem.</summary>
    public Field Riesz(Field load) => System.Riesz(load);

    /// <summary>The coarse matrix a(φᵢ,φⱼ) of all <see cref="Functions"/>, as a sparse matrix.</summary>
    public Matrix<double> ToMatrix()
    {
        var rows = System.Rows;
        var lower = rows.SelectMany((row, i) => row.Columns.Zip(row.Values, (j, value) => (Row: i, Column: j, Value: value)));
        var upper = lower.Where(entry => entry.Row != entry.Column).Select(entry => (entry.Column, entry.Row, entry.Value));
        return Matrix<double>.Build.SparseOfIndexed(rows.Length, rows.Length, lower.Concat(upper));
    }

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

    /// <summary>Solves for the correction to a solution, and refines it once.</summary>
    /// <param name="previous">The solution to correct.</param>
    /// <param name="solvedFunctions">It is the Galerkin solution in this many of the first functions.</param>
    internal Solution SolveFrom(Solution previous, int solvedFunctions)
    {
        var correction = System.Solve(previous.Residual, orthogonalBefore: solvedFunctions);
        var solution = previous.Improved(System.Combination(correction.Coefficients));
        var refinement = System.Solve(solution.Residual);
        if (Math.Sqrt(refinement.SquaredEnergy) > NegligibleRefinement * solution.Energy)
            solution = solution.Improved(System.Combination(refinement.Coefficients));
        var flows = DefaultSpace is null
            ? CorrectedFlows.Of(solution, Basis.UnitLifts)
            : CorrectedFlows.Of(solution, DefaultSpace);
        return solution with { CorrectedFlow = flows };
    }

    private GalerkinSpace With(SnapshotSpace snapshots) =>
        new(Basis with { Auxiliary = Auxiliary with { Snapshots = snapshots } }, System, DefaultSpace);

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
