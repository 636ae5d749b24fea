using System.Runtime.ExceptionServices;

namespace CemFunctional.Numerics;

/// <summary>The one parallel map. Items never share a result, so the number of threads changes no bit.</summary>
internal readonly record struct Workers(int Threads, CancellationToken Cancellation = default)
{
    // A map inside a map runs on the thread that it finds.
    [ThreadStatic]
    private static bool busy;

    private static readonly AsyncLocal<bool> IsShielded = new();

    /// <summary>Does work that no cancellation stops, on this thread or on those that it starts.</summary>
    public static T Shielded<T>(Func<T> work)
    {
        var outer = IsShielded.Value;
        IsShielded.Value = true;
        try
        {
            return work();
        }
        finally
        {
            IsShielded.Value = outer;
        }
    }

    /// <summary>Does work that others wait for on all threads, even if it is first needed inside a map.</summary>
    public static T Unnested<T>(Func<T> work)
    {
        var outer = busy;
        busy = false;
        try
        {
            return work();
        }
        finally
        {
            busy = outer;
        }
    }

    public void ThrowIfCancelled()
    {
        if (Cancellation.IsCancellationRequested && !IsShielded.Value)
            Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Runs the body for 0 to count − 1. Of several failures, that of the lowest item is thrown.</summary>
    public void For(int count, Action<int> body)
    {
        if (Threads > 1 && count > 1 && !busy)
        {
            Share(count, body);
            return;
        }
        for (var item = 0; item < count; item++)
        {
            ThrowIfCancelled();
            body(item);
        }
    }

    public T[] Map<T>(int count, Func<int, T> map)
    {
        var results = new T[count];
        For(count, item => results[item] = map(item));
        return results;
    }

    /// <summary>Runs the branches of a tree, each with its share of the threads.</summary>
    public void Fork(int count, Action<int, Workers> branch)
    {
        var whole = this;
        For(count, item =>
        {
            var share = (whole.Threads + count - 1 - item) / count;
            var outer = busy;
            busy &= share <= 1;
            try
            {
                branch(item, whole with { Threads = Math.Max(share, 1) });
            }
            finally
            {
                busy = outer;
            }
        });
    }

    private void Share(int count, Action<int> body)
    {
        // Runs of neighbouring items share data, and short runs at the end even out the load.
        var (threads, self) = (Math.Min(Threads, count), this);
        var (next, lowest, gate) = (0, count, new Lock());
        ExceptionDispatchInfo? failure = null;

        (int From, int To) Claim()
        {
            lock (gate)
                return (next, next = Math.Min(count, next + Math.Max(1, (count - next) / (4 * threads))));
        }

        void Work()
        {
            var item = 0;
            busy = true;
            try
            {
                for (var run = Claim(); run.From < Math.Min(run.To, Volatile.Read(ref lowest)); run = Claim())
                {
                    for (item = run.From; item < run.To && item < Volatile.Read(ref lowest); item++)
                    {
                        self.ThrowIfCancelled();
                        body(item);
                    }
                }
            }
            catch (Exception exception)
            {
                lock (gate)
                    (lowest, failure) = item < lowest ? (item, ExceptionDispatchInfo.Capture(exception)) : (lowest, failure);
            }
            busy = false;
        }

        var others = new Task[threads - 1];
        for (var thread = 0; thread < others.Length; thread++)
            others[thread] = Task.Run(Work, CancellationToken.None);
        Work();
        Task.WaitAll(others, CancellationToken.None);
        failure?.Throw();
    }
}
