namespace CemFunctional.Numerics;

/// <summary>A lattice's outermost plane on one side, and how far away the next plane in is.</summary>
internal readonly record struct Edge(GridIndex Shape, int Axis, bool IsUpper)
{
    public Plane Outer => Plane.Across(Shape, Axis, IsUpper ? Shape[Axis] - 1 : 0);

    /// <summary>The numbers of the outer plane's nodes.</summary>
    public int[] Nodes => StencilPattern.Of(Shape).NodesOn(this);

    public Plane Inner => Outer with { Start = Outer.Start + Inward };

    public int Inward => IsUpper ? -Shape.Stride(Axis) : Shape.Stride(Axis);
}
