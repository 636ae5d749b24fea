namespace CemFunctional.Numerics;

/// <summary>What becomes of a front's candidates, each given by its row.</summary>
/// <param name="Kept">The pivots, in the order in which to eliminate them.</param>
/// <param name="Dropped">Those that depend on the pivots.</param>
/// <param name="Delayed">Those that a later front must decide on.</param>
internal sealed record PivotChoice(List<int> Kept, List<int> Dropped, List<int> Delayed);

internal sealed unsafe partial class Envelope
{
    /// <summary>
    /// Orders the first rows of a dense semi-definite matrix for Cholesky's method, largest pivot first, until none is above the
    /// floor. The matrix is left as it is.
    /// </summary>
    public PivotChoice ChoosePivots(int candidates, double floor, Workers workers)
    {
        var search = new PivotSearch(this, candidates, workers);
        var choice = new PivotChoice([], [.. Enumerable.Range(0, candidates)], []);
        var undecided = choice.Dropped;
        while (undecided.Count > 0)
        {
            var row = search.Largest(undecided);
            if (!(search.Diagonal[row] > floor))
                break;
            undecided.Remove(row);
            (search.TryEliminate(row) ? choice.Kept : choice.Delayed).Add(row);
        }
        search.Release();
        return choice;
    }

    // Cholesky's method without moving a row. Finished columns wait in a block, and then update the rest at once.
    private sealed class PivotSearch
    {
        private const int Block = 32;

        // Round-off in later pivots grows with the square of the multipliers. A pivot that would make a larger one is delayed.
        private const double LargestMultiplier = 2;

        private readonly Envelope matrix;
        private readonly Workers workers;
        private readonly double[] waiting, column;
        private readonly bool[] isEliminated;
        private int waitingCount;

        public PivotSearch(Envelope whole, int candidates, Workers workers)
        {
            this.workers = workers;
            matrix = new(new int[whole.Strips], StripsFor(candidates), null);
            for (var strip = 0; strip < matrix.Strips; strip++)
            {
                var length = 64 * Math.Min(strip + 1, matrix.PivotStrips);
                whole.Values.Slice(whole.origins[strip], length).CopyTo(matrix.Values[matrix.origins[strip]..]);
            }
            Diagonal = new double[candidates];
            for (var row = 0; row < candidates; row++)
                Diagonal[row] = matrix[row, row];
            waiting = new double[8 * Block * matrix.Strips];
            column = new double[8 * matrix.Strips];
            isEliminated = new bool[column.Length];
        }

        /// <summary>Each candidate's pivot, were it eliminated next.</summary>
        public double[] Diagonal { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int Largest(List<int> rows)
        {
            var largest = rows[0];
            foreach (var row in rows)
                largest = Diagonal[row] > Diagonal[largest] ? row : largest;
            return largest;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool TryEliminate(int pivot)
        {
            ReadColumn(pivot);
            for (var row = 0; row < column.Length; row++)
            {
                if (!isEliminated[row] && Math.Abs(column[row]) > LargestMultiplier * Diagonal[pivot])
                    return false;
            }
            var scale = 1 / Math.Sqrt(Diagonal[pivot]);
            for (var row = 0; row < column.Length; row++)
            {
                var entry = isEliminated[row] ? 0 : scale * column[row];
                waiting[Waiting(row, waitingCount)] = entry;
                if (row < Diagonal.Length)
                    Diagonal[row] -= entry * entry;
            }
            isEliminated[pivot] = true;
            if (++waitingCount == Block)
                Update();
            return true;
        }

        public void Release() => matrix.Release();

        private static int Waiting(int row, int number) => 8 * (Block * (row >> 3) + number) + (row & 7);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ReadColumn(int pivot)
        {
            for (var row = 0; row < column.Length; row++)
                column[row] = matrix[Math.Max(row, pivot), Math.Min(row, pivot)];
            var weights = stackalloc double[Block];
            for (var number = 0; number < Block; number++)
                weights[number] = number < waitingCount ? waiting[Waiting(pivot, number)] : 0;
            fixed (double* to = column, from = waiting)
            {
                for (var row = 0; row < column.Length; row += 8)
                    Kernels.Best.SubtractImage(to + row, from + Waiting(row, 0), weights, (waitingCount + 1) & -2);
            }
        }

        private void Update()
        {
            (matrix.Strips > 2 * Group ? workers : workers with { Threads = 1 }).For(matrix.Strips, strip =>
            {
                fixed (double* values = matrix.Values, from = waiting)
                {
                    for (var other = 0; other < Math.Min(strip + 1, matrix.PivotStrips); other++)
                    {
                        Kernels.Best.SubtractProduct(
                            matrix.Tile(values, strip, other), from + Waiting(8 * strip, 0), from + Waiting(8 * other, 0), Block);
                    }
                }
            });
            waitingCount = 0;
        }
    }
}
