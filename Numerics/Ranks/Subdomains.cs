namespace CemFunctional.Numerics;

/// <summary>A place of this rank's box, counted from its corner, whose neighbour along an axis another rank holds.</summary>
internal readonly record struct FacePlace(GridIndex Place, int Axis, bool IsUpper, int Rank);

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

    /// <summary>This rank's places that face another's, and the route on which each trades with the one it faces.</summary>
    public (FacePlace[] Places, Route Route) Faces()
    {
        var places = new List<FacePlace>();
        for (var rank = 0; rank < boxes.Length; rank++)
        {
            // Two boxes share one face at most.
            for (var side = 0; side < 6 && rank != ranks.Rank; side++)
            {
                var (axis, isUpper) = (side / 2, side % 2 == 1);
                var step = isUpper ? -1 : 1;
                foreach (var place in Own.Meet(new(boxes[rank].Low.Moved(axis, step), boxes[rank].High.Moved(axis, step))))
                    places.Add(new(place.Minus(Own.Low), axis, isUpper, rank));
            }
        }
        return ([.. places], Route.Trading(ranks, [.. places.ConvertAll(place => place.Rank)]));
    }

    /// <summary>The value at each of a few places, on every rank. Each comes from the one rank that holds it.</summary>
    /// <param name="places">The places, in the whole lattice.</param>
    /// <param name="value">The value at one of this rank's, which it is given counted from the box's corner.</param>
    public double[] ValuesAt(GridIndex[] places, Func<GridIndex, double> value)
    {
        var digest = 0;
        foreach (var (x, y, z) in places)
            digest = ((digest * 1009 + x) * 10_007 + y) * 100_003 + z;
        ranks.RequireSame(digest);
        var bits = Array.ConvertAll(
            places, place => Own.Holds(place) ? BitConverter.DoubleToInt64Bits(value(place.Minus(Own.Low))) : 0);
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
