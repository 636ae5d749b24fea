using System.Collections.Concurrent;

namespace CemFunctional.Numerics;

/// <summary>Long temporary vectors of one length, used again and again, since fresh memory costs more than filling it.</summary>
internal sealed class Spares(int length)
{
    private readonly ConcurrentStack<double[]> idle = new();

    /// <summary>Some vectors with any values in them, until the loan is disposed.</summary>
    public Loan Borrow(int count)
    {
        var vectors = new double[count][];
        for (var n = 0; n < count; n++)
            vectors[n] = idle.TryPop(out var spare) ? spare : Vectors.Unset(length);
        return new(this, vectors);
    }

    internal sealed class Loan(Spares owner, double[][] vectors) : IDisposable
    {
        public double[][] Vectors => vectors;

        public void Dispose()
        {
            foreach (var vector in vectors)
                owner.idle.Push(vector);
        }
    }
}
