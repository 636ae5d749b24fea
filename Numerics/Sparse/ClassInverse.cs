using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>The inverse of a symmetric matrix M that joins only entries of one class. Entries in no class give zero.</summary>
internal sealed class ClassInverse
{
    private readonly Classes classes;
    private readonly Workers workers;

    // Each class's small matrix, row by row.
    private readonly int[] starts;
    private readonly double[] values;

    /// <param name="classes">The classes.</param>
    /// <param name="assemble">Adds M's entries. Threads that add to different rows may do so at once.</param>
    /// <param name="isLaplacian">Whether M is singular on each class. Its heaviest entry is then held at zero.</param>
    /// <param name="workers">The threads to use.</param>
    public ClassInverse(Classes classes, Action<ClassInverse> assemble, bool isLaplacian, Workers workers)
    {
        this.classes = classes;
        this.workers = workers;
        starts = Starts(classes);
        values = Vectors.Zeros(starts[^1]);
        assemble(this);
        IsDefinite = classes.InRuns(workers, (from, to) => Invert(from, to, isLaplacian)) == 0;
    }

    public bool IsDefinite { get; }

    /// <summary>While assembling: adds to one entry of M, and not to its mirror image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int row, int column, double value)
    {
        var number = classes.ClassOf(row);
        var members = classes.Members(number);
        int i = 0, j = 0;
        while (members[i] != row)
            i++;
        while (members[j] != column)
            j++;
        values[starts[number] + i * members.Length + j] += value;
    }

    /// <summary>y += factor·M⁻¹x.</summary>
    public void AddProduct(Bundle y, double factor, Bundle x) => classes.InRuns(workers, (from, to) => y.Width == 1
        ? AddProduct<double>(y.Panel.Values, factor, x.Panel.Values, from, to)
        : AddProduct<Octet>(y.Panel.Octets, factor, x.Panel.Octets, from, to));

    /// <summary>xᵀM⁻¹x.</summary>
    public double Square(ArraySegment<double> x) => classes.InRuns(workers, (from, to) => Square(x, from, to));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Starts(Classes classes)
    {
        var starts = new int[classes.Count + 1];
        for (var number = 0; number < classes.Count; number++)
            starts[number + 1] = checked(starts[number] + classes.Members(number).Length * classes.Members(number).Length);
        return starts;
    }

    // Gauss and Jordan's method in place. An infinite pivot leaves a zero row and column.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Invert(Span<double> matrix, int size)
    {
        for (var p = 0; p < size; p++)
        {
            var pivotRow = matrix.Slice(p * size, size);
            if (!(pivotRow[p] > 0))
                return false;
            var reciprocal = 1 / pivotRow[p];
            pivotRow[p] = 1;
            foreach (ref var entry in pivotRow)
                entry *= reciprocal;
            for (var i = 0; i < size; i++)
            {
                if (i == p)
                    continue;
                var factor = matrix[i * size + p];
                matrix[i * size + p] = 0;
                for (var j = 0; j < size; j++)
                    matrix[i * size + j] -= factor * pivotRow[j];
            }
        }
        return true;
    }

    // Returns how many classes were not definite.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Invert(int from, int to, bool isLaplacian)
    {
        var failed = 0;
        for (var number = from; number < to; number++)
        {
            var size = classes.Members(number).Length;
            var matrix = values.AsSpan(starts[number], size * size);
            var heaviest = 0;
            for (var diagonal = 0; diagonal < matrix.Length; diagonal += size + 1)
                heaviest = matrix[diagonal] > matrix[heaviest] ? diagonal : heaviest;
            if (isLaplacian)
                matrix[heaviest] = double.PositiveInfinity;
            failed += Invert(matrix, size) ? 0 : 1;
        }
        return failed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddProduct<T>(Span<T> y, double factor, ReadOnlySpan<T> x, int from, int to)
        where T : unmanaged, IAdditionOperators<T, T, T>, IMultiplyOperators<T, double, T>
    {
        var inverse = values;
        for (int number = from, at = starts[from]; number < to; number++)
        {
            var members = classes.Members(number);
            if (members.Length == 2)
            {
                T first = x[members[0]] * factor, second = x[members[1]] * factor;
                y[members[0]] += first * inverse[at] + second * inverse[at + 1];
                y[members[1]] += first * inverse[at + 2] + second * inverse[at + 3];
                at += 4;
                continue;
            }
            foreach (var row in members)
            {
                T sum = default;
                foreach (var column in members)
                    sum += x[column] * inverse[at++];
                y[row] += sum * factor;
            }
        }
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Square(ReadOnlySpan<double> x, int from, int to)
    {
        var square = 0.0;
        for (int number = from, at = starts[from]; number < to; number++)
        {
            foreach (var row in classes.Members(number))
            {
                foreach (var column in classes.Members(number))
                    square += x[row] * values[at++] * x[column];
            }
        }
        return square;
    }
}
