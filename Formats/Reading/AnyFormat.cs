namespace CemFunctional.Reading;

/// <summary>Recognises a file by its content and hands it to its reader.</summary>
internal static class AnyFormat
{
    private static readonly string[] WithoutNames = ["npy", "png", "tiff", "slices", "raw", "raster", "eclipse"];

    /// <summary>A folder has no content, and its slices are read from the disk.</summary>
    public static FileArray Read(Request request, Content? content)
    {
        if (content?.Length == 0)
            throw request.Fault($"the file is empty. Save or copy it again.");
        var field = content is null
            ? SliceFolder.Read(request, Disk.Files(request.Name), Disk.Open)
            : InPart(request, content) ?? Whole(request, content);
        if (WithoutNames.Contains(field.Format) && request is { Variable: { } variable, IsCompanion: false })
        {
            request.Warn(
                $"it has no variables to choose from, so {request.NameOf("variable")} {Faults.Quote(variable)} is not used.");
        }
        if (field.Format != "raw" && request is { SampleType: not null, IsCompanion: false, PartSuffices: false })
            request.Warn($"it is no raw volume, so {request.NameOf("dtype")} is not used.");
        return field;
    }

    public static bool IsImage(Content? content) =>
        content is null || TiffReader.Recognises(content.Head) || PngChunks.Recognises(content.Head);

    // Of these formats, only the cells that are asked for need be read.
    private static FileArray? InPart(Request request, Content content) =>
        NpyReader.Recognises(content.Head) ? NpyReader.Part(request, content)
        : TiffReader.Recognises(content.Head) ? TiffReader.Read(request, content)
        : Hdf5Reader.Recognises(content) ? Hdf5Reader.Read(request, content)
        : PngChunks.Recognises(content.Head) ? PngReader.Read(request, content.Whole.Span)
        : RawVolume.Fits(request, content) ? RawVolume.Read(request, content)
        : null;

    private static FileArray Whole(Request request, Content content)
    {
        var head = content.Head;
        if (request.Cells is { } cells)
            Shapes.Checked(request.Name, [.. cells]);
        return NpyReader.Recognises(head) ? NpyReader.Read(request, content.Whole.Span)
            : NpzReader.Recognises(head) ? NpzReader.Read(request, content.Whole)
            : MatReader.Recognises(head) ? MatReader.Read(request, content.Whole)
            : Vtk(request, head, content.Whole) is { } grid ? grid
            : Foreign(request, head) is { } advice ? throw request.Fault($"this is {advice}.")
            : RawVolume.IsMeant(request, content) ? throw RawVolume.Misfit(request, content)
            : FromText(request, PlainText.Decode(request.Name, content.Whole));
    }

    private static FileArray FromText(Request request, ReadOnlyMemory<byte> text) =>
        Vtk(request, text.Span[..Math.Min(text.Length, Content.HeadLength)], text) is { } grid ? grid
        : RasterReader.Recognises(text.Span) ? RasterReader.Read(request, text.Span)
        : GslibHeader.Find(text.Span, out var data) is { } header ? GslibReader.Read(request, header, data)
        : DeckReader.Recognises(text.Span) ? DeckReader.Read(request, text)
        : TableReader.Read(request, text.Span);

    // Its files may be binary, or text in any encoding.
    private static FileArray? Vtk(Request request, ReadOnlySpan<byte> head, ReadOnlyMemory<byte> content) =>
        VtkLegacyReader.Recognises(head) ? new VtkLegacyReader(request, content).Read()
        : VtkXmlReader.Recognises(head) ? VtkXmlReader.Read(request, content)
        : null;

    private static string? Foreign(Request request, ReadOnlySpan<byte> content) =>
        content is [0xFF, 0xD8, 0xFF, ..] ? "a JPEG image, whose values are not exact. Save it as PNG or TIFF"
        : content is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] ? "a classic netCDF file. Convert it with nccopy -k nc4"
        : content is [0, 0, 0, 16, >= (byte)'A' and <= (byte)'Z', ..]
            ? $"a simulator's file. Give it as {request.NameOf("field")}, or export GRDECL"
        : content.StartsWith("Octave-1-"u8) ? "Octave's own binary format. Save it with save -v7"
        : content.StartsWith("version https://git-lfs"u8) ? "a Git LFS pointer, not the data. Run git lfs pull"
        : null;
}
