using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using CemFunctional.Numerics;

namespace CemFunctional.Properties;

/// <summary>Stands in for MPI with a thread for each rank, so that these tests need none. CI runs the real libraries.</summary>
internal sealed class ThreadRanks(int rank, int count, BlockingCollection<byte[]>[,,] mail) : ITransport
{
    private const int Collective = 0, PointToPoint = 1;

    // A rank that waits so long has hung.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public int Rank => rank;

    public int Count => count;

    /// <summary>The all-gathers so far.</summary>
    public int Meetings { get; private set; }

    public bool HasAborted { get; private set; }

    public static ThreadRanks[] Make(int count)
    {
        var mail = new BlockingCollection<byte[]>[2, count, count];
        for (var n = 0; n < mail.Length; n++)
            mail[n % 2, n / 2 % count, n / 2 / count] = [];
        return [.. Enumerable.Range(0, count).Select(rank => new ThreadRanks(rank, count, mail))];
    }

    /// <summary>Each rank's result. The first fault of any is thrown.</summary>
    public static T[] Run<T>(int count, Func<Ranks, T> work) => Run(Make(count), work);

    public static T[] Run<T>(ThreadRanks[] transports, Func<Ranks, T> work)
    {
        var results = new T[transports.Length];
        var faults = new ConcurrentQueue<Exception>();
        var threads = Array.ConvertAll(transports, transport => new Thread(() =>
        {
            var ranks = Ranks.On(transport);
            void Noting(Action part)
            {
                if (Record.Exception(part) is { } fault)
                    faults.Enqueue(fault);
            }

            Noting(() => results[transport.Rank] = work(ranks));
            Noting(() => ranks.Communicator.Leave(exitCode: 0));
        }));
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        if (faults.TryDequeue(out var first))
            ExceptionDispatchInfo.Throw(first);
        return results;
    }

    /// <summary>The result, which must be the same on every rank.</summary>
    public static T Agreed<T>(int count, Func<Ranks, T> work)
    {
        var results = Run(count, work);
        Assert.All(results, result => Assert.Equal(results[0], result));
        return results[0];
    }

    public void AllGather(ReadOnlySpan<byte> own, Span<byte> all)
    {
        Meetings++;
        var copy = own.ToArray();
        for (var other = 0; other < count; other++)
            mail[Collective, rank, other].Add(copy);
        for (var other = 0; other < count; other++)
            Receive(Collective, other, all.Slice(other * own.Length, own.Length));
    }

    public void AllSum(Span<long> values)
    {
        var all = new long[values.Length * count];
        AllGather(MemoryMarshal.AsBytes(values), MemoryMarshal.AsBytes(all.AsSpan()));
        values.Clear();
        for (var n = 0; n < all.Length; n++)
            values[n % values.Length] += all[n];
    }

    public void Exchange(Route route, ReadOnlySpan<byte> sent, Span<byte> received, int itemBytes)
    {
        foreach (var (other, items) in route.Sends.Where(message => message.Count > 0))
        {
            mail[PointToPoint, rank, other].Add(sent[..(items * itemBytes)].ToArray());
            sent = sent[(items * itemBytes)..];
        }
        foreach (var (other, items) in route.Receives.Where(message => message.Count > 0))
        {
            Receive(PointToPoint, other, received[..(items * itemBytes)]);
            received = received[(items * itemBytes)..];
        }
    }

    public void Finish()
    {
        for (var other = 0; other < count; other++)
            Assert.Empty(mail[PointToPoint, other, rank]);
    }

    // The others' waits end at once, as their processes would.
    public void Abort(int exitCode)
    {
        HasAborted = true;
        foreach (var box in mail)
            box.CompleteAdding();
    }

    private void Receive(int kind, int from, Span<byte> into)
    {
        Assert.True(mail[kind, from, rank].TryTake(out var message, Patience), $"Rank {rank} waits in vain for rank {from}.");
        Assert.Equal(into.Length, message.Length);
        message.CopyTo(into);
    }
}
