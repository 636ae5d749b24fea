namespace CemFunctional.Reading;

/// <summary>Recognises a file by its content and hands it to its reader.</summary>
internal static class AnyFormat
{
    public static FileArray Read(Request request, ReadOnlyMemory<byte> stored)
    {
        var content = Gzip.Opened(request.Name, stored);
        if (content.IsEmpty)
            throw request.Fault($"the file is empty. Save or copy it again.");
        var field = Binary(request, content) ?? FromText(request, PlainText.Decode(request.Name, content));
        var hasNoNames = field.Format is "npy" or "png" or "tiff" or "raster" or "eclipse";
        if (hasNoNames && request is { Variable: { } variable, IsCompanion: false })
        {
            request.Warn(
                $"it has no variables to choose from, so {request.NameOf("variable")} {Faults.Quote(variable)} is not used.");
        }
        return field;
    }

    private static FileArray? Binary(Request request, ReadOnlyMemory<byte> content) =>
        NpyReader.Recognises(content.Span) ? NpyReader.Read(request, content.Span)
        : PngChunks.Recognises(content.Span) ? PngReader.Read(request, content.Span)
        : NpzReader.Recognises(content.Span) ? NpzReader.Read(request, content)
        : TiffReader.Recognises(content.Span) ? TiffReader.Read(request, content)
        : MatReader.Recognises(content.Span) ? MatReader.Read(request, content)
        : Hdf5Reader.Recognises(content.Span) ? Hdf5Reader.Read(request, content)
        : Foreign(request, content.Span) is { } advice ? throw request.Fault($"this is {advice}.")
        : null;

    private static FileArray FromText(Request request, ReadOnlyMemory<byte> text) =>
        RasterReader.Recognises(text.Span) ? RasterReader.Read(request, text.Span)
        : GslibHeader.Find(text.Span, out var data) is { } header ? GslibReader.Read(request, header, data)
        : DeckReader.Recognises(text.Span) ? DeckReader.Read(request, text)
        : TableReader.Read(request, text.Span);

    private static string? Foreign(Request request, ReadOnlySpan<byte> content) =>
        content is [0xFF, 0xD8, 0xFF, ..] ? "a JPEG image, whose values are not exact. Save it as PNG or TIFF"
        : content is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] ? "a classic netCDF file. Convert it with nccopy -k nc4"
        : content is [0, 0, 0, 16, >= (byte)'A' and <= (byte)'Z', ..]
            ? $"a simulator's file. Give it as {request.NameOf("field")}, or export GRDECL"
        : content.StartsWith("Octave-1-"u8) ? "Octave's own binary format. Save it with save -v7"
        : content.StartsWith("version https://git-lfs"u8) ? "a Git LFS pointer, not the data. Run git lfs pull"
        : null;
}
