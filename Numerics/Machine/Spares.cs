using System.Collections.Concurrent;

namespace CemFunctional.Numerics;

/// <summary>Long temporary panels of one length, used again and again, since fresh memory costs more than filling it.</summary>
internal sealed class Spares(int rows)
{
    private readonly ConcurrentStack<double[]> narrow = new(), wide = new();

    /// <summary>Some panels with any values in them, until the loan is disposed.</summary>
    public Loan Borrow(int count, int width = 1)
    {
        var idle = width == 1 ? narrow : wide;
        var vectors = new double[count][];
        for (var n = 0; n < count; n++)
            vectors[n] = idle.TryPop(out var spare) ? spare : Vectors.Unset(checked(rows * width + 8));
        return new(idle, vectors, width);
    }

    internal sealed class Loan(ConcurrentStack<double[]> idle, double[][] vectors, int width) : IDisposable
    {
        private readonly ArraySegment<double>[] aligned = Array.ConvertAll(vectors, Pages.Aligned);

        public Bundle this[int number] => new(aligned[number], width);

        public void Dispose()
        {
            foreach (var vector in vectors)
                idle.Push(vector);
        }
    }
}
