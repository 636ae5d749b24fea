using System.Runtime.CompilerServices;

namespace CemFunctional.Properties;

/// <summary>The term Weight·(u[A] − u[B])·(u[C] − u[D]) of a quadratic form.</summary>
internal readonly record struct FormTerm(double Weight, int A, int B, int C, int D);

/// <summary>The LDLᵀ factor of a quadratic form's matrix in 32 digits, stored by rows from their first entries.</summary>
internal sealed class PreciseFactor
{
    private readonly int[] order, firsts;
    private readonly DoubleDouble[][] rows;

    /// <param name="terms">The form. Values that are not among the unknowns are held at zero.</param>
    /// <param name="order">The unknowns, in the order of elimination.</param>
    /// <param name="count">The number of values.</param>
    public PreciseFactor(IReadOnlyList<FormTerm> terms, int[] order, int count)
    {
        this.order = order;
        int[] ranks = [.. Enumerable.Repeat(-1, count)];
        foreach (var (rank, unknown) in order.Index())
            ranks[unknown] = rank;
        firsts = [.. Enumerable.Range(0, order.Length)];
        ForEachEntry(terms, ranks, (row, column, _) => firsts[row] = Math.Min(firsts[row], column));
        rows = [.. firsts.Select((first, row) => new DoubleDouble[row - first + 1])];
        ForEachEntry(terms, ranks, (row, column, value) => rows[row][column - firsts[row]] += value);
        for (var row = 0; row < rows.Length; row++)
            Eliminate(row);
    }

    /// <summary>Whether all eigenvalues are positive. By Sylvester's law, they have the signs of the pivots.</summary>
    public bool IsPositive => Array.TrueForAll(rows, row => row[^1].High > 0);

    /// <summary>The solution for a load, with zero for the values that are held.</summary>
    public DoubleDouble[] Solve(DoubleDouble[] load)
    {
        var x = Array.ConvertAll(order, unknown => load[unknown]);
        for (var row = 0; row < x.Length; row++)
            x[row] -= Dot(rows[row], x.AsSpan(firsts[row]..row));
        for (var row = 0; row < x.Length; row++)
            x[row] /= rows[row][^1];
        var solution = new DoubleDouble[load.Length];
        for (var row = x.Length - 1; row >= 0; row--)
        {
            solution[order[row]] = x[row];
            for (var column = firsts[row]; column < row; column++)
                x[column] -= rows[row][column - firsts[row]] * x[row];
        }
        return solution;
    }

    // The entries on and below the diagonal. They are exact, so that a constant keeps no energy.
    private static void ForEachEntry(IReadOnlyList<FormTerm> terms, int[] ranks, Action<int, int, double> visit)
    {
        void Visit(int first, int second, double value)
        {
            var (row, column) = (Math.Max(ranks[first], ranks[second]), Math.Min(ranks[first], ranks[second]));
            if (column >= 0)
                visit(row, column, row == column ? value : value / 2);
        }

        foreach (var (weight, a, b, c, d) in terms)
        {
            Visit(a, c, weight);
            Visit(a, d, -weight);
            Visit(b, c, -weight);
            Visit(b, d, weight);
        }
    }

    // Over the length of the second.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DoubleDouble Dot(ReadOnlySpan<DoubleDouble> x, ReadOnlySpan<DoubleDouble> y)
    {
        DoubleDouble sum = default;
        for (var n = 0; n < y.Length; n++)
            sum += x[n] * y[n];
        return sum;
    }

    private void Eliminate(int row)
    {
        var (own, first) = (rows[row], firsts[row]);
        for (var column = first; column < row; column++)
        {
            var shared = Math.Max(first, firsts[column]);
            own[column - first] -= Dot(own.AsSpan(shared - first), rows[column].AsSpan((shared - firsts[column])..^1));
        }
        for (var column = first; column < row; column++)
        {
            var share = own[column - first] / rows[column][^1];
            own[^1] -= share * own[column - first];
            own[column - first] = share;
        }
    }
}
