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
/// The terms that join two lattices across a plane, applied in a single pass. With the difference J between their
/// outer planes, and each one's rise D from its inner plane to its outer, the own inner plane receives Own·J and the outer
/// (Jump − Own)·J − Own·D_own + Other·D_other.
/// </summary>
internal sealed unsafe class Seam(Stencil jump, Stencil own, Stencil other, Edge here, Edge there)
{
    private readonly int[] ownNodes = here.Nodes, otherNodes = there.Nodes;
    private readonly int ownInward = here.Inward, otherInward = there.Inward;
    private readonly int ownSize = here.Shape.Count, otherSize = there.Shape.Count;

    /// <summary>Adds the terms of a panel on both lattices to a panel y on the own one.</summary>
    public void Apply(Panel y, Panel ownValues, Panel otherValues)
    {
        if (y.Width == 1)
            Apply(y.Values, ownValues.Values, otherValues.Values);
        else
            Apply(y.Octets, ownValues.Octets, otherValues.Octets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Span<Octet> y, ReadOnlySpan<Octet> ownValues, ReadOnlySpan<Octet> otherValues)
    {
        using var scratch = Arena.Scratch();
        var offsets = jump.Pattern.Offsets;
        var size = ownNodes.Length;
        fixed (double* work = scratch.TakeUnset(24 * size))
        fixed (double* jumpBands = jump.Bands, ownBands = own.Bands, otherBands = other.Bands)
        {
            // For each node: J, −D_own and D_other.
            var x = (Octet*)work;
            for (var n = 0; n < size; n++)
            {
                x[3 * n] = ownValues[ownNodes[n]] - otherValues[otherNodes[n]];
                x[3 * n + 1] = ownValues[ownNodes[n] + ownInward] - ownValues[ownNodes[n]];
                x[3 * n + 2] = otherValues[otherNodes[n]] - otherValues[otherNodes[n] + otherInward];
            }
            for (var n = 0; n < size; n++)
            {
                Octet outer = default, inner = default, rises = default;
                // The diagonal, and then each band ahead and behind.
                for (var k = -1; k < 2 * offsets.Length; k++)
                {
                    var node = k < 0 ? n : (k & 1) == 0 ? n + offsets[k >> 1] : n - offsets[k >> 1];
                    if ((uint)node >= (uint)size)
                        continue;
                    var entry = (k < 0 ? offsets.Length + 1 : k >> 1) * size + Math.Min(n, node);
                    var at = x + 3 * node;
                    outer = outer.PlusMultiple(at[0], jumpBands[entry]);
                    inner = inner.PlusMultiple(at[0], ownBands[entry]);
                    rises = rises.PlusMultiple(at[1], ownBands[entry]).PlusMultiple(at[2], otherBands[entry]);
                }
                y[ownNodes[n]] += outer + rises - inner;
                y[ownNodes[n] + ownInward] += inner;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Span<double> y, ReadOnlySpan<double> ownValues, ReadOnlySpan<double> otherValues)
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
