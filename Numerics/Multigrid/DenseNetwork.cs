namespace CemFunctional.Numerics;

/// <summary>
/// Gaussian elimination on a small network, which only adds positive numbers and so is accurate at any contrast.
/// </summary>
/// <remarks>
/// Row i of the square matrix holds node i's weights to the later nodes, and on the diagonal its conductance to the ground.
/// </remarks>
internal static unsafe class DenseNetwork
{
    /// <summary>Leaves the reciprocal of each pivot on the diagonal, or zero for a node that has no edge left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Factorize(double* matrix, int size)
    {
        for (var k = 0; k < size; k++)
        {
            var row = matrix + k * size;
            double ground = row[k], pivot = ground;
            for (var j = k + 1; j < size; j++)
                pivot += row[j];
            row[k] = pivot > 0 ? 1 / pivot : 0;
            for (var i = k + 1; i < size; i++)
            {
                if (row[i] == 0)
                    continue;
                var share = row[i] * row[k];
                var later = matrix + i * size;
                later[i] += share * ground;
                for (var j = i + 1; j < size; j++)
                    later[j] += share * row[j];
            }
        }
    }

    /// <summary>Replaces a load by its solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Solve<T>(double* factor, int size, T* x)
        where T : unmanaged, IEntry<T>
    {
        for (var k = 0; k < size; k++)
        {
            var row = factor + k * size;
            var own = x[k] * row[k];
            for (var i = k + 1; i < size; i++)
                x[i] += own * row[i];
        }
        for (var k = size - 1; k >= 0; k--)
        {
            var row = factor + k * size;
            var sum = x[k];
            for (var i = size - 1; i > k; i--)
                sum += x[i] * row[i];
            x[k] = sum * row[k];
        }
    }
}
