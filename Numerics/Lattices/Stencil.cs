using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>A symmetric 2 by 2 matrix with equal diagonal entries: what one cell contributes along one axis.</summary>
internal readonly record struct LineElement(double Same, double Other);

/// <summary>An entry of a stencil and its mirror image: in a band, or with the band −1 on the diagonal.</summary>
internal readonly record struct StencilEntry(int Node, int Band, double Value);

/// <summary>The term weight·(v₁ − v₂)² between any two nodes of a stencil.</summary>
internal readonly record struct StencilLink(int Node, int Other, double Weight);

/// <summary>
/// A symmetric matrix that joins each node of a lattice to some of those around it, stored by bands, and to others by links.
/// </summary>
/// <remarks>
/// It is applied as (Mx)ₙ = rowSumₙ·xₙ + Σ Mₙₘ(xₘ − xₙ). Where rows sum to zero, constants then give exactly zero, and round-off
/// follows the differences of x instead of its size.
/// </remarks>
internal sealed class Stencil
{
    private readonly StencilPattern pattern;

    // A margin, the bands, the row sums, the diagonal and a margin. Bands come in order of falling offset, so that reading
    // before a band's start finds the zeros at the end of the one before.
    private readonly ArraySegment<double> values;

    public Stencil(GridIndex shape, Store? store = null, Reach reach = Reach.Cells)
    {
        pattern = StencilPattern.Of(shape, reach);
        var length = pattern.Margin + (BandCount + 2) * shape.Count + 8;
        values = store?.Zeros(length) ?? new double[length];
    }

    private Stencil(Stencil original, Store store)
    {
        pattern = original.pattern;
        values = store.Unset(original.values.Count);
        original.values.CopyTo(values);
        Links = original.Links;
    }

    public StencilPattern Pattern => pattern;

    /// <summary>The terms that no band holds. The diagonal includes them.</summary>
    public StencilLink[] Links { get; private set; } = [];

    public GridIndex Shape => pattern.Shape;

    public int BandCount => pattern.Offsets.Length;

    public ReadOnlySpan<double> Diagonal => Band(BandCount + 1);

    public ReadOnlySpan<double> RowSums => Band(BandCount);

    /// <summary>All bands, one after another.</summary>
    public ReadOnlySpan<double> Bands => values.AsSpan(pattern.Margin, BandCount * pattern.Size);

    public static Stencil OfDiagonal(GridIndex shape, ReadOnlySpan<double> diagonal)
    {
        var stencil = new Stencil(shape, null, Reach.None);
        diagonal.CopyTo(stencil.Writable(0));
        diagonal.CopyTo(stencil.Writable(1));
        return stencil;
    }

    /// <summary>The step from a node to the neighbour that a band joins it to.</summary>
    public GridIndex Step(int band) => pattern.Steps[band];

    /// <summary>How far apart the numbers of the nodes that a band joins are.</summary>
    public int Offset(int band) => pattern.Offsets[band];

    /// <summary>The band with the same step as one of another stencil's.</summary>
    public int BandLike(Stencil other, int band) => pattern == other.pattern ? band : pattern.BandOf(other.Step(band));

    public ReadOnlySpan<double> Band(int band) => Writable(band);

    /// <summary>
    /// While building: adds, for each cell, its weight times the tensor product of the elements along the axes.
    /// </summary>
    /// <param name="weights">Each cell's weight, at its lowest node.</param>
    /// <param name="elements">One for each axis. An axis with a single node has none that counts.</param>
    public Stencil Add(ReadOnlySpan<double> weights, params ReadOnlySpan<LineElement> elements)
    {
        var (diagonal, rowSum) = (1.0, 1.0);
        foreach (var axis in pattern.Axes)
            (diagonal, rowSum) = (diagonal * elements[axis].Same, rowSum * (elements[axis].Same + elements[axis].Other));
        foreach (var corner in pattern.Corners)
        {
            Vectors.AddMultiple(Writable(BandCount + 1)[corner..], diagonal, weights[..^corner]);
            if (rowSum != 0)
                Vectors.AddMultiple(Writable(BandCount)[corner..], rowSum, weights[..^corner]);
        }
        foreach (var (corner, band) in pattern.Pairs)
        {
            var entry = 1.0;
            foreach (var axis in pattern.Axes)
                entry *= Step(band)[axis] == 0 ? elements[axis].Same : elements[axis].Other;
            Vectors.AddMultiple(Writable(band)[corner..], entry, weights[..^corner]);
        }
        return this;
    }

    /// <summary>While building: adds Σ weight·(v₁ − v₂)² over the neighbours along an axis.</summary>
    /// <param name="axis">An axis with more than one node.</param>
    /// <param name="weights">Each pair's weight, at its lower node.</param>
    public Stencil AddEdges(int axis, ReadOnlySpan<double> weights)
    {
        var stride = Shape.Stride(axis);
        Vectors.AddMultiple(Writable(pattern.BandOf(default(GridIndex).With(axis, 1))), -1, weights);
        Vectors.AddMultiple(Writable(BandCount + 1), 1, weights);
        Vectors.AddMultiple(Writable(BandCount + 1)[stride..], 1, weights[..^stride]);
        return this;
    }

    /// <summary>While building: gives it its links.</summary>
    public Stencil AddLinks(StencilLink[] links)
    {
        Links = links;
        var diagonal = Writable(BandCount + 1);
        foreach (var (node, other, weight) in links)
        {
            diagonal[node] += weight;
            diagonal[other] += weight;
        }
        return this;
    }

    /// <summary>A copy with some entries added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stencil Plus(ReadOnlySpan<StencilEntry> entries, Store store)
    {
        var sum = new Stencil(this, store);
        Span<double> bands = sum.values.AsSpan(pattern.Margin), rowSums = sum.Writable(BandCount);
        var diagonal = sum.Writable(BandCount + 1);
        foreach (var (node, band, value) in entries)
        {
            rowSums[node] += value;
            if (band < 0)
            {
                diagonal[node] += value;
                continue;
            }
            bands[band * pattern.Size + node] += value;
            rowSums[node + pattern.Offsets[band]] += value;
        }
        return sum;
    }

    /// <summary>A copy with some terms added, given where its first node lies. They must join neighbours inside it.</summary>
    public Stencil Plus(IEnumerable<StencilTerm> terms, GridIndex origin, Store store)
    {
        var entries = new List<StencilEntry>();
        foreach (var (stencil, factor, rows, columns) in terms)
        {
            var across = columns.Minus(rows);
            AddRun(entries, stencil.Shape, stencil.Diagonal, factor, rows.Minus(origin), across);
            for (var band = 0; band < stencil.BandCount; band++)
            {
                var step = stencil.Step(band);
                AddRun(entries, stencil.Shape, stencil.Band(band), factor, rows.Minus(origin), across.Plus(step));
                if (across != default)
                    AddRun(entries, stencil.Shape, stencil.Band(band), factor, rows.Minus(origin).Plus(step), across.Minus(step));
            }
        }
        return Plus(CollectionsMarshal.AsSpan(entries), store);
    }

    /// <summary>Every entry that is not zero, by the nodes of its row and its column.</summary>
    public IEnumerable<(GridIndex Row, GridIndex Column, double Value)> Entries()
    {
        for (var number = 0; number < Shape.Count; number++)
        {
            var node = Shape.Place(number);
            if (Diagonal[number] != 0)
                yield return (node, node, Diagonal[number]);
            for (var band = 0; band < BandCount; band++)
            {
                if (Band(band)[number] is not 0 and var value)
                {
                    yield return (node, node.Plus(Step(band)), value);
                    yield return (node.Plus(Step(band)), node, value);
                }
            }
        }
        foreach (var (node, other, weight) in Links)
        {
            yield return (Shape.Place(node), Shape.Place(other), -weight);
            yield return (Shape.Place(other), Shape.Place(node), -weight);
        }
    }

    /// <summary>y += factor·M·x.</summary>
    public void Apply(Panel y, double factor, Panel x) => Apply(y.Values, factor, x.Values, x.Width);

    /// <summary>y += M·x, for a vector x in each lane. An empty one counts as zero.</summary>
    public void Apply(Panel y, ReadOnlySpan<ArraySegment<double>> vectors)
    {
        using var scratch = Arena.Scratch();
        Apply(y, 1, Panel.Of(scratch, vectors, y.Rows, y.Width));
    }

    /// <summary>M·x.</summary>
    public double[] Apply(ReadOnlySpan<double> x)
    {
        var y = new double[x.Length];
        Apply(y, 1, x, 1);
        return y;
    }

    /// <summary>For a kernel, given the pinned bands and offsets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe StencilView View(double* bands, int* offsets) => new()
    {
        Bands = bands,
        RowSums = bands + BandCount * pattern.Size,
        Offsets = offsets,
        BandCount = BandCount,
        Size = pattern.Size,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Apply(Span<double> y, double factor, ReadOnlySpan<double> x, int width)
    {
        foreach (var (node, other, weight) in Links)
        {
            for (var lane = 0; lane < width; lane++)
            {
                var flow = factor * weight * (x[node * width + lane] - x[other * width + lane]);
                y[node * width + lane] += flow;
                y[other * width + lane] -= flow;
            }
        }
        var (size, margin) = (pattern.Size, pattern.Margin + 8);
        fixed (double* bands = values.AsSpan(pattern.Margin), from = x[..(size * width)], to = y[..(size * width)])
        fixed (int* offsets = pattern.Offsets)
        {
            var view = View(bands, offsets);
            if (width == 8)
            {
                Kernels.Best.ApplyToStrip(to, factor, from, view);
                return;
            }
            using var scratch = Arena.Scratch();
            var padded = scratch.TakeUnset(2 * (size + margin) + 8);
            padded[..margin].Clear();
            x[..size].CopyTo(padded[margin..]);
            padded.Slice(margin + size, margin).Clear();
            fixed (double* copy = &padded[margin], image = &padded[size + 2 * margin])
            {
                Kernels.Best.ApplyToVector(image, copy, view);
                Kernels.Best.Combine(to, to, factor, image, size);
            }
        }
    }

    // The entries that join each node of a smaller lattice, laid down at a corner, to the node a step away.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRun(
        List<StencilEntry> entries, GridIndex shape, ReadOnlySpan<double> run, double factor, GridIndex corner, GridIndex step)
    {
        var band = pattern.BandOf(step);
        if (band < 0 && step != default)
        {
            corner = corner.Plus(step);
            band = pattern.BandOf(default(GridIndex).Minus(step));
        }
        foreach (var node in Box.Of(shape))
        {
            if (run[shape.Number(node)] is not 0 and var value)
                entries.Add(new(Shape.Number(corner.Plus(node)), band, factor * value));
        }
    }

    private Span<double> Writable(int band) => values.AsSpan(pattern.Margin + band * pattern.Size, pattern.Size);
}
