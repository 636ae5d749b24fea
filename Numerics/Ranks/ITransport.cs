namespace CemFunctional.Numerics;

/// <summary>So many items, to or from one rank. The items of a list of messages lie end to end in one buffer.</summary>
internal readonly record struct Message(int Rank, int Count);

/// <summary>The few operations of MPI that we use. Each returns once its buffers may be used again.</summary>
internal interface ITransport
{
    int Rank { get; }

    int Count { get; }

    /// <summary>Gives every rank the bytes of all, in order. All have equally many.</summary>
    void AllGather(ReadOnlySpan<byte> own, Span<byte> all);

    /// <summary>Replaces each number by its sum over the ranks.</summary>
    void AllSum(Span<long> values);

    /// <summary>Sends and receives along a route, whose items have some size. Empty messages are left out.</summary>
    void Exchange(Route route, ReadOnlySpan<byte> sent, Span<byte> received, int itemBytes);

    /// <summary>Ends this rank's part, once all have come to do so.</summary>
    void Finish();

    /// <summary>Ends every rank at once.</summary>
    void Abort(int exitCode);
}
