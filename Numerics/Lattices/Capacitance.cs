namespace CemFunctional.Numerics;

/// <summary>The small system that turns a solve with M, whose null vectors are Z, into one with M + UUᵀ.</summary>
/// <remarks>
/// With μ = Uᵀx, the solution is x = M⁺(f − Uμ) + Zα. With C = I + UᵀM⁺U and H = UᵀZ, the definition of μ reads Cμ − Hα = UᵀM⁺f,
/// and f − Uμ lies in the range of M when Hᵀμ = Zᵀf. The null vectors enter exactly, so no pivot has to be told from zero.
/// </remarks>
internal sealed class Capacitance
{
    private readonly Envelope bordered, levels;
    private readonly int[] nullVectors = [];

    /// <summary>From the Schur complement −UᵀM⁺U that the elimination left on the columns of U.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Capacitance(Condensed whole, Piece[] pieces, Arena arena, Workers workers)
    {
        var (strips, count, nodes) = (whole.Schur.Strips, 0, 0);
        foreach (var piece in pieces)
            (count, nodes) = (count + piece.Pins.Length, nodes + piece.Nodes.Count);
        count = strips > 0 ? count : 0;
        bordered = new(new int[strips + Envelope.StripsFor(count)], strips, arena);
        levels = Envelope.Dense(count, arena);
        Vectors.AddMultiple(bordered.Values, -1, whole.Schur.Values);
        for (var row = 0; row < 8 * strips; row++)
            bordered[row, row] += 1;
        if (count > 0)
            nullVectors = Border(pieces, nodes);

        IsDefinite = bordered.Factorize(0, levels, workers) == 0;
        foreach (ref var entry in levels.Values)
            entry = -entry;
        levels.PinEmpty();
        IsDefinite &= levels.Factorize(0, null, workers) == 0;
    }

    public bool IsDefinite { get; }

    /// <summary>For the load f + Uc, replaces c − UᵀM⁺f by μ − c, and returns α. An empty f counts as zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Panel Solve(Arena.Scope scratch, Panel border, Panel load)
    {
        var both = Panel.Zero(scratch, 8 * bordered.Strips, load.Width);
        var tail = both.Slice(border.Rows, 8 * levels.Strips);
        // The row after the last takes the nodes that belong to no null vector.
        var alpha = Panel.Zero(scratch, tail.Rows + 1, load.Width);
        Vectors.AddMultiple(both.Values, -1, border.Values);
        bordered.Forward(both);
        alpha.Scatter(load, load.Rows > 0 ? nullVectors : []);
        alpha.Slice(tail.Rows, 1).Values.Clear();
        Vectors.AddMultiple(alpha.Values, 1, tail.Values);
        levels.Forward(alpha);
        levels.Backward(alpha);
        tail.Values.Clear();
        Vectors.AddMultiple(tail.Values, -1, alpha.Slice(0, tail.Rows).Values);
        bordered.Backward(both);
        both.Slice(0, border.Rows).Values.CopyTo(border.Values);
        return alpha;
    }

    /// <summary>x += Zα.</summary>
    public void AddNullVectors(Panel x, Panel alpha) => x.Gather(alpha, nullVectors);

    // Fills in Hᵀ below C, and returns each node's row of α.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Border(Piece[] pieces, int nodes)
    {
        var (rows, start, column, none) = (new int[nodes], 0, 0, 8 * levels.Strips);
        Array.Fill(rows, none);
        using var scratch = Arena.Scratch();
        foreach (var piece in pieces)
        {
            var own = rows.AsSpan(start, piece.NullVectors.Length);
            for (var node = 0; node < own.Length; node++)
                own[node] = piece.NullVectors[node] < 0 ? none : piece.NullVectors[node];
            foreach (var values in piece.Columns)
            {
                var sums = Panel.Zero(scratch, none + 1, 1);
                sums.Scatter(new(values, 1), own);
                for (var row = 0; row < none; row++)
                    bordered[8 * bordered.PivotStrips + row, column] = sums.Values[row];
                column++;
            }
            start += piece.Nodes.Count;
        }
        return rows;
    }
}
