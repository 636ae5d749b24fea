namespace CemFunctional.Numerics;

/// <summary>
/// A front of a semi-definite matrix that chooses its own pivots. It takes in those that its children delayed, and passes on
/// those that it delays among the unknowns that it leaves.
/// </summary>
internal static class PivotedFront
{
    /// <param name="matrix">The whole matrix.</param>
    /// <param name="pivots">The unknowns that may first be eliminated here.</param>
    /// <param name="rest">Those that they, or the children, touch.</param>
    /// <param name="children">The two subtrees below, or none.</param>
    /// <param name="arena">Where the factor is kept.</param>
    /// <param name="workers">The threads to use.</param>
    public static Condensed Eliminate(
        ScaledRows matrix, int[] pivots, int[] rest, Condensed[] children, Arena arena, Workers workers)
    {
        int[] delayedBelow = [.. children.SelectMany(child => child.Rest).Except([.. pivots, .. rest])];
        int[] unknowns = [.. pivots, .. delayedBelow, .. rest];
        var candidates = pivots.Length + delayedBelow.Length;
        var (whole, childRows) = Assemble(matrix, unknowns, pivots.Length, candidates, children, workers);
        var choice = whole.ChoosePivots(candidates, GramFactor.SmallestPivot, workers);
        // With nothing beyond, no later front can decide. Only round-off puts an entry above the largest pivot, so they go.
        if (rest is [])
            choice = choice with { Dropped = [.. choice.Dropped, .. choice.Delayed], Delayed = [] };

        int[] decided = [.. choice.Kept, .. choice.Dropped];
        int[] left = [.. choice.Delayed, .. Enumerable.Range(candidates, rest.Length)];
        var pivotStrips = Envelope.StripsFor(decided.Length);
        var newRows = new int[unknowns.Length];
        Places.Assign(newRows, decided, 0);
        Places.Assign(newRows, left, 8 * pivotStrips);

        var columns = new Envelope(new int[pivotStrips + Envelope.StripsFor(left.Length)], pivotStrips, arena);
        var schur = Envelope.Dense(left.Length, null);
        columns.ExtendAdd(schur, whole, newRows, workers);
        whole.Release();
        for (var row = choice.Kept.Count; row < 8 * pivotStrips; row++)
            columns.Pin(row);
        var failed = choice.Dropped.Count + columns.Factorize(0, schur, workers);

        var front = new Front(columns, Pick(unknowns, decided), Array.ConvertAll(children, child => child.Front),
            Array.ConvertAll(childRows, rows => Pick(newRows, rows)), failed);
        return new(front, Pick(unknowns, left), schur);
    }

    private static int[] Pick(int[] table, int[] places) => Array.ConvertAll(places, place => table[place]);

    // The entries of unknowns that were delayed are in the children's Schur complements already.
    private static (Envelope Whole, int[][] ChildRows) Assemble(
        ScaledRows matrix, int[] unknowns, int pivots, int candidates, Condensed[] children, Workers workers)
    {
        var whole = Envelope.Dense(unknowns.Length, null);
        var places = Places.Borrow(matrix.Count);
        Places.Assign(places, unknowns, 0);
        for (var row = 0; row < unknowns.Length; row++)
        {
            var (columns, values) = matrix.Rows[unknowns[row]];
            for (var n = 0; n < columns.Length; n++)
            {
                var high = Math.Max(row, places[columns[n]]);
                var low = Math.Min(row, places[columns[n]]);
                if (low >= 0 && low < pivots && (high < pivots || high >= candidates))
                    whole[high, low] += matrix.Scales[unknowns[row]] * values[n] * matrix.Scales[columns[n]];
            }
        }
        var childRows = Array.ConvertAll(children, child => Pick(places, child.Rest));
        Places.Clear(places, unknowns);
        Places.Return(places);

        var nothing = Envelope.Dense(0, null);
        for (var child = 0; child < children.Length; child++)
        {
            whole.ExtendAdd(nothing, children[child].Schur, childRows[child], workers);
            children[child].Schur.Release();
        }
        nothing.Release();
        return (whole, childRows);
    }
}
