using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>
/// m(v,w) = ∫ρvw over the active cells that are not held, with the matrix M. See <see cref="SnapshotSpace.Mass"/>.
/// </summary>
public sealed record MassForm
{
    private readonly Form form;
    private readonly ImmutableArray<double> weights;
    private readonly Stencil[] blocks;

    /// <param name="form">The blocks.</param>
    /// <param name="given">ρ, or none for 1.</param>
    internal MassForm(Form form, ImmutableArray<double>? given)
    {
        var grid = form.Coarse.Grid;
        weights = given ?? [];
        Require(given is null || weights.Length == grid.CellCount, "weights",
            $"There are {weights.Length} weights for {grid.CellCount} cells. Give one a cell.");
        this.form = form;
        static CemException Fault(double weight, string cell) =>
            new("weights", Invariant($"The weight is {weight} in {cell}. Make it finite, and 0 or more."));
        weights = [.. form.Medium.NonNegativeOnActive(weights, Fault)];
        var store = new Store();
        Stencil Of(Block block) => block.Mass(block.Integrals(weights.AsSpan())).Plus([], store);
        blocks = form.Workers.Map(form.Coarse.Blocks.Length, n => Of(form[form.Coarse.Blocks[n]]));
    }

    /// <summary>The load m(v, ·), that is Mv.</summary>
    public Field Apply(Field v)
    {
        ThrowIfNull(v);
        return Field.Build(form.Coarse.Whole.Meet(v.Support), form.Workers,
            (block, image) => On(block).Apply(new Panel(image, 1), 1, new(v.On(block), 1)));
    }

    /// <summary>Whether both have equal media, blocks and weights.</summary>
    public bool Equals(MassForm? other) => other is not null
        && HasCellsOf(other.form) && form.Coarse == other.form.Coarse && weights.SequenceEqual(other.weights);

    /// <inheritdoc/>
    public override int GetHashCode() => form.Coarse.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => $"MassForm {(weights.IsEmpty ? "without" : "with")} weights on {form.Coarse}";

    internal Stencil On(GridIndex block) => blocks[form.Coarse.Shape.Number(block)];

    /// <exception cref="CemException">stiffness·A + α·M of that form cannot be factorized.</exception>
    internal void RequireFit(Form other, double alpha, double stiffness)
    {
        other.Coarse.Whole.RequireSameGrid(form.Coarse.Whole);
        Require(HasCellsOf(other), "mass", $"The mass belongs to another medium. Make it from the same snapshots.");
        Require(alpha is >= 0 and < double.PositiveInfinity, "alpha", $"α is {alpha}. Give 0 or more.");
        Require(stiffness is >= 0 and < double.PositiveInfinity, "stiffness", $"The stiffness is {stiffness}. Give 0 or more.");
        Require(alpha + stiffness > 0, "alpha", $"α and the stiffness are both 0. Make one of them positive.");
        if (stiffness > 0)
            other.Fine.RequireSymmetry("Factorize", "Pose each time step as a problem with a reaction");
    }

    private bool HasCellsOf(Form other) => form.Medium == other.Medium && form.Fine.Layout.HasCellsOf(other.Fine.Layout);
}
