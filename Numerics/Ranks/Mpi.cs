using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>The system's MPI library, called through its C interface.</summary>
/// <remarks>
/// Open MPI's handles are the addresses of symbols, and those of MPICH and its relatives are integers. Either fits a register, so
/// one set of signatures serves both. Every operation is started and then polled, since MPICH's own waits never yield the core.
/// </remarks>
internal sealed unsafe class Mpi : ITransport
{
    // MPI_THREAD_SERIALIZED: any thread may call, but one at a time.
    private const int Serialized = 2;

    // A wait spins for so many polls, and then yields. One for all ranks sleeps in the end, as another may be busy for hours.
    private const int SpinningPolls = 100, WakefulPolls = 50_000;

    private readonly nint library, communicator, bytes, longs, sum, noStatus;
    private readonly bool isOurs;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> send, receive;
    private readonly delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> gather;
    private readonly delegate* unmanaged<void*, void*, int, nint, nint, nint, nint*, int> reduce;
    private readonly delegate* unmanaged<nint*, int*, nint, int> test;

    /// <summary>Starts a library that has been loaded, unless the program has done that itself.</summary>
    /// <exception cref="EntryPointNotFoundException">It is no library of MPI 3 or later.</exception>
    public Mpi(nint library)
    {
        this.library = library;
        var isOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out var world);
        world = isOpenMpi ? world : 0x44000000;
        bytes = isOpenMpi ? Symbol("ompi_mpi_byte") : 0x4c00010d;
        longs = isOpenMpi ? Symbol("ompi_mpi_int64_t") : 0x4c00083a;
        sum = isOpenMpi ? Symbol("ompi_mpi_op_sum") : 0x58000003;
        noStatus = isOpenMpi ? 0 : 1;
        send = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Symbol("MPI_Isend");
        receive = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Symbol("MPI_Irecv");
        gather = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Symbol("MPI_Iallgather");
        reduce = (delegate* unmanaged<void*, void*, int, nint, nint, nint, nint*, int>)Symbol("MPI_Iallreduce");
        test = (delegate* unmanaged<nint*, int*, nint, int>)Symbol("MPI_Test");

        int isStarted, provided;
        Check(((delegate* unmanaged<int*, int>)Symbol("MPI_Initialized"))(&isStarted));
        isOurs = isStarted == 0;
        if (isOurs)
            Check(((delegate* unmanaged<nint, nint, int, int*, int>)Symbol("MPI_Init_thread"))(0, 0, Serialized, &provided));

        // A communicator of our own keeps our messages apart from any of the program's.
        nint own = 0;
        Check(((delegate* unmanaged<nint, nint*, int>)Symbol("MPI_Comm_dup"))(world, &own));
        communicator = own;
        Rank = Ask("MPI_Comm_rank");
        Count = Ask("MPI_Comm_size");
    }

    public int Rank { get; }

    public int Count { get; }

    public void AllGather(ReadOnlySpan<byte> own, Span<byte> all)
    {
        nint request = 0;
        fixed (byte* from = own, to = all)
        {
            Check(gather(from, own.Length, bytes, to, own.Length, bytes, communicator, &request));
            Wait(&request, maySleep: true);
        }
    }

    public void AllSum(Span<long> values)
    {
        nint request = 0;
        fixed (long* from = values.ToArray(), to = values)
        {
            Check(reduce(from, to, values.Length, longs, sum, communicator, &request));
            Wait(&request, maySleep: false);
        }
    }

    public void Exchange(Route route, ReadOnlySpan<byte> sent, Span<byte> received, int itemBytes)
    {
        var started = 0;
        fixed (nint* requests = new nint[route.Sends.Length + route.Receives.Length])
        fixed (byte* from = sent, to = received)
        {
            started += Start(receive, route.Receives, to, itemBytes, route.Tag, requests);
            started += Start(send, route.Sends, from, itemBytes, route.Tag, requests + started);
            for (var n = 0; n < started; n++)
                Wait(requests + n, maySleep: false);
        }
    }

    public void Finish()
    {
        if (isOurs)
            Check(((delegate* unmanaged<int>)Symbol("MPI_Finalize"))());
    }

    public void Abort(int exitCode) => _ = ((delegate* unmanaged<nint, int, int>)Symbol("MPI_Abort"))(communicator, exitCode);

    private static void Check(int code)
    {
        if (code != 0)
            throw new IOException(FormattableString.Invariant($"MPI failed with the code {code}."));
    }

    private nint Symbol(string name) => NativeLibrary.GetExport(library, name);

    private int Ask(string function)
    {
        int answer;
        Check(((delegate* unmanaged<nint, int*, int>)Symbol(function))(communicator, &answer));
        return answer;
    }

    // Returns how many requests it has made.
    private int Start(
        delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> operation,
        Message[] messages, byte* buffer, int itemBytes, int tag, nint* requests)
    {
        var started = 0;
        foreach (var (rank, count) in messages)
        {
            if (count > 0)
                Check(operation(buffer, count * itemBytes, bytes, rank, tag, communicator, requests + started++));
            buffer += count * itemBytes;
        }
        return started;
    }

    private void Wait(nint* request, bool maySleep)
    {
        for (long polls = 0; ; polls++)
        {
            int isDone;
            Check(test(request, &isDone, noStatus));
            if (isDone != 0)
                return;
            if (maySleep && polls > WakefulPolls)
                Thread.Sleep(1);
            else if (polls > SpinningPolls)
                Thread.Yield();
        }
    }
}
