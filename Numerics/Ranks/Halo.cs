namespace CemFunctional.Numerics;

/// <summary>The entries of a vector that other ranks need, and those that the values from other ranks belong with.</summary>
internal sealed record Halo(Route Route, int[] Sent, int[] Received)
{
    public Halo Back => new(Route.Back, Received, Sent);

    /// <summary>For each of <see cref="Received"/>, the other rank's entry.</summary>
    public T[] Fetch<T>(ReadOnlySpan<T> vector)
        where T : unmanaged
    {
        var packed = Vectors.Unset<T>(Sent.Length);
        for (var n = 0; n < packed.Length; n++)
            packed[n] = vector[Sent[n]];
        return Route.Carry(packed);
    }

    /// <summary>The same for a function of the entries.</summary>
    public T[] Fetch<T>(Func<int, T> value)
        where T : unmanaged => Route.Carry(Array.ConvertAll(Sent, entry => value(entry)));
}
