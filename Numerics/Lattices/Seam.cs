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

/// <summary>
/// The terms that join two lattices across a plane, applied to one vector in a single pass. With the difference J between their
/// outer planes, and each one's rise D from its inner plane to its outer, the own inner plane receives Own·J and the outer
/// (Jump − Own)·J − Own·D_own + Other·D_other.
/// </summary>
internal sealed unsafe class Seam(Stencil jump, Stencil own, Stencil other, Edge here, Edge there)
{
    private readonly int[] ownNodes = here.Nodes, otherNodes = there.Nodes;
    private readonly int ownInward = here.Inward, otherInward = there.Inward;
    private readonly int ownSize = here.Shape.Count, otherSize = there.Shape.Count;

    /// <summary>Adds the terms of a vector on both lattices to a vector y on the own one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<double> y, ReadOnlySpan<double> ownValues, ReadOnlySpan<double> otherValues)
    {
        using var scratch = Arena.Scratch();
        var pattern = jump.Pattern;
        nint size = ownNodes.Length, length = (size + pattern.Margin + 15) & -8;
        fixed (double* work = scratch.Take((int)(6 * length)))
        fixed (double* to = y[..ownSize], a = ownValues[..ownSize], b = otherValues[..otherSize])
        fixed (double* jumpBands = jump.Bands, ownBands = own.Bands, otherBands = other.Bands)
        fixed (int* offsets = pattern.Offsets, near = ownNodes, far = otherNodes)
        {
            // The zeros after each vector are the margin before the next.
            double* differences = work + length, ownRises = differences + length, otherRises = ownRises + length;
            for (nint n = 0, nearInward = ownInward, farInward = otherInward; n < size; n++)
            {
                double* nearNode = a + near[n], farNode = b + far[n];
                differences[n] = *nearNode - *farNode;
                ownRises[n] = *nearNode - nearNode[nearInward];
                otherRises[n] = *farNode - farNode[farInward];
            }
            Kernels.Best.ApplyAcross(differences, length, jump.View(jumpBands, offsets), ownBands, otherBands);
            double* onOuter = otherRises + length, onInner = onOuter + length;
            for (nint n = 0, inward = ownInward; n < size; n++)
            {
                var node = to + near[n];
                *node += onOuter[n];
                node[inward] += onInner[n];
            }
        }
    }
}
