using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>
/// The layout of a vector: the active places of a lattice, numbered with x fastest. An inactive place costs under two bits.
/// </summary>
internal sealed class Numbering
{
    // Vectors are shared among threads in runs of this many entries, which fixes the order of every sum.
    private const int RunLength = 1 << 13;

    // One bit for each place, and how many are set before each word.
    private readonly ulong[] bits;
    private readonly int[] before;

    /// <param name="lattice">The shape of the lattice.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="mark">Marks the active places of the line along x that starts at a place. Without it, all are.</param>
    public Numbering(GridIndex lattice, Workers workers, Action<GridIndex, Span<bool>>? mark)
    {
        Lattice = lattice;
        Workers = workers;
        bits = new ulong[lattice.Count / 64 + 1];
        if (mark is null)
        {
            Array.Fill(bits, ulong.MaxValue);
            bits[^1] = (1UL << lattice.Count) - 1;
        }
        else
        {
            workers.For(lattice.Y * lattice.Z, line => MarkLine(line, mark));
        }
        before = new int[bits.Length];
        for (var word = 1; word < bits.Length; word++)
            before[word] = before[word - 1] + BitOperations.PopCount(bits[word - 1]);
        Count = this[lattice.Count];
    }

    public GridIndex Lattice { get; }

    public Workers Workers { get; }

    /// <summary>The number of active places, which are called nodes.</summary>
    public int Count { get; }

    /// <summary>The node at an active place. At any place, it is how many nodes come before.</summary>
    public int this[int place]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => before[place >> 6] + BitOperations.PopCount(bits[place >> 6] & ((1UL << place) - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(int place) => (bits[place >> 6] >> place & 1) == 1;

    /// <summary>The first active place from one on. There must be one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextPlace(int from)
    {
        var word = from >> 6;
        var left = bits[word] & (ulong.MaxValue << from);
        while (left == 0)
            left = bits[++word];
        return 64 * word + BitOperations.TrailingZeroCount(left);
    }

    public int PlaceOf(int node)
    {
        var found = Array.BinarySearch(before, node);
        var word = found >= 0 ? found : ~found - 1;
        var place = NextPlace(64 * word);
        for (var passed = before[word]; passed < node; passed++)
            place = NextPlace(place + 1);
        return place;
    }

    /// <summary>Writes a vector's values on a run of places, with zero at the inactive ones.</summary>
    public void Expand(ReadOnlySpan<double> vector, int first, Span<double> run)
    {
        var values = vector[this[first]..this[first + run.Length]];
        if (values.Length == run.Length)
        {
            values.CopyTo(run);
            return;
        }
        run.Clear();
        var place = first - 1;
        foreach (var value in values)
            run[(place = NextPlace(place + 1)) - first] = value;
    }

    /// <summary>Adds values on a run of places to a vector, as far as the places are active.</summary>
    public void Add(Span<double> vector, int first, ReadOnlySpan<double> run)
    {
        var values = vector[this[first]..this[first + run.Length]];
        if (values.Length == run.Length)
        {
            Vectors.AddMultiple(values, 1, run);
            return;
        }
        var place = first - 1;
        foreach (ref var value in values)
            value += run[(place = NextPlace(place + 1)) - first];
    }

    /// <summary>Works on runs of the nodes, in parallel.</summary>
    public void For(Action<Range> work) => Sum(run =>
    {
        work(run);
        return 0;
    });

    /// <summary>The same, with a sum of the results in order.</summary>
    public double Sum(Func<Range, double> term) => Vectors.Sum(Workers.Map(
        (Count + RunLength - 1) / RunLength, n => term((n * RunLength)..Math.Min(Count, (n + 1) * RunLength))));

    public double Dot(double[] x, double[] y) => Sum(run => Vectors.Dot(x.AsSpan(run), y.AsSpan(run)));

    /// <summary>x + factor·y, in a new vector or in one of the caller's.</summary>
    public double[] Combined(double[] x, double factor, double[] y, double[]? into = null)
    {
        var sum = into ?? Vectors.Unset(Count);
        For(run => Vectors.Combine(sum.AsSpan(run), x.AsSpan(run), factor, y.AsSpan(run)));
        return sum;
    }

    private void MarkLine(int line, Action<GridIndex, Span<bool>> mark)
    {
        var isActive = new bool[Lattice.X];
        var first = line * Lattice.X;
        mark(Lattice.Place(first), isActive);
        for (int x = 0, count; x < isActive.Length; x += count)
        {
            var place = first + x;
            count = Math.Min(64 - place % 64, isActive.Length - x);

            // A word may reach into the next line.
            Interlocked.Or(ref bits[place >> 6], Masks.Packed(isActive.AsSpan(x, count)) << place);
        }
    }
}
