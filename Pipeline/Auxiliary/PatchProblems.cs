namespace CemFunctional;

/// <summary>A and B = A + QQᵀ on patches of blocks. A load counts only within the patch.</summary>
internal sealed class PatchProblems
{
    private readonly Form form;
    private readonly Cut cut;
    private readonly Tiling tiling;
    private readonly BoxFactorizer factorizer;

    /// <param name="form">The form.</param>
    /// <param name="cut">What becomes of the faces along which patches are cut out.</param>
    /// <param name="withModes">Gives a block its columns of Q.</param>
    public PatchProblems(Form form, Cut cut, Converter<Piece, Piece> withModes)
    {
        this.form = form;
        this.cut = cut;
        Piece[] PiecesOf(Box blocks) => Array.ConvertAll(PatchMatrix.Pieces(form, blocks, cut), withModes);
        tiling = new(form.Coarse.Whole.Box, form.Coarse.Unknowns, PiecesOf, blocks => form.HasLinks(blocks) || IsFaint(blocks));
        factorizer = new(tiling, form.Resources.CacheBytes, form.Workers);
    }

    /// <summary>A⁻¹load on a patch that is likely to come again.</summary>
    public Field SolveA(CoarsePatch patch, Field load) => factorizer.With(patch.Box, recurs: true, factor =>
    {
        RequireDefinite(factor);
        var solution = load.CopyOn(patch);
        factor.Solve(new(solution.Values, 1), new(Threads: 1));
        return solution;
    });

    /// <summary>B⁻¹load on a patch that is likely to come again.</summary>
    public Field SolveB(CoarsePatch patch, Field load) => With(patch, recurs: true, factors => factors.SolveB(load)[0]);

    /// <summary>Lends one patch's factor to a function, which must not keep it.</summary>
    public T With<T>(CoarsePatch patch, bool recurs, Func<PatchFactors, T> use) => factorizer.With(patch.Box, recurs, factor =>
    {
        RequireDefinite(factor);
        return use(new([patch], Refined(factor, patch.Box)));
    });

    /// <summary>Factorizes many patches in parallel, and lends them in groups to use(numbers, factors).</summary>
    public void ForEach(CoarsePatch[] patches, bool recur, Action tick, Action<int[], PatchFactors> use) =>
        factorizer.ForEach(Array.ConvertAll(patches, patch => patch.Box), recur, (numbers, factors) =>
        {
            RequireDefinite(factors);
            use(numbers, new(Array.ConvertAll(numbers, n => patches[n]), Refined(factors, patches[numbers[0]].Box)));
            foreach (var _ in numbers)
                tick();
        });

    // Such a patch is never part of a batch.
    private bool IsFaint(Box blocks) => Array.Exists(form.Fine.Terms.Others, term => term.IsGrounded && !term.IsDirichlet)
        && new Regions(form, blocks, cut).AnyIsFaint;

    private IBoxFactors Refined(IBoxFactors factors, Box blocks) =>
        IsFaint(blocks) ? new RefinedFactor(factors, tiling.PiecesOf(blocks)) : factors;

    private void RequireDefinite(IBoxFactors factors)
    {
        if (!factors.IsDefinite)
            throw form.NotCoercive();
    }
}
