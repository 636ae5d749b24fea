namespace CemFunctional.Numerics;

/// <summary>The pencil of two stencils on one lattice, with K + σS factorized.</summary>
internal sealed class StencilPencil : IPencil
{
    private readonly Stencil mass;
    private readonly LatticeFactor shifted;

    public StencilPencil(Stencil stiffness, Stencil mass, double shift, Arena arena, Workers worker)
    {
        this.mass = mass;
        Shift = shift;
        Piece whole = new(default, Box.Of(mass.Shape), [new(stiffness, 1, default, default), new(mass, shift, default, default)]);
        shifted = new(mass.Shape, [whole], arena, null, worker);
    }

    /// <summary>False if round-off made K + σS indefinite.</summary>
    public bool IsDefinite => shifted.IsDefinite;

    public double Shift { get; }

    public ReadOnlySpan<double> MassDiagonal => mass.Diagonal;

    public void ApplyMass(Panel y, Panel x) => mass.Apply(y, 1, x);

    public void SolveShifted(Panel loads, Workers worker) => shifted.Solve(loads, worker);
}
