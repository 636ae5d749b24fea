namespace CemFunctional.Numerics;

/// <summary>Who holds what: one box of a lattice for each rank. One process holds the whole, and has no neighbours.</summary>
/// <remarks>A rank's arrays cover its own box, x fastest. A box is empty if there were too few places to share.</remarks>
internal sealed class Subdomains(Communicator ranks, GridIndex shape, Box[] boxes)
{
    public Communicator Ranks => ranks;

    /// <summary>The whole lattice.</summary>
    public GridIndex Shape => shape;

    public long Places => shape.LongCount;

    public Box Own { get; } = boxes[ranks.Rank];

    public ReadOnlySpan<Box> Boxes => boxes;

    /// <summary>The most places that any rank has.</summary>
    public long Largest => boxes.Max(box => box.Shape.LongCount);

    public static Subdomains Whole(GridIndex shape) => new(Communicator.Single, shape, [Box.Of(shape)]);

    /// <summary>Whether this rank's box reaches one end of an axis.</summary>
    public bool Reaches(int axis, bool upper) => !Own.IsEmpty && (upper ? Own.High[axis] == shape[axis] : Own.Low[axis] == 0);

    /// <summary>The same ranks on another lattice, with each box changed. They may then overlap, or leave gaps.</summary>
    public Subdomains Mapped(GridIndex other, Func<Box, Box> map) =>
        new(ranks, other, Array.ConvertAll(boxes, box => box.IsEmpty || map(box).IsEmpty ? default : map(box)));

    /// <summary>Each box with one more layer on its upper sides, as far as the lattice goes.</summary>
    public Subdomains Grown() => Mapped(shape, box => box with { High = box.High.Shifted(1).Least(shape) });

    /// <summary>The whole lattice on the first rank.</summary>
    public Subdomains OnFirst() => new(ranks, shape, [Box.Of(shape), .. new Box[ranks.Count - 1]]);

    /// <summary>An array on this rank's box, as one on its box of another arrangement of the same lattice.</summary>
    /// <param name="values">The array. One process gets it back as it is.</param>
    /// <param name="target">The other arrangement.</param>
    /// <param name="combine">Where boxes overlap, it folds their values into a zero, in the order of the ranks.</param>
    public T[] Moved<T>(T[] values, Subdomains target, Func<T, T, T>? combine = null)
        where T : unmanaged
    {
        if (ranks.Count == 1 && Own == target.Own)
            return values;
        var (leaving, arriving) = (Overlaps(target), target.Overlaps(this));
        var route = new Route(ranks, Messages(leaving), Messages(arriving));
        var received = route.Carry(Packed(values, leaving)).AsSpan();
        var moved = Vectors.Unset<T>(target.Own.Count);
        Array.Clear(moved);
        foreach (var (rank, box) in arriving)
        {
            foreach (var line in box.Lines())
            {
                var length = box.Shape.X;
                var source = rank == ranks.Rank ? values.AsSpan(Own.Number(line)) : received;
                Place(source[..length], moved.AsSpan(target.Own.Number(line), length), combine);
                received = rank == ranks.Rank ? received : received[length..];
            }
        }
        return moved;
    }

    /// <summary>The halo that brings each rank its places in another arrangement from the others that hold them here.</summary>
    /// <param name="target">The other arrangement. Each of its boxes has the same lower corner as here.</param>
    /// <param name="entryAt">A place's entry in a vector, or −1 on every rank that has it. It counts from that corner.</param>
    public Halo HaloOf(Subdomains target, Func<GridIndex, int> entryAt)
    {
        (Message[] Messages, int[] Entries) Listed(List<(int Rank, Box Box)> overlaps)
        {
            List<int> partners = [], entries = [];
            foreach (var (rank, box) in overlaps.FindAll(overlap => overlap.Rank != ranks.Rank))
            {
                foreach (var place in box)
                {
                    if (entryAt(place.Minus(Own.Low)) is not (>= 0 and var entry))
                        continue;
                    partners.Add(rank);
                    entries.Add(entry);
                }
            }
            return (Route.Messages([.. partners]), [.. entries]);
        }

        var (sent, received) = (Listed(Overlaps(target)), Listed(target.Overlaps(this)));
        return new(new(ranks, sent.Messages, received.Messages), sent.Entries, received.Entries);
    }

    /// <summary>For each place of this rank's first or last layer along an axis, a value at the next place beyond it.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="upper">Whether it is the last layer.</param>
    /// <param name="wraps">Whether the lattice's first layer follows its last. Otherwise zero lies beyond those.</param>
    /// <param name="value">The value at one of this rank's places, which it is given counted from the box's corner.</param>
    public T[] Beyond<T>(int axis, bool upper, bool wraps, Func<GridIndex, T> value)
        where T : unmanaged
    {
        Box Plane(Box box, int plane) => box.Between(axis, plane, plane + 1);
        Box Layer(Box box, bool last) => Plane(box, last ? box.High[axis] - 1 : box.Low[axis]);
        Box Facing(Box box)
        {
            var plane = upper ? box.Low[axis] - 1 : box.High[axis];
            return Plane(box, wraps ? (plane + shape[axis]) % shape[axis] : plane);
        }
        var offered = Layer(Box.Of(Own.Shape), !upper);
        if (ranks.Count == 1 && !wraps)
            return new T[offered.Count];
        var values = Array.ConvertAll(offered.ToArray(), place => value(place));
        return Mapped(shape, Facing).Moved(values, Mapped(shape, box => Layer(box, upper)));
    }

    /// <summary>A value for each of a few places, on every rank. Each comes from the one rank that holds the place.</summary>
    /// <param name="places">The places, in the whole lattice.</param>
    /// <param name="value">It is given one of this rank's, counted from the box's corner, and its number in the list.</param>
    public double[] ValuesAt(GridIndex[] places, Func<GridIndex, int, double> value)
    {
        var digest = 0;
        var bits = new long[places.Length];
        foreach (var (x, y, z) in places)
            digest = ((digest * 1009 + x) * 10_007 + y) * 100_003 + z;
        ranks.RequireSame(digest);
        for (var n = 0; n < bits.Length; n++)
            bits[n] = Own.Holds(places[n]) ? BitConverter.DoubleToInt64Bits(value(places[n].Minus(Own.Low), n)) : 0;
        ranks.SumEach(bits);
        return Array.ConvertAll(bits, BitConverter.Int64BitsToDouble);
    }

    private static void Place<T>(ReadOnlySpan<T> source, Span<T> target, Func<T, T, T>? combine)
    {
        if (combine is null)
        {
            source.CopyTo(target);
            return;
        }
        for (var n = 0; n < source.Length; n++)
            target[n] = combine(target[n], source[n]);
    }

    // The parts of this rank's box that lie in each rank's box of another arrangement.
    private List<(int Rank, Box Box)> Overlaps(Subdomains other)
    {
        var overlaps = new List<(int, Box)>();
        for (var rank = 0; rank < boxes.Length; rank++)
        {
            if (Own.Overlaps(other.Boxes[rank]))
                overlaps.Add((rank, Own.Meet(other.Boxes[rank])));
        }
        return overlaps;
    }

    private Message[] Messages(List<(int Rank, Box Box)> overlaps) =>
        [.. overlaps.FindAll(overlap => overlap.Rank != ranks.Rank).ConvertAll(each => new Message(each.Rank, each.Box.Count))];

    private T[] Packed<T>(T[] values, List<(int Rank, Box Box)> overlaps)
        where T : unmanaged
    {
        var leaving = overlaps.FindAll(overlap => overlap.Rank != ranks.Rank);
        var (packed, filled) = (Vectors.Unset<T>(leaving.Sum(overlap => overlap.Box.Count)), 0);
        foreach (var (_, box) in leaving)
        {
            foreach (var line in box.Lines())
            {
                Array.Copy(values, Own.Number(line), packed, filled, box.Shape.X);
                filled += box.Shape.X;
            }
        }
        return packed;
    }
}
