using static CemFunctional.CemException;

namespace CemFunctional;

// The same blocks for another problem.
public sealed partial record SnapshotSpace
{
    /// <summary>The same scheme and blocks for any problem on this grid. Only what has changed is built again.</summary>
    /// <remarks>
    /// Other sources, pressures, inflows and rates share the matrix and all its factors. Other coefficients share the blocks that
    /// they do not touch, and the multigrid's aggregates while those still serve.
    /// </remarks>
    /// <exception cref="CemException">
    /// The problem has another grid, the scheme cannot apply it, a value is not finite, or a sealed region is unbalanced.
    /// </exception>
    public SnapshotSpace With(Problem problem)
    {
        ThrowIfNull(problem);
        return With(problem, load: null);
    }

    /// <summary>The same with another source.</summary>
    /// <inheritdoc cref="With(Problem)" path="/exception"/>
    public SnapshotSpace WithSource(Source source)
    {
        ThrowIfNull(source);
        return With(Problem.With(source: source));
    }

    /// <summary>
    /// The same with a source f that is given as a function of the fine space, such as a pressure over a time step.
    /// </summary>
    /// <inheritdoc cref="WithLoad" path="/exception"/>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(-1)]
    public SnapshotSpace WithSource(Field density)
    {
        ThrowIfNull(density);
        return WithLoad(Mass().Apply(density));
    }

    /// <summary>The same with any load in place of <see cref="SourceLoad"/>. Its problem's own source is none.</summary>
    /// <remarks>
    /// A load holds the integrals (f, w), and not the values of f. For those take <see cref="WithSource(Field)"/>.
    /// The sides keep their own load, so start from <see cref="SourceLoad"/>. <see cref="Load"/> would count them twice.
    /// </remarks>
    /// <exception cref="CemException">The load is not finite, belongs to other blocks, or leaves a sealed region
    /// unbalanced.</exception>
    public SnapshotSpace WithLoad(Field load)
    {
        ThrowIfNull(load);
        Require(load.IsFinite, "load", $"The load is not finite. Look for a division by zero.");
        return With(Problem.With(source: Source.None), Problem.Wells.IsEmpty ? load : load - PlusWellRates([]));
    }

    /// <summary>The same load with other conditions on the sides.</summary>
    /// <inheritdoc cref="With(Problem)" path="/exception"/>
    public SnapshotSpace WithBoundary(Boundary boundary)
    {
        ThrowIfNull(boundary);
        return With(Problem.With(boundary: boundary), givenLoad);
    }

    /// <summary>The same load with other fixed cells.</summary>
    /// <inheritdoc cref="With(Problem)" path="/exception"/>
    public SnapshotSpace WithFixedCells(IEnumerable<FixedCell> cells) => With(Problem.WithFixedCells(cells), givenLoad);

    /// <summary>The same conditions and load on other rock.</summary>
    /// <inheritdoc cref="With(Problem)" path="/exception"/>
    public SnapshotSpace WithMedium(Medium medium)
    {
        ThrowIfNull(medium);
        return With(Problem.With(medium), givenLoad);
    }

    /// <summary>The same, with a form that has noted its changes from an earlier one than this space's own.</summary>
    internal SnapshotSpace Since(Form earlier) =>
        new(Problem, parts, new(Terms, Scheme, Form.Resources, earlier), givenLoad);

    private SnapshotSpace With(Problem problem, Field? load) => Form.Fine.Ranks.Together(() =>
    {
        Require(problem.Grid == Problem.Grid, "medium", $"The problem has another grid. Start from its own snapshots.");
        var changed = new Discretization(problem, Scheme.Terms, Coarse, Form.Workers, parts);
        var terms = changed.Terms;
        var hasSameMatrix = ReferenceEquals(terms.Diffusion, Terms.Diffusion) && terms.Difference(Terms, inData: false) is null;
        return new SnapshotSpace(problem, changed, hasSameMatrix ? Form : new(terms, Scheme, Form.Resources, Form), load);
    });
}
