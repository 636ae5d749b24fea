namespace CemFunctional.Numerics;

/// <summary>Connected components that reach across ranks. Each rank knows its own <i>pieces</i> of them, by labels.</summary>
/// <remarks>
/// The first rank joins the pieces that touch another rank's, and no other piece ever leaves its own. So the work takes the same
/// few messages however often a pore winds from rank to rank.
/// </remarks>
internal sealed class Components
{
    private readonly Route toFirst;

    // On the first rank: the component of each piece that it hears of, and their number.
    private readonly int[] componentOfPiece;
    private readonly int joinedCount;

    /// <param name="ranks">The ranks.</param>
    /// <param name="labelOf">The piece that an entry of a halo lies in, or −1 if it joins nothing.</param>
    /// <param name="halos">They join the entries at their two ends. Each must be its own way back, or come with that.</param>
    public Components(Communicator ranks, Func<int, int> labelOf, params Halo[] halos)
    {
        var touches = Touches(ranks, labelOf, halos);
        Shared = [.. touches.Select(touch => touch.Own.Label).Distinct().Order()];
        toFirst = Route.Gathering(ranks, Shared.Length, ranks.Count).Route;
        (componentOfPiece, joinedCount) = Joined(touches);
    }

    /// <summary>The labels of this rank's pieces that touch another's.</summary>
    public int[] Shared { get; }

    /// <summary>Joins the sets that one piece on another rank touches, so that there are fewer pieces to tell of.</summary>
    public static void Merge(DisjointSets sets, Halo halo)
    {
        var (names, senders) = (halo.Fetch(sets.Find), halo.Route.Senders());
        var firsts = new Dictionary<long, int>();
        for (var n = 0; n < names.Length; n++)
        {
            var piece = (long)senders[n] << 32 | (uint)names[n];
            if (!firsts.TryAdd(piece, halo.Received[n]))
                sets.Join(firsts[piece], halo.Received[n]);
        }
    }

    /// <summary>The number of components, given that of this rank's pieces.</summary>
    public long Total(int pieces) => toFirst.Ranks.Sum((long)pieces - Shared.Length + joinedCount);

    /// <summary>For each of <see cref="Shared"/>, the values of all its component's pieces, combined in a fixed order.</summary>
    public T[] Combine<T>(Func<int, T> valueOfPiece, Func<T, T, T> combine)
        where T : unmanaged
    {
        var values = toFirst.Carry(Array.ConvertAll(Shared, label => valueOfPiece(label)));
        var totals = new T[joinedCount];
        for (int piece = 0, met = 0; piece < values.Length; piece++)
        {
            // Components are numbered in the order of their first pieces.
            var component = componentOfPiece[piece];
            totals[component] = component == met ? values[piece] : combine(totals[component], values[piece]);
            met = Math.Max(met, component + 1);
        }
        return toFirst.Back.Carry(Array.ConvertAll(componentOfPiece, component => totals[component]));
    }

    private static Touch[] Touches(Communicator ranks, Func<int, int> labelOf, Halo[] halos)
    {
        var touches = new List<Touch>();
        foreach (var halo in halos)
        {
            var (labels, senders) = (halo.Fetch(labelOf), halo.Route.Senders());
            for (var n = 0; n < labels.Length; n++)
            {
                if (labels[n] >= 0 && labelOf(halo.Received[n]) is >= 0 and var own)
                    touches.Add(new(new(ranks.Rank, own), new(senders[n], labels[n])));
            }
        }
        return [.. touches.Distinct()];
    }

    private (int[] Labels, int Count) Joined(Touch[] touches)
    {
        var ranks = toFirst.Ranks;
        var pieces = toFirst.Carry(Array.ConvertAll(Shared, label => new Piece(ranks.Rank, label)));
        var numbers = pieces.Index().ToDictionary(each => each.Item, each => each.Index);
        var upwards = Array.FindAll(touches, touch => touch.Other.Rank > ranks.Rank);
        var sets = new DisjointSets(pieces.Length);
        foreach (var (own, other) in Route.Gathering(ranks, upwards.Length, ranks.Count).Route.Carry(upwards))
            sets.Join(numbers[own], numbers[other]);
        return sets.Number(_ => true);
    }

    private readonly record struct Piece(int Rank, int Label);

    private readonly record struct Touch(Piece Own, Piece Other);
}
