using System.Runtime.CompilerServices;

namespace CemFunctional.Reading;

/// <summary>A stream that fails once the stack is nearly full, where an overflow would end the process.</summary>
/// <remarks>The HDF5 library follows a file's trees by recursion, and in a damaged file those may go round.</remarks>
internal sealed class StackGuard(Stream inner) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => inner.Length;

    public override long Position { get => inner.Position; set => inner.Position = value; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer) => RuntimeHelpers.TryEnsureSufficientExecutionStack()
        ? inner.Read(buffer)
        : throw new InsufficientExecutionStackException("Its parts lead round in a circle.");

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
