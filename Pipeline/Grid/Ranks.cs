using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional;

/// <summary>The processes that share a grid, each holding one box of its cells. One process alone is the simplest case.</summary>
/// <remarks>
/// Every rank must make the same calls on a shared medium, in the same order and from one thread at a time. So take a figure on
/// all ranks, and let the first print it.
/// </remarks>
public sealed record Ranks
{
    private static readonly Launcher? Launch = Launcher.Find(Environment.GetEnvironmentVariable);
    private static readonly Memo<Fin<Ranks>> Joined = new(Join);

    internal Ranks(Communicator communicator) => Communicator = communicator;

    /// <summary>This process alone. It needs no MPI.</summary>
    public static Ranks Alone { get; } = new(Communicator.Single);

    /// <summary>Whether this process is the one to print: the first that a launcher started, or the only one.</summary>
    public static bool IsFirstProcess => Launch is not { Rank: > 0 };

    /// <summary>A warning if a launcher is seen but not understood, so that <see cref="Launched"/> leaves each alone.</summary>
    public static string? LaunchWarning => Launcher.Warning(Environment.GetEnvironmentVariable);

    /// <summary>This process's number, from 0.</summary>
    public int Rank => Communicator.Rank;

    /// <summary>How many there are.</summary>
    public int Count => Communicator.Count;

    /// <summary>Whether this rank has failed where the others could not be told. Its exit then ends them all.</summary>
    public bool IsBroken => Communicator.IsBroken;

    internal Communicator Communicator { get; }

    /// <summary>The processes that <c>mpiexec</c> or <c>srun</c> started with this one, or else <see cref="Alone"/>.</summary>
    /// <remarks>
    /// The first call loads the launcher's MPI library, which is finalized at the exit. From then on, new
    /// <see cref="Resources"/> have this rank's share of the machine.
    /// </remarks>
    /// <returns>The ranks, or an error if the library is missing or belongs to another MPI than the launcher.</returns>
    public static Fin<Ranks> Launched() => Launch is null ? Alone : Joined.Value;

    /// <summary>Every rank's number, in order, as for a sum over the cell arrays of all.</summary>
    public ImmutableArray<double> Gather(double value) => [.. Communicator.AllGather(value)];

    /// <summary>Every rank's text, in order.</summary>
    public ImmutableArray<string> Gather(string text)
    {
        ThrowIfNull(text);
        return [.. Communicator.AllGather(text)];
    }

    /// <summary>Does work that may fail on some ranks alone. If it does, all throw the fault of the first of those.</summary>
    public T Together<T>(Func<T> work)
    {
        ThrowIfNull(work);
        return Communicator.Together(work);
    }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Rank {Rank} of {Count}");

    /// <summary>Refuses data that each rank should have whole, unless a digest of it is the same on all.</summary>
    internal void RequireAlike(string what, IEnumerable<double> data)
    {
        if (Count == 1)
            return;

        // FNV-1a on whole words, rotated so that their high bits count too. HashCode has another seed in each process.
        var digest = 0xcbf29ce484222325;
        foreach (var value in data)
            digest = ulong.RotateLeft(digest ^ BitConverter.DoubleToUInt64Bits(value), 29) * 0x100000001b3;
        var digests = Communicator.AllGather(digest);
        var odd = Array.FindIndex(digests, each => each != digests[0]);
        var cure = $"Give all the same files, included ones too. For separate problems, set {Launcher.Setting}=none.";
        CemException.Require(odd < 0, "ranks", $"Rank {odd} has other {what} than rank 0, but ranks share one problem. {cure}");
    }

    /// <summary>The ranks of a transport.</summary>
    internal static Ranks On(ITransport transport) => new(new Communicator(transport, new(FaultText.Encode, FaultText.Decode)));

    private static Fin<Ranks> Join()
    {
        var (transport, fault) = Launch!.Connect();
        if (transport is null)
            return Error.New(fault);
        var ranks = On(transport);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => ranks.Communicator.Leave(Environment.ExitCode);
        Host.ShareAmong(ranks.Communicator);
        return ranks;
    }
}
