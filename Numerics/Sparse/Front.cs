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
        (Own, Rest) = (8 * factor.PivotStrips, 8 * (factor.Strips - factor.PivotStrips));
        (Size, FailedPivots) = (Own, failed);
        foreach (var child in children)
            (Size, FailedPivots) = (Size + child.Size, FailedPivots + child.FailedPivots);
    }

    /// <summary>The length of a vector over the subtree.</summary>
    public int Size { get; }

    /// <summary>The padded number of unknowns that the subtree touches and leaves.</summary>
    public int Rest { get; }

    public int FailedPivots { get; }

    private int Own { get; }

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
            var passed = Descend(x, Passed(scratch.Arena, width), width, workers, forward: true);
            local.Scatter(new(passed.First, width), childRows[0]);
            local.Scatter(new(passed.Second, width), childRows[1]);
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
        new Panel(passed.First, width).Gather(local, childRows[0]);
        new Panel(passed.Second, width).Gather(local, childRows[1]);
        Descend(x, passed, width, workers, forward: false);
    }

    private Panel Local(Arena.Scope scratch, ArraySegment<double> x, int width)
    {
        var local = scratch.TakeUnset((Own + Rest) * width);
        x.AsSpan(^(Own * width)).CopyTo(local);
        local[(Own * width)..].Clear();
        return new(local, width);
    }

    private Pair Passed(Arena scratch, int width) =>
        new(scratch.Take(children[0].Rest * width), scratch.Take(children[1].Rest * width));

    private Pair Descend(ArraySegment<double> x, Pair passed, int width, Workers workers, bool forward)
    {
        if (workers.Threads > 1)
            return Fork(x, passed, width, workers, forward);
        // In the order in which the factor lies in memory, or against it.
        Visit(forward ? 0 : 1, x, passed, width, workers, forward);
        Visit(forward ? 1 : 0, x, passed, width, workers, forward);
        return passed;
    }

    // Apart from Descend, so that a serial solve allocates no closure.
    private Pair Fork(ArraySegment<double> x, Pair passed, int width, Workers workers, bool forward)
    {
        workers.Fork(2, (child, share) => Visit(child, x, passed, width, share, forward));
        return passed;
    }

    private void Visit(int child, ArraySegment<double> x, Pair passed, int width, Workers workers, bool forward)
    {
        var part = x.Slice(child == 0 ? 0 : children[0].Size * width, children[child].Size * width);
        if (forward)
            children[child].Forward(part, child == 0 ? passed.First : passed.Second, width, workers);
        else
            children[child].Backward(part, child == 0 ? passed.First : passed.Second, width, workers);
    }

    // What passes between this front and each of its children.
    private readonly record struct Pair(ArraySegment<double> First, ArraySegment<double> Second);
}

/// <summary>A subtree, and the Schur complement that it leaves on the unknowns around it.</summary>
internal sealed record Condensed(Front Front, int[] Rest, Envelope Schur);
