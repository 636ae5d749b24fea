namespace CemFunctional.Reading;

/// <summary>A cursor over lines that end in LF, CR LF or CR. A copy of it remembers its place.</summary>
internal ref struct Lines(ReadOnlySpan<byte> text)
{
    /// <summary>All that follows the current line.</summary>
    public ReadOnlySpan<byte> Rest { get; private set; } = text;

    public ReadOnlySpan<byte> Current { get; private set; }

    /// <summary>The number of the current line, counting from 1.</summary>
    public int Number { get; private set; }

    public bool MoveNext()
    {
        if (Rest.IsEmpty)
            return false;
        var end = Rest.IndexOfAny((byte)'\n', (byte)'\r');
        Current = end < 0 ? Rest : Rest[..end];
        Rest = end < 0 ? default : Rest[(end + (Rest[end..].StartsWith("\r\n"u8) ? 2 : 1))..];
        Number++;
        return true;
    }
}
