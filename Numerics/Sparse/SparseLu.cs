namespace CemFunctional.Numerics;

/// <summary>An entry of a sparse matrix. Entries with one place are summed.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, double Value)
{
    public MatrixEntry Transposed => new(Column, Row, Value);
}

/// <summary>M = LU for a sparse matrix, without pivoting, a row of L and a column of U at a time.</summary>
/// <remarks>
/// That is stable for a matrix that is diagonally dominant, or whose symmetric part is definite and not small. L and Uᵀ are given
/// one pattern, which the elimination tree predicts.
/// </remarks>
internal sealed class SparseLu
{
    private readonly int[] order;
    private readonly double[] pivots;

    // For each pivot j, the later unknowns i with L[i,j] and U[j,i].
    private readonly List<Pair>[] factors;

    /// <param name="size">The number of unknowns.</param>
    /// <param name="entries">The matrix.</param>
    /// <param name="order">The unknowns in the order of their elimination. Those that it leaves out are held at zero.</param>
    /// <param name="workers">Says when to give up.</param>
    public SparseLu(int size, IEnumerable<MatrixEntry> entries, int[] order, Workers workers)
    {
        this.order = order;
        pivots = new double[order.Length];
        factors = Array.ConvertAll(order, _ => new List<Pair>());
        var earlier = Borders(size, entries);
        var (row, column) = (new double[order.Length], new double[order.Length]);
        var visited = new int[order.Length];
        for (var k = 0; k < order.Length; k++)
        {
            workers.ThrowIfCancelled();
            foreach (var (j, lower, upper) in earlier[k])
            {
                row[j] += lower;
                column[j] += upper;
            }

            Eliminate(k, Pattern(k, earlier[k], visited), row, column);
        }
    }

    /// <summary>Whether no pivot vanished or overflowed.</summary>
    public bool IsRegular => Array.TrueForAll(pivots, double.IsNormal);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] load)
    {
        var x = Array.ConvertAll(order, unknown => load[unknown]);
        for (var j = 0; j < x.Length; j++)
        {
            foreach (var (i, lower, _) in factors[j])
                x[i] -= lower * x[j];
        }

        var solution = new double[load.Length];
        for (var j = x.Length - 1; j >= 0; j--)
        {
            foreach (var (i, _, upper) in factors[j])
                x[j] -= upper * x[i];
            solution[order[j]] = x[j] /= pivots[j];
        }

        return solution;
    }

    // Sums the diagonal into the pivots, and returns each unknown's entries towards the earlier ones.
    private List<Pair>[] Borders(int size, IEnumerable<MatrixEntry> entries)
    {
        var places = new int[size];
        Array.Fill(places, -1);
        for (var k = 0; k < order.Length; k++)
            places[order[k]] = k;
        var borders = Array.ConvertAll(order, _ => new List<Pair>());
        foreach (var (row, column, value) in entries)
        {
            var (i, j) = (places[row], places[column]);
            if (i < 0 || j < 0)
                continue;
            if (i == j)
                pivots[i] += value;
            else
                borders[Math.Max(i, j)].Add(i > j ? new(j, value, 0) : new(i, 0, value));
        }

        return borders;
    }

    // The paths from k's earlier neighbours up the elimination tree, in which a column's first entry is its parent.
    private List<int> Pattern(int k, List<Pair> border, int[] visited)
    {
        var pattern = new List<int>();
        foreach (var (start, _, _) in border)
        {
            for (var j = start; j < k && visited[j] != k; j = factors[j] is [var parent, ..] ? parent.Unknown : k)
            {
                visited[j] = k;
                pattern.Add(j);
            }
        }

        pattern.Sort();
        return pattern;
    }

    // Solves for row k of L and column k of U, and leaves both vectors zero again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int k, List<int> pattern, double[] row, double[] column)
    {
        foreach (var j in pattern)
        {
            var (lower, upper) = (row[j] / pivots[j], column[j]);
            row[j] = column[j] = 0;
            foreach (var known in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(factors[j]))
            {
                row[known.Unknown] -= lower * known.Upper;
                column[known.Unknown] -= known.Lower * upper;
            }

            pivots[k] -= lower * upper;
            factors[j].Add(new(k, lower, upper));
        }
    }

    private readonly record struct Pair(int Unknown, double Lower, double Upper);
}
