namespace CemFunctional.Reading;

/// <summary>A file's bytes, unzipped. Readers of volumes take the parts that they need, and the others take all.</summary>
internal sealed class Content : IDisposable
{
    // Enough to recognise a format by.
    public const int HeadLength = 4096;

    private readonly string name;
    private readonly byte[] head;
    private ReadOnlyMemory<byte>? whole;

    private Content(string name, Stream stream, ReadOnlyMemory<byte>? whole)
    {
        this.name = name;
        this.whole = whole;
        Stream = stream;
        Length = stream.Length;
        head = new byte[Math.Min(Length, HeadLength)];
        Read(0, head);
    }

    /// <summary>For a library, which must seek before it reads.</summary>
    public Stream Stream { get; }

    public long Length { get; }

    public ReadOnlySpan<byte> Head => head;

    public ReadOnlyMemory<byte> Whole => whole ??= ReadWhole();

    public static Content Of(string name, ReadOnlyMemory<byte> stored)
    {
        var bytes = Gzip.Opened(name, stored);
        return new(name, bytes.AsStream(), bytes);
    }

    /// <summary>Takes over a stream that can seek.</summary>
    public static Content Of(string name, Stream stored)
    {
        var content = new Content(name, stored, whole: null);
        if (!Gzip.Recognises(content.Head))
            return content;
        using (content)
            return Of(name, content.Whole);
    }

    public void Read(long start, Span<byte> bytes)
    {
        Stream.Position = start;
        Stream.ReadExactly(bytes);
    }

    public void Dispose() => Stream.Dispose();

    private byte[] ReadWhole()
    {
        var bytes = Length <= Limits.FileBytes ? GC.AllocateUninitializedArray<byte>((int)Length) : throw Gzip.TooLarge(name);
        Read(0, bytes);
        return bytes;
    }
}
