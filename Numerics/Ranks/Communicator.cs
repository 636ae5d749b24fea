using System.Runtime.InteropServices;
using System.Text;

namespace CemFunctional.Numerics;

/// <summary>Turns an exception into a text that another rank can throw again.</summary>
internal sealed record FaultCodec(Func<Exception, string> Encode, Func<string, Exception> Decode);

/// <summary>The ranks that share a problem: their sums, their messages, and their agreement on a fault.</summary>
/// <remarks>
/// Every rank must make the same calls in the same order. Each call begins with a <i>meeting</i>: one all-gather of a short note
/// that says what the rank has come for. A rank that has failed or is leaving says so there, so no other waits for it for ever.
/// Sums are added in the order of the ranks, so all get the same bits, on every run and with any MPI.
/// </remarks>
internal sealed class Communicator(ITransport? transport, FaultCodec? codec)
{
    private readonly Lock gate = new();

    // The fault that all ranks have thrown last.
    private Exception? agreed;
    private bool isInLockstep, hasLeft;

    private enum Purpose
    {
        Subject,
        Value,
        Sum,
        Exchange,
        Lockstep,
        Finished,
        Failed,
        Leaving,
    }

    /// <summary>One process alone.</summary>
    public static Communicator Single { get; } = new(transport: null, codec: null);

    public int Rank { get; } = transport?.Rank ?? 0;

    public int Count { get; } = transport?.Count ?? 1;

    /// <summary>Whether this rank has failed where the others cannot hear of it. Leaving then ends them all.</summary>
    public bool IsBroken { get; private set; }

    public double Sum(double value) => transport is null ? value : Vectors.Sum(AllGather(value));

    public long Sum(long value) => transport is null ? value : AllGather(value).Sum();

    public double Max(double value) => transport is null ? value : AllGather(value).Max();

    public double Min(double value) => transport is null ? value : AllGather(value).Min();

    public bool Any(bool value) => transport is null ? value : AllGather(value).Contains(true);

    public bool All(bool value) => !Any(!value);

    /// <summary>Checks that all ranks are asking about the same thing, given a number that stands for it.</summary>
    public void RequireSame(int subject)
    {
        if (transport is not null)
            Meet(new(Purpose.Subject, subject));
    }

    /// <summary>Replaces each number by its sum over the ranks.</summary>
    public void SumEach(Span<long> values)
    {
        if (transport is null)
            return;
        Meet(new(Purpose.Sum, values.Length));
        lock (gate)
            transport.AllSum(values);
    }

    /// <summary>Each rank's value, in order.</summary>
    public T[] AllGather<T>(T value)
        where T : unmanaged
    {
        if (transport is null)
            return [value];
        if (Unsafe.SizeOf<T>() > Unsafe.SizeOf<Payload>())
            return Array.ConvertAll(AllGatherLists([value]), list => list[0]);
        Payload payload = default;
        Unsafe.As<Payload, T>(ref payload) = value;
        return Array.ConvertAll(
            Meet(new(Purpose.Value, Unsafe.SizeOf<T>(), payload)), note => Unsafe.As<Payload, T>(ref note.Payload));
    }

    /// <summary>Each rank's short list, in order.</summary>
    public T[][] AllGatherLists<T>(T[] own)
        where T : unmanaged
    {
        if (transport is null)
            return [own];
        var lengths = AllGather(own.Length);
        var padded = new T[lengths.Max()];
        own.CopyTo(padded, 0);
        var all = new T[padded.Length * Count];
        lock (gate)
            transport.AllGather(MemoryMarshal.AsBytes(padded.AsSpan()), MemoryMarshal.AsBytes(all.AsSpan()));
        return [.. lengths.Select((length, rank) => all.AsSpan(rank * padded.Length, length).ToArray())];
    }

    /// <summary>Each rank's text, in order.</summary>
    public string[] AllGather(string text) =>
        transport is null ? [text] : Array.ConvertAll(AllGatherLists(text.ToCharArray()), letters => new string(letters));

    /// <summary>The text of the first rank that has one.</summary>
    public string? FirstText(string? own) => Array.Find(AllGather(own ?? ""), text => text.Length > 0);

    /// <inheritdoc cref="ITransport.Exchange"/>
    public void Exchange<T>(Route route, ReadOnlySpan<T> sent, Span<T> received)
        where T : unmanaged
    {
        // All that one process can send, it sends to itself.
        if (transport is null)
        {
            sent.CopyTo(received);
            return;
        }
        if (!isInLockstep)
            Meet(new(Purpose.Exchange, Unsafe.SizeOf<T>()));
        lock (gate)
            transport.Exchange(route, MemoryMarshal.AsBytes(sent), MemoryMarshal.AsBytes(received), Unsafe.SizeOf<T>());
    }

    /// <summary>Does work that may fail on some ranks alone. The first of those decides what all of them throw.</summary>
    public T Together<T>(Func<T> work)
    {
        if (transport is null)
            return work();
        T result;
        try
        {
            result = work();
        }
        catch (Exception fault) when (fault != agreed && !IsBroken)
        {
            Meet(new(Purpose.Failed, 0), fault);
            throw;
        }
        Meet(new(Purpose.Finished, 0));
        return result;
    }

    /// <inheritdoc cref="Together{T}(Func{T})"/>
    public void Together(Action work) => Together<object?>(() =>
    {
        work();
        return null;
    });

    /// <summary>Does work whose many exchanges share one meeting. A fault in it cannot be told to the other ranks.</summary>
    public T InLockstep<T>(Func<T> work)
    {
        if (transport is null)
            return work();
        Meet(new(Purpose.Lockstep, 0));
        isInLockstep = true;
        try
        {
            var result = work();
            isInLockstep = false;
            return result;
        }
        catch
        {
            IsBroken = true;
            throw;
        }
    }

    /// <summary>Waits until all ranks leave. Any that comes for something else is told that this one has gone.</summary>
    public void Leave(int exitCode)
    {
        if (transport is null)
            return;

        // A signal can end the process while another thread is in the midst of a call. The launcher then ends the others.
        if (!gate.TryEnter())
            return;
        try
        {
            if (hasLeft)
                return;
            hasLeft = true;
            if (IsBroken || isInLockstep)
                transport.Abort(Math.Max(1, exitCode));
            else
                WaitForAll();
        }
        finally
        {
            gate.Exit();
        }
    }

    private void WaitForAll()
    {
        var notes = Notes(new(Purpose.Leaving, 0));
        while (Array.Exists(notes, note => note.Purpose != Purpose.Leaving))
            notes = Notes(new(Purpose.Leaving, 0));
        transport!.Finish();
    }

    private Note[] Notes(Note own)
    {
        var notes = new Note[Count];
        lock (gate)
            transport!.AllGather(MemoryMarshal.AsBytes([own]), MemoryMarshal.AsBytes(notes.AsSpan()));
        return notes;
    }

    private Note[] Meet(Note own, Exception? fault = null)
    {
        if (IsBroken || hasLeft)
            throw new InvalidOperationException("This rank has failed or left, and can no longer work with the others.");
        var notes = Notes(own);
        var gone = Array.FindIndex(notes, note => note.Purpose == Purpose.Leaving);
        if (gone >= 0)
            throw agreed = fault ?? OutOfStep(gone, "has ended while others still ask for a figure of the whole grid");
        var failed = Array.FindIndex(notes, note => note.Purpose == Purpose.Failed);
        if (failed >= 0)
        {
            // A rank that has met the same fault itself keeps its own exception.
            var text = fault is null ? "" : codec!.Encode(fault);
            var first = Told(failed, text);
            agreed = first == text ? fault : codec!.Decode(first);
            return agreed == fault ? notes : throw agreed!;
        }
        var odd = Array.FindIndex(notes, note => (note.Purpose, note.Size) != (notes[0].Purpose, notes[0].Size));
        return odd < 0 ? notes : throw (agreed = OutOfStep(odd, "asks for something other than rank 0 does"));
    }

    // One rank's text. The others add zeros to it.
    private string Told(int teller, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(Rank == teller ? text : "");
        var length = Notes(new(Purpose.Failed, bytes.Length))[teller].Size;
        var words = new long[length / sizeof(long) + 1];
        bytes.CopyTo(MemoryMarshal.AsBytes(words.AsSpan()));
        lock (gate)
            transport!.AllSum(words);
        return Encoding.UTF8.GetString(MemoryMarshal.AsBytes(words.AsSpan())[..length]);
    }

    private static InvalidOperationException OutOfStep(int rank, string what) => new(FormattableString.Invariant(
        $"Rank {rank} {what}. Every rank must make the same calls, so take a figure on all of them before one prints it."));

    private record struct Note(Purpose Purpose, int Size, Payload Payload = default)
    {
        public Payload Payload = Payload;
    }

    private readonly record struct Payload(long First, long Second, long Third);
}
