namespace CemFunctional;

/// <summary>
/// The paper's interior penalty form on Q1 blocks: a(v,w) = Σ_K ∫κ∇v·∇w + Σ_E (∫σ[v][w] − ∫{κ∇v·n}[w] − ∫{κ∇w·n}[v]).
/// </summary>
/// <param name="Penalty">γ in σ = γ·κ̄/(√d·hₙ).</param>
internal sealed record DgScheme(double Penalty) : IScheme
{
    public IElement Element => Q1.Element;

    public Block BlockAt(Medium medium, CoarseGrid coarse, GridIndex place, Store store) =>
        new DgBlock(medium, coarse, place, store);

    public Face FaceBetween(Block own, Block? other, Side side, Store store) =>
        new DgFace(own, other, side, FaceIntegrals.Of(own, other, side, Penalty, store));

    // Any γ above 2√d is coercive.
    public CemException? Weakness(Grid grid) => Penalty < 2 * Math.Sqrt(grid.Dimension)
        ? new("penalty", Invariant($"The penalty {Penalty} is too weak to make the form coercive. Raise it; 4 is always enough."))
        : null;

    // The flux terms at a layer of cells take at most √(m√d/γ) of its energy and the penalty's, if it has m faces.
    public double Coercivity(CoarseGrid coarse)
    {
        var dimension = coarse.Grid.Dimension;
        var faces = Enumerable.Range(0, dimension).Any(axis => coarse.Thinnest(axis) == 1) ? 2 : 1;
        var least = faces * Math.Sqrt(dimension);
        CemException.Require(Penalty > least, "penalty",
            $"No error bound can be proven with a penalty of {Penalty}. Raise it above {least:G3}; 4 is always enough.");
        return 1 - Math.Sqrt(least / Penalty);
    }
}
