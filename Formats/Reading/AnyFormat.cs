namespace CemFunctional.Reading;

/// <summary>Recognises a file by its content and hands it to its reader.</summary>
internal static class AnyFormat
{
    public static FileField Read(Request request, ReadOnlyMemory<byte> stored)
    {
        var content = Gzip.Opened(request.Name, stored);
        if (content.IsEmpty)
            throw request.Fault($"the file is empty. Save or copy it again.");
        if (NpyReader.Recognises(content.Span))
            return NpyReader.Read(request, content.Span);
        if (PngChunks.Recognises(content.Span))
            return PngReader.Read(request, content.Span);
        if (Foreign(content.Span) is { } advice)
            throw request.Fault($"this is {advice}.");
        var text = PlainText.Decode(request.Name, content);
        return GslibHeader.Find(text.Span, out var data) is { } header ? GslibReader.Read(request, header, data)
            : DeckReader.Recognises(text.Span) ? DeckReader.Read(request, text)
            : TableReader.Read(request, text.Span);
    }

    private static string? Foreign(ReadOnlySpan<byte> content) =>
        content.StartsWith("PK\x03\x04"u8) ? "a zip archive, such as .npz or .xlsx. Unpack it, or save the field as .npy or CSV"
        : content.StartsWith("MATLAB "u8) && content.Contains((byte)0) ? "a MATLAB file. Save the matrix with writematrix"
        : content is [0x89, (byte)'H', (byte)'D', (byte)'F', ..] ? "an HDF5 file. Save the array as .npy"
        : content is [0xFF, 0xD8, 0xFF, ..] or [0x49, 0x49, 0x2A, 0, ..] or [0x4D, 0x4D, 0, 0x2A, ..]
            ? "a JPEG or TIFF image. Save it as PNG"
        : content is [0, 0, 0, 16, >= (byte)'A' and <= (byte)'Z', ..] ? "a binary Eclipse file. Give the deck, or export GRDECL"
        : content.StartsWith("version https://git-lfs"u8) ? "a Git LFS pointer, not the data. Run git lfs pull"
        : null;
}
