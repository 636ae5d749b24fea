namespace CemFunctional.Numerics;

internal static class Memo
{
    /// <summary>One whose value is known already.</summary>
    public static Memo<T> Of<T>(T value)
    {
        var memo = new Memo<T>(() => value);
        memo.Offer(value);
        return memo;
    }
}

/// <summary>A value that is computed when it is first asked for. A failure is not remembered.</summary>
/// <remarks>
/// One thread computes it while any others wait. All memos are equal, so that one in a record, which follows from the record's
/// other members, leaves its equality alone.
/// </remarks>
internal sealed class Memo<T>(Func<T> compute)
{
    private readonly Lock gate = new();
    private Func<T>? pending = compute;
    private T? known;

    public bool IsKnown => Volatile.Read(ref pending) is null;

    public T Value
    {
        get
        {
            if (IsKnown)
                return known!;
            lock (gate)
            {
                if (pending is not null)
                    known = pending();
                // This also lets go of whatever only the computation needed.
                Volatile.Write(ref pending, null);
                return known!;
            }
        }
    }

    /// <summary>Gives it the value that it would compute, from one who has found that more cheaply.</summary>
    public void Offer(T value)
    {
        lock (gate)
        {
            if (pending is not null)
                known = value;
            Volatile.Write(ref pending, null);
        }
    }

    public override bool Equals(object? other) => other is Memo<T>;

    public override int GetHashCode() => 0;
}
