using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

/// <summary>A medium read from an array, a table, an Eclipse deck, a field model, a grid or an image, gzipped or not.</summary>
public sealed record PermeabilityFile
{
    private PermeabilityFile(Medium medium, string format, List<string> warnings) =>
        (Medium, Format, Warnings) = (medium, format, [.. warnings]);

    /// <summary>The rock.</summary>
    public Medium Medium { get; }

    /// <summary>The format: npy, npz, matlab, hdf5, table, raster, gslib, eclipse, field, png or tiff.</summary>
    public string Format { get; }

    /// <summary>What was assumed, and what in the file would change the flow but is not applied.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>The keywords of a deck, such as MULTX, that gave the medium its multipliers.</summary>
    public ImmutableArray<string> MultiplierKeywords { get; private init; } = [];

    /// <summary>How many of a reservoir model's links (non-neighbour connections) run across pinched-out cells.</summary>
    public int PinchOuts { get; private init; }

    /// <summary>Reads a file's content, touching no disk.</summary>
    /// <param name="name">The file's name, for messages. A deck's includes and a field model's other file are looked for beside
    /// it.</param>
    /// <param name="content">The file's bytes.</param>
    /// <param name="options">What the file does not say about itself.</param>
    /// <param name="include">The bytes at a path that the file needs, written with forward slashes, or null if none.</param>
    /// <returns>The medium, or an error that names the place, the value and the cure.</returns>
    public static Fin<PermeabilityFile> Read(
        string name, ReadOnlyMemory<byte> content, ReadOptions? options = null, Func<string, byte[]?>? include = null)
    {
        ThrowIfNull(name);
        return Faults.Caught(name, () => Assemble(name, content, options ?? new(), include, separate: null));
    }

    /// <summary>Reads a file from disk.</summary>
    /// <param name="path">The file that holds kx, and perhaps ky and kz.</param>
    /// <param name="options">What the files do not say about themselves.</param>
    /// <param name="ky">A file of the same shape to take ky from.</param>
    /// <param name="kz">A file of the same shape to take kz from.</param>
    /// <returns>The medium, or an error that names the place, the value and the cure.</returns>
    public static Fin<PermeabilityFile> Load(string path, ReadOptions? options = null, string? ky = null, string? kz = null)
    {
        ThrowIfNull(path);
        FileArray? Separate(Axis axis, Request request) =>
            (axis == Axis.Y ? ky : kz) is { } other ? AnyFormat.Read(request with { Name = other }, Disk.Read(other)) : null;
        return Faults.Caught(path,
            () => Assemble(path, Disk.Read(path), options ?? new(), Disk.Include, (ky ?? kz) is null ? null : Separate));
    }

    /// <summary>Whether both have the same medium, and say the same of it.</summary>
    public bool Equals(PermeabilityFile? other) =>
        other is not null && Medium == other.Medium && Format == other.Format && Warnings.SequenceEqual(other.Warnings)
        && MultiplierKeywords.SequenceEqual(other.MultiplierKeywords) && PinchOuts == other.PinchOuts;

    /// <inheritdoc/>
    public override int GetHashCode() => Medium.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Medium}, read as {Format}, warnings: {Warnings.Length}");

    private static PermeabilityFile Assemble(string name, ReadOnlyMemory<byte> content, ReadOptions options,
        Func<string, byte[]?>? include, Func<Axis, Request, FileArray?>? separate)
    {
        var request = Request.For(name, options, include);
        if (include == Disk.Include)
            request = request with { RealPath = Disk.RealPath };
        content = Gzip.Opened(name, content);
        if (ReservoirModel.Recognises(content.Span))
        {
            ReservoirModel.RequireNone(request, options, hasOtherFiles: separate is not null);
            var model = new ReservoirModel(request, content);
            return new(model.Medium, ReservoirModel.Format, request.Warnings) { PinchOuts = model.PinchOuts };
        }
        var field = AnyFormat.Read(request, content);
        var alike = request with { Cells = field.Shape, ShapeIsBorrowed = request.Cells is null, IsCompanion = true };
        var rock = new MediumAssembly(request, field, options)
            .With(separate?.Invoke(Axis.Y, alike), separate?.Invoke(Axis.Z, alike));
        var (medium, keywords) = field.Multipliers is []
            ? (rock, [])
            : FaceMultipliers.Applied(field, Selection.Of(request, field, options.Layer), rock);
        if (!medium.HasMultipliers && Contacts.Warning(medium, request.NameOf) is { } leak)
            request.Warnings.Add(leak);
        return new(medium, field.Format, request.Warnings) { MultiplierKeywords = keywords };
    }
}
