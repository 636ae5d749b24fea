namespace CemFunctional.Numerics;

/// <summary>A fixed pattern of messages, which can carry items of any type.</summary>
/// <param name="Ranks">The ranks, all of which must use it at the same time.</param>
/// <param name="Sends">What this rank sends.</param>
/// <param name="Receives">What it receives.</param>
/// <param name="Tag">MPI's tag: the level of the multigrid counted from 1, or else 0. A profiler can sort by it.</param>
internal sealed record Route(Communicator Ranks, Message[] Sends, Message[] Receives, int Tag = 0)
{
    public int Received => Total(Receives);

    /// <summary>The same messages the other way.</summary>
    public Route Back => new(Ranks, Receives, Sends, Tag);

    /// <summary>A route on which each item is traded for one from some rank. Those ranks must be in order.</summary>
    public static Route Trading(Communicator ranks, int[] partners, int tag = 0)
    {
        var messages = Messages(partners);
        return new(ranks, messages, messages, tag);
    }

    /// <summary>A route on which each item goes to some rank, which need not expect it. Those ranks must be in order.</summary>
    public static Route To(Communicator ranks, int[] receivers)
    {
        var sends = Messages(receivers);
        var receives =
            from sender in ranks.AllGatherLists(sends).Index()
            from message in sender.Item
            where message.Rank == ranks.Rank
            select new Message(sender.Index, message.Count);
        return new(ranks, sends, [.. receives]);
    }

    /// <summary>Each rank sends some items to the first of its group of so many consecutive ranks.</summary>
    /// <returns>The route, and where this rank's items will stand among those of its group.</returns>
    public static (Route Route, int Offset) Gathering(Communicator ranks, int count, int groupSize, int tag = 0)
    {
        var counts = ranks.AllGather(count);
        var first = ranks.Rank - ranks.Rank % groupSize;
        var members = new Message[Math.Min(groupSize, ranks.Count - first)];
        for (var n = 0; n < members.Length; n++)
            members[n] = new(first + n, counts[first + n]);
        return (new(ranks, [new(first, count)], ranks.Rank == first ? members : [], tag), Total(members[..(ranks.Rank - first)]));
    }

    /// <summary>The messages for items that go to or come from some ranks, which must be in order.</summary>
    public static Message[] Messages(ReadOnlySpan<int> ranks)
    {
        var messages = new List<Message>();
        while (!ranks.IsEmpty)
        {
            var count = ranks.IndexOfAnyExcept(ranks[0]) is >= 0 and var next ? next : ranks.Length;
            messages.Add(new(ranks[0], count));
            ranks = ranks[count..];
        }
        return [.. messages];
    }

    /// <summary>The rank that each received item comes from.</summary>
    public int[] Senders()
    {
        var (senders, filled) = (new int[Received], 0);
        foreach (var (rank, count) in Receives)
        {
            senders.AsSpan(filled, count).Fill(rank);
            filled += count;
        }
        return senders;
    }

    /// <summary>Sends the first items of one buffer, and receives into the start of another.</summary>
    public void Carry<T>(ReadOnlySpan<T> sent, Span<T> received)
        where T : unmanaged => Ranks.Exchange(this, sent[..Total(Sends)], received[..Received]);

    public T[] Carry<T>(ReadOnlySpan<T> sent)
        where T : unmanaged
    {
        var received = Vectors.Unset<T>(Received);
        Carry(sent, received);
        return received;
    }

    private static int Total(Message[] messages)
    {
        var total = 0;
        foreach (var message in messages)
            total = checked(total + message.Count);
        return total;
    }
}
