namespace CemFunctional;

/// <summary>The term ∫κ∇u·∇w in some scheme. Every sum has one, and it gives the sum its blocks and faces.</summary>
internal abstract record Diffusion : Term
{
    private readonly Memo<Laplacian> laplacian;

    protected Diffusion(NodeLayout layout, Medium medium, double mobility)
        : base(layout, "medium")
    {
        Medium = medium.Local;
        Mobility = mobility;
        laplacian = new(Assembled);
    }

    /// <summary>This rank's box of the rock.</summary>
    public Medium Medium { get; }

    /// <summary>A factor on κ.</summary>
    public double Mobility { get; }

    /// <summary>Its part of L.</summary>
    public Laplacian Laplacian => laplacian.Value;

    public override bool HasMatrix => true;

    /// <summary>y = its product with u, less a load, which may be empty.</summary>
    public abstract void WriteResidual(double[] y, double[] u, double[] load);

    /// <summary>A block with the entries of all terms of a sum.</summary>
    public abstract Block BlockAt(TermSum terms, GridIndex place, Store store);

    /// <summary>The face on one side of a block. Without another block, a pressure is given on it.</summary>
    public abstract Face FaceBetween(Block own, Block? other, Side side, Store store);

    /// <summary>Whether a region that reaches both ends of an axis does so through the faces of cells.</summary>
    public virtual bool Crosses(Axis axis) => true;

    protected abstract Laplacian Assembled();
}
