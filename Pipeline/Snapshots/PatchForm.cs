using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>
/// The form a on the functions of one patch, or on those of them that keep some constraints.
/// <see cref="SnapshotSpace.FormOn"/> makes it.
/// </summary>
/// <remarks>It is factorized at its first solve, and keeps the factor. Convection is no part of it.</remarks>
public sealed record PatchForm
{
    private readonly SnapshotSpace snapshots;
    private readonly Cut cut;
    private readonly Memo<Func<Field, Field>> inverse;

    internal PatchForm(SnapshotSpace snapshots, CoarsePatch patch, Cut cut)
    {
        this.snapshots = snapshots;
        this.cut = cut;
        Patch = patch;
        var form = snapshots.Form;
        inverse = new(() => patch.Dofs == 0
            ? load => load.RestrictedTo(patch)
            : DirectSolve.Inverse(form, patch, PatchMatrix.Pieces(form, patch.Box, cut)));
        Saddle = SaddleFor([]);
    }

    /// <summary>The blocks.</summary>
    public CoarsePatch Patch { get; }

    private ImmutableArray<Field> Constraints { get; init; } = [];

    private Memo<SaddlePoint> Saddle { get; init; }

    /// <summary>The load a(v, ·) on the patch. Only the values of v on the patch count.</summary>
    public Field Apply(Field v)
    {
        ThrowIfNull(v);
        var own = v.CopyOn(Patch);
        var form = snapshots.Form;
        return Field.Build(Patch, form.Workers,
            (block, image) => form.Apply(block, [own], new(image, 1), cut == Cut.Neumann ? Patch.Box : null));
    }

    /// <summary>The same form on the functions v with c(v) = 0 for each of some loads c, after any that it had.</summary>
    /// <remarks>A constraint that vanishes on the patch, or follows from the earlier ones, is passed over.</remarks>
    /// <exception cref="CemException">A constraint is null or not finite, or belongs to other blocks.</exception>
    public PatchForm Constrained(IEnumerable<Field> constraints)
    {
        ThrowIfNull(constraints);
        var all = Constraints.AddRange(OnPatch(constraints, nameof(constraints)));
        return this with { Constraints = all, Saddle = SaddleFor(all) };
    }

    /// <summary>The x that keeps the constraints, with a(x,w) = load(w) for all w that keep them.</summary>
    /// <remarks>
    /// Where a constant has no energy and no constraint sees it, the load must sum to zero, and the level of x is arbitrary.
    /// </remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public Field Solve(Field load)
    {
        ThrowIfNull(load);
        return Saddle.Value.Solve(load.CopyOn(Patch), new double[Constraints.Length]);
    }

    /// <summary>The function of least energy on which one constraint, counted from 0, gives 1 and all others give 0.</summary>
    /// <exception cref="CemException">There is no such constraint, or it was passed over.</exception>
    public Field Minimizer(int constraint)
    {
        Require(Saddle.Value.Keeps(constraint), "constraint",
            $"Constraint {constraint} is missing, zero on the patch, or follows from others. Choose another.");
        var values = new double[Constraints.Length];
        values[constraint] = 1;
        return Saddle.Value.Solve(new(Patch), values);
    }

    /// <summary>The pairs of a(φ,w) = λ·m(φ,w) in the span of some snapshots, by the Rayleigh–Ritz method.</summary>
    /// <param name="other">
    /// Gives the load m(v, ·) of a symmetric, semi-definite form: <see cref="MassForm.Apply"/>, <see cref="Apply"/> of another
    /// patch, or a function of your own.
    /// </param>
    /// <param name="snapshots">
    /// Any functions. They are cut to the patch, and dependent ones do no harm. Of their span,
    /// only what keeps the constraints counts.
    /// </param>
    /// <returns>
    /// Lowest first, with m(φ,φ) = 1. Where m is lost in round-off, λ is infinite and a(φ,φ) = 1.
    /// </returns>
    /// <exception cref="CemException">A snapshot or a load is null or not finite, or belongs to other blocks.</exception>
    public ImmutableArray<(double Eigenvalue, Field Mode)> Eigenpairs(Func<Field, Field> other, IEnumerable<Field> snapshots)
    {
        ThrowIfNull(other);
        ThrowIfNull(snapshots);
        var span = RayleighRitz.Orthonormal(OnPatch(snapshots, nameof(snapshots)), Patch);
        span = RayleighRitz.Keeping(span, Constraints, Patch);
        return RayleighRitz.Pairs(span, Array.ConvertAll(span, Apply), OnPatch(span.Select(other), nameof(other)));
    }

    /// <summary>Whether both have equal fine systems, patches, edges and constraints.</summary>
    public bool Equals(PatchForm? other) => other is not null && snapshots == other.snapshots && Patch == other.Patch
        && cut == other.cut && Constraints.SequenceEqual(other.Constraints);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Patch, cut);

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"PatchForm on {Patch}{(cut == Cut.Neumann ? ", free" : "")}, with {Constraints.Length} constraints");

    private Memo<SaddlePoint> SaddleFor(ImmutableArray<Field> constraints) =>
        new(() => new(inverse.Value, [.. constraints], [.. new Regions(snapshots.Form, Patch.Box, cut).FloatingConstants()]));

    // Without the values at unknowns that no active cell touches.
    private Field[] OnPatch(IEnumerable<Field> fields, string role)
    {
        Field[] given = [.. fields];
        Require(Array.TrueForAll(given, field => field is { IsFinite: true }), role,
            $"A field for '{role}' is null or not finite. Look for a division by zero.");
        var form = snapshots.Form;
        return Array.ConvertAll(given, field => Field.Build(Patch.Meet(field.Support), new(Threads: 1), (block, values) =>
            Vectors.AddProduct(values, field.On(block), form[block].Parts.Spread(_ => 1.0, 0))));
    }
}
