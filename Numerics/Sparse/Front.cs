namespace CemFunctional.Numerics;

/// <summary>
/// A subtree of a multifrontal Cholesky factor. It never changes and does not know its parent, so several factors can share it.
/// </summary>
/// <remarks>Vectors are in elimination order: each child's unknowns, then this front's pivots, padded to whole strips.</remarks>
internal sealed class Front
{
    private readonly Envelope factor;
    private readonly int[] pivots;
    private readonly Front[] children;
    private readonly int[][] childRows;

    /// <param name="factor">The pivots' columns of L.</param>
    /// <param name="pivots">The unknowns that are eliminated here.</param>
    /// <param name="children">The two subtrees below, or none.</param>
    /// <param name="childRows">For each child, the rows here of the unknowns that it left.</param>
    /// <param name="failed">How many pivots here were too small.</param>
    public Front(Envelope factor, int[] pivots, Front[] children, int[][] childRows, int failed)
    {
        (this.factor, this.pivots, this.children, this.childRows) = (factor, pivots, children, childRows);
        (Size, FailedPivots) = (Own, failed);
        foreach (var child in children)
            (Size, FailedPivots) = (Size + child.Size, FailedPivots + child.FailedPivots);
    }

    /// <summary>The length of a vector over the subtree.</summary>
    public int Size { get; }

    /// <summary>The padded number of unknowns that the subtree touches and leaves.</summary>
    public int Rest => 8 * (factor.Strips - factor.PivotStrips);

    public int FailedPivots { get; }

    private int Own => 8 * factor.PivotStrips;

    /// <summary>Writes each eliminated unknown's place in the elimination order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Number(Span<int> places, int start = 0)
    {
        foreach (var child in children)
        {
            child.Number(places, start);
            start += child.Size;
        }
        foreach (var pivot in pivots)
            places[pivot] = start++;
    }

    /// <summary>x = L⁻¹x, and the rest receives −L₂x.</summary>
    public void Forward(ArraySegment<double> x, ArraySegment<double> rest, int width, Workers workers)
    {
        // Many loads live on a few leaves only.
        if (Vectors.AreZero(x))
            return;
        using var scratch = Arena.Scratch();
        var local = Local(scratch, x, width);
        if (children.Length > 0)
        {
            var passed = Passed(scratch.Arena, width);
            Descend(x, passed, width, workers, forward: true);
            for (var child = 0; child < children.Length; child++)
                local.Scatter(new(passed[child], width), childRows[child]);
        }
        factor.Forward(local);
        local.Values[..(Own * width)].CopyTo(x.AsSpan(^(Own * width)));
        local.Values[(Own * width)..].CopyTo(rest);
    }

    /// <summary>x = L⁻ᵀ(x − L₂ᵀ·rest).</summary>
    public void Backward(ArraySegment<double> x, ArraySegment<double> rest, int width, Workers workers)
    {
        using var scratch = Arena.Scratch();
        var local = Local(scratch, x, width);
        rest.AsSpan().CopyTo(local.Values[(Own * width)..]);
        factor.Backward(local);
        local.Values[..(Own * width)].CopyTo(x.AsSpan(^(Own * width)));
        if (children.Length == 0)
            return;
        var passed = Passed(scratch.Arena, width);
        for (var child = 0; child < children.Length; child++)
            new Panel(passed[child], width).Gather(local, childRows[child]);
        Descend(x, passed, width, workers, forward: false);
    }

    private Panel Local(Arena.Scope scratch, ArraySegment<double> x, int width)
    {
        var local = scratch.TakeUnset((Own + Rest) * width);
        x.AsSpan(^(Own * width)).CopyTo(local);
        local[(Own * width)..].Clear();
        return new(local, width);
    }

    private ArraySegment<double>[] Passed(Arena scratch, int width)
    {
        var passed = new ArraySegment<double>[children.Length];
        for (var child = 0; child < passed.Length; child++)
            passed[child] = scratch.Take(children[child].Rest * width);
        return passed;
    }

    private void Descend(ArraySegment<double> x, ArraySegment<double>[] passed, int width, Workers workers, bool forward)
    {
        if (workers.Threads > 1)
        {
            Fork(x, passed, width, workers, forward);
            return;
        }
        for (var child = 0; child < children.Length; child++)
            Visit(child, x, passed[child], width, workers, forward);
    }

    // Apart from Descend, so that a serial solve allocates no closure.
    private void Fork(ArraySegment<double> x, ArraySegment<double>[] passed, int width, Workers workers, bool forward) =>
        workers.Fork(children.Length, (child, share) => Visit(child, x, passed[child], width, share, forward));

    private void Visit(int child, ArraySegment<double> x, ArraySegment<double> passed, int width, Workers workers, bool forward)
    {
        var part = x.Slice(child == 0 ? 0 : children[0].Size * width, children[child].Size * width);
        if (forward)
            children[child].Forward(part, passed, width, workers);
        else
            children[child].Backward(part, passed, width, workers);
    }
}

/// <summary>A subtree, and the Schur complement that it leaves on the unknowns around it.</summary>
internal sealed record Condensed(Front Front, int[] Rest, Envelope Schur);
