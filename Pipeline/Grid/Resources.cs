using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>How far a stage has come.</summary>
/// <param name="Stage">
/// Its name, in lower case: snapshots, auxiliary, localization, galerkin, indicators, enrichment, bound, interval,
/// reference or coarse.
/// </param>
/// <param name="Done">The items finished.</param>
/// <param name="Total">The items in all.</param>
public readonly record struct StageProgress(string Stage, int Done, int Total);

/// <summary>What the stages may use of the machine. Threads and cache change no bit of any result.</summary>
public sealed record Resources
{
    /// <summary>The number of threads; by default all cores, or this rank's share of them.</summary>
    /// <exception cref="CemException">It is below 1.</exception>
    public int Threads
    {
        get;
        init => field = value >= 1
            ? value
            : throw new CemException("threads", Invariant($"{value} threads cannot run. Give 1 or more."));
    } = Host.Threads;

    /// <summary>
    /// How many bytes of patch factorizations to keep; the others are computed again when needed. An eighth of the machine's
    /// memory by default.
    /// </summary>
    /// <exception cref="CemException">It is negative.</exception>
    public long CacheBytes
    {
        get;
        init
        {
            Require(value >= 0, "memory", $"A cache cannot hold {value} bytes. Give 0 or more.");
            field = value;
        }
    } = Memory.AvailableBytes / 8;

    /// <summary>
    /// The memory that a <see cref="Method"/> may plan with; by default the machine's, within any container's limit, or this
    /// rank's share of that. A run whose estimate exceeds it is refused.
    /// </summary>
    /// <exception cref="CemException">It is negative.</exception>
    public long MemoryBytes
    {
        get;
        init
        {
            Require(value >= 0, "resources", $"A machine cannot have {value} bytes of memory. Give 0 or more.");
            field = value;
        }
    } = Memory.AvailableBytes;

    /// <summary>Makes the running stage throw <see cref="OperationCanceledException"/>.</summary>
    /// <remarks>
    /// Finished steps keep their pressures and figures, but further solves, products and norms on that model throw too. On a
    /// shared grid, all ranks throw together before the next step, once any of them has been cancelled.
    /// </remarks>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Hears of each stage's start and of every item that it finishes, on any of its threads.</summary>
    public Action<StageProgress>? Progress { get; init; }

    /// <summary>Whether other ranks would be left waiting if a stage stopped in its midst.</summary>
    internal bool IsShared { get; init; }

    internal Workers Workers => new(Threads, IsShared ? default : Cancellation);

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Threads} threads, {CacheBytes / 1e9:0.##} GB of cache");

    /// <summary>The parallel map, with progress.</summary>
    internal T[] Map<T>(string stage, int count, Func<int, T> map)
    {
        var results = new T[count];
        var tick = Start(stage, count);
        Workers.For(count, item =>
        {
            results[item] = map(item);
            tick();
        });
        return results;
    }

    /// <summary>Reports a stage's start, and returns what to call after each of its items.</summary>
    internal Action Start(string stage, int total)
    {
        var done = 0;
        Progress?.Invoke(new(stage, 0, total));
        return () => Progress?.Invoke(new(stage, Interlocked.Increment(ref done), total));
    }
}
