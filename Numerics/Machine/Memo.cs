namespace CemFunctional.Numerics;

/// <summary>A value that is computed when it is first asked for. A failure is not remembered.</summary>
/// <remarks>
/// The computation must be pure, since two threads may both run it. All memos are equal, so that one in a record, which follows
/// from the record's other members, leaves its equality alone.
/// </remarks>
internal sealed class Memo<T>(Func<T> compute)
{
    private Func<T>? pending = compute;
    private StrongBox<T>? known;

    public bool IsKnown => Volatile.Read(ref known) is not null;

    public T Value
    {
        get
        {
            if (Volatile.Read(ref pending) is { } work)
            {
                Interlocked.CompareExchange(ref known, new(work()), null);
                // Lets go of whatever only the computation needed.
                Volatile.Write(ref pending, null);
            }
            return known!.Value!;
        }
    }

    public override bool Equals(object? other) => other is Memo<T>;

    public override int GetHashCode() => 0;
}
