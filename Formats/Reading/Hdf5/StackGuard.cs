using System.Runtime.CompilerServices;

namespace CemFunctional.Reading;

/// <summary>A stream that fails once the stack is nearly full, where an overflow would end the process.</summary>
/// <remarks>The HDF5 library follows links and trees by recursion, and this ends any circle in which it reads.</remarks>
internal sealed class StackGuard(Stream inner) : Stream
{
    // The library passes over a link that fails, and filling the stack again for each of thousands would take minutes.
    private const int MostCircles = 20;

    private int circles;

    /// <summary>Whether it has met so many circles that it reads no more.</summary>
    public bool HasGivenUp => circles >= MostCircles;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => inner.Length;

    public override long Position { get => inner.Position; set => inner.Position = value; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (!HasGivenUp && RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return inner.Read(buffer);
        circles = Math.Min(circles + 1, MostCircles);
        throw new InsufficientExecutionStackException("its links lead round in circles");
    }

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
