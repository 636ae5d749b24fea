using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>
/// The layout of a vector: the active places of a lattice, numbered with x fastest. An inactive place costs under two bits.
/// </summary>
/// <remarks>
/// Each rank numbers the box that it holds. Where boxes overlap, one rank owns a node and the others have copies. A copy has its
/// owner's entry in a vector of values, and zero in a load, so the product of the two needs no mask.
/// </remarks>
internal sealed class Numbering
{
    // Vectors are shared among threads in runs of this many entries, which fixes the order of every sum.
    private const int RunLength = 1 << 13;

    // One bit for each place, and how many are set before each word.
    private readonly ulong[] bits;
    private readonly int[] before;

    // From owners to copies; none if no boxes overlap.
    private readonly Halo? toCopies;
    private readonly Dictionary<int, Address> owners = [];

    /// <param name="held">The places that each rank has entries for.</param>
    /// <param name="owned">Those that it owns: the same, or the same without some of the uppermost planes.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="mark">Marks the active places of the line along x that starts at a place. Without it, all are.</param>
    public Numbering(Subdomains held, Subdomains owned, Workers workers, Action<GridIndex, Span<bool>>? mark)
    {
        var lattice = Lattice = held.Own.Shape;
        Owned = owned;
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
        var hasCopies = !held.Boxes.SequenceEqual(owned.Boxes);
        if (hasCopies && mark is not null)
            MarkLikeOthers(held.HaloOf(held, lattice.Number));
        before = new int[bits.Length];
        for (var word = 1; word < bits.Length; word++)
            before[word] = before[word - 1] + BitOperations.PopCount(bits[word - 1]);
        Count = this[lattice.Count];
        if (!hasCopies)
            return;
        toCopies = owned.HaloOf(held, place => At(lattice.Number(place)));
        owners = Copies.Zip(toCopies.Fetch(AddressOf)).ToDictionary();
    }

    /// <summary>The shape of this rank's box.</summary>
    public GridIndex Lattice { get; }

    public Subdomains Owned { get; }

    public Communicator Ranks => Owned.Ranks;

    /// <summary>The halo from owners to their copies, if any rank may have a copy.</summary>
    public Halo? ToCopies => toCopies;

    /// <summary>This rank's nodes that are copies.</summary>
    public int[] Copies => toCopies?.Received ?? [];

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

    /// <summary>The node at a place, or −1 if that is inactive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int At(int place) => Holds(place) ? this[place] : -1;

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

    /// <summary>The node itself, or its owner if it is a copy.</summary>
    public Address AddressOf(int node) =>
        toCopies is not null && owners.TryGetValue(node, out var owner) ? owner : new(Ranks.Rank, node);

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
    public void For(Action<Range> work) => OwnSum(run =>
    {
        work(run);
        return 0;
    });

    /// <summary>The same on every rank, with a sum of all results in order.</summary>
    public double Sum(Func<Range, double> term) => Ranks.Sum(OwnSum(term));

    /// <summary>This rank's part of that sum.</summary>
    public double OwnSum(Func<Range, double> term) => Vectors.Sum(Workers.Map(
        (Count + RunLength - 1) / RunLength, n => term((n * RunLength)..Math.Min(Count, (n + 1) * RunLength))));

    /// <summary>The product of a vector of values with a load.</summary>
    public double Dot(double[] x, double[] y) => Ranks.Sum(OwnDot(x, y));

    /// <summary>This rank's part of that product.</summary>
    public double OwnDot(double[] x, double[] y) => OwnSum(run => Vectors.Dot(x.AsSpan(run), y.AsSpan(run)));

    /// <summary>Gives each copy its owner's value, in a vector that the caller owns.</summary>
    public double[] UpdateCopies(double[] values)
    {
        var received = toCopies?.Fetch<double>(values) ?? [];
        for (var n = 0; n < received.Length; n++)
            values[Copies[n]] = received[n];
        return values;
    }

    /// <summary>Moves what a load has at copies to their owners, in a vector that the caller owns.</summary>
    public double[] AddCopies(double[] load)
    {
        var received = toCopies?.Back.Fetch<double>(load) ?? [];
        for (var n = 0; n < received.Length; n++)
            load[toCopies!.Sent[n]] += received[n];
        foreach (var copy in Copies)
            load[copy] = 0;
        return load;
    }

    /// <summary>A function of the nodes, whose value each copy takes from its owner.</summary>
    public Func<int, double> FromOwners(Func<int, double> value)
    {
        if (toCopies is null)
            return value;
        var received = Copies.Zip(toCopies.Fetch(value)).ToDictionary();
        return node => received.TryGetValue(node, out var owners) ? owners : value(node);
    }

    /// <summary>Makes all ranks agree on a vector's values. One that has been set at some rank's node prevails.</summary>
    public double[] Impose(double[] values, IEnumerable<int> setNodes)
    {
        if (toCopies is null)
            return values;
        var isSet = setNodes.ToHashSet();
        var received = toCopies.Back.Fetch(copy => isSet.Contains(copy) ? values[copy] : double.NaN);
        foreach (var (node, value) in toCopies.Sent.Zip(received))
        {
            if (!double.IsNaN(value) && !isSet.Contains(node))
                values[node] = value;
        }
        return UpdateCopies(values);
    }

    /// <summary>x + factor·y, in a new vector or in one of the caller's.</summary>
    public double[] Combined(double[] x, double factor, double[] y, double[]? into = null)
    {
        var sum = into ?? Vectors.Unset(Count);
        For(run => Vectors.Combine(sum.AsSpan(run), x.AsSpan(run), factor, y.AsSpan(run)));
        return sum;
    }

    // A place is active on all the ranks that hold it, if it is on any.
    private void MarkLikeOthers(Halo overlaps)
    {
        foreach (var (place, isActive) in overlaps.Received.Zip(overlaps.Fetch(Holds)))
            bits[place >> 6] |= (isActive ? 1UL : 0) << place;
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
