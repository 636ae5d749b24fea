using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

/// <summary>A medium read from an array, a table, an Eclipse deck, a field model, a grid or an image, gzipped or not.</summary>
public sealed record PermeabilityFile
{
    private PermeabilityFile(Medium medium, string format, Request request, ReadOptions options)
    {
        Options = options with { Held = medium.Grid.IsShared ? medium.Grid.Subdomains : null };
        Medium = medium;
        Format = format;
        request.PoolRemarks();
        Warnings = [.. request.Warnings];
        Notes = [.. request.Notes];
    }

    /// <summary>The rock.</summary>
    public Medium Medium { get; }

    /// <summary>
    /// A deck's porosity as a cell array, net of NTG and with 0 in cells that are switched off; empty if it has none.
    /// </summary>
    public ImmutableArray<double> Porosity { get; private init; } = [];

    /// <summary>The depth of the medium's first layer's top, if a deck gives it and no size is given; otherwise 0.</summary>
    public double Top { get; private init; }

    /// <summary>One of npy, npz, matlab, hdf5, vtk, table, raster, gslib, eclipse, field, png, tiff, raw or slices.</summary>
    public string Format { get; }

    /// <summary>The options with which a <see cref="CellField"/> takes the same cells, whatever its format.</summary>
    public ReadOptions Options { get; }

    /// <summary>What was assumed, and what in the file would change the flow but is not applied.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>The warning that fluid can leak at corners, if there is one. It holds for the dg scheme alone.</summary>
    public string? LeakWarning { get; private init; }

    /// <summary>How the file was understood where it could mean something else, such as which value is the pores.</summary>
    public ImmutableArray<string> Notes { get; }

    /// <summary>The keywords of a deck, such as MULTX, that gave the medium its multipliers.</summary>
    public ImmutableArray<string> MultiplierKeywords { get; private init; } = [];

    /// <summary>How many of a reservoir model's links (non-neighbour connections) run across pinched-out cells.</summary>
    public int PinchOuts { get; private init; }

    /// <summary>The units that a deck or a field model names; null for any other file.</summary>
    public UnitSystem? Units { get; private init; }

    /// <summary>Each cell's pore volume, in the cube of the file's unit of length; empty if the file has no porosity.</summary>
    public ImmutableArray<double> PoreVolumes => TruePoreVolumes is { } known
        ? [.. known]
        : [.. Porosity.Select((share, cell) => share * Medium.Grid.Volume(Medium.Grid.Cell(cell)))];

    /// <summary>A deck's NTG, which its kx and ky already include.</summary>
    internal double[]? NetToGross { get; private init; }

    // Where the grid is only a logical box.
    private double[]? TruePoreVolumes { get; init; }

    /// <summary>Whether a given size has made a box of a grid that is none. No result is then the file's true value.</summary>
    public bool IsGeometrySetAside { get; private init; }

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
        options = (options ?? new()) with { Held = null };
        return Faults.Caught(name, options.Ranks.Communicator, () =>
        {
            using var opened = Content.Of(name, content);
            var placed = options.Placed(AnyFormat.IsImage(opened));
            return Of(Request.For(name, placed, include), opened, placed, ky: null, kz: null);
        });
    }

    /// <summary>Reads a file from disk, or a folder with an image of each layer.</summary>
    /// <param name="path">The file or folder that holds kx, and perhaps ky and kz.</param>
    /// <param name="options">What the files do not say about themselves.</param>
    /// <param name="ky">A file of the same shape to take ky from.</param>
    /// <param name="kz">A file of the same shape to take kz from.</param>
    /// <returns>The medium, or an error that names the place, the value and the cure.</returns>
    public static Fin<PermeabilityFile> Load(string path, ReadOptions? options = null, string? ky = null, string? kz = null)
    {
        ThrowIfNull(path);
        options = (options ?? new()) with { Held = null };
        return Faults.Caught(path, options.Ranks.Communicator, () =>
        {
            using var content = Disk.Open(path);
            var placed = options.Placed(AnyFormat.IsImage(content));
            return Of(Request.For(path, placed, Disk.Includes()) with { RealPath = Disk.RealPath }, content, placed, ky, kz);
        });
    }

    /// <summary>Whether both have the same medium, and say the same of it.</summary>
    public bool Equals(PermeabilityFile? other) =>
        other is not null && Medium == other.Medium && Format == other.Format && Warnings.SequenceEqual(other.Warnings)
        && Notes.SequenceEqual(other.Notes) && MultiplierKeywords.SequenceEqual(other.MultiplierKeywords)
        && IsGeometrySetAside == other.IsGeometrySetAside
        && Units == other.Units && PoreVolumes.SequenceEqual(other.PoreVolumes)
        && PinchOuts == other.PinchOuts && Top == other.Top && Porosity.SequenceEqual(other.Porosity);

    /// <inheritdoc/>
    public override int GetHashCode() => Medium.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Medium}, read as {Format}, warnings: {Warnings.Length}");

    // A folder has no content.
    private static PermeabilityFile Of(Request request, Content? content, ReadOptions options, string? ky, string? kz)
    {
        StoredValues.RequireSound(request, options);
        if (request.Ranks.AllGather(content?.Length ?? -1).Distinct().Skip(1).Any())
            throw request.Fault($"the ranks find different files under this name. Put it where all machines see the same one.");
        if (content is null || !ReservoirModel.Recognises(content.Head) || RawVolume.Fits(request, content))
            return Assembled(request, AnyFormat.Read(request, content), options, ky, kz);
        RequireOneRank(request, "a field model");
        ReservoirModel.RequireNone(request, options, hasOtherFiles: (ky ?? kz) is not null);
        var model = new ReservoirModel(request, content.Whole);
        return new(model.Medium, ReservoirModel.Format, request, options)
        {
            PinchOuts = model.PinchOuts,
            Units = model.Units,
            TruePoreVolumes = model.PoreVolumes,
        };
    }

    private static void RequireOneRank(Request request, string what)
    {
        if (request.Ranks.Count > 1)
            throw request.Fault($"it is {what}, which stays on one machine. Run it as one process, without mpiexec.");
    }

    private static PermeabilityFile Assembled(Request request, FileArray field, ReadOptions options, string? ky, string? kz)
    {
        var curved = options is { Size: null, Layer: null, Crop: null } ? field.Curved() : null;
        if (curved is not null)
            RequireOneRank(request, "a curved grid");

        // A deck's multipliers belong to pairs of cells, so each rank assembles all of it.
        var own = field.Format == "eclipse" ? request.Alone : request;
        var alike = own with { Cells = field.Shape, ShapeIsBorrowed = request.Cells is null, IsCompanion = true };
        FileArray? Separate(string? path)
        {
            using var content = path is null ? null : Disk.Open(path);
            return path is null ? null : AnyFormat.Read(alike with { Name = path }, content);
        }

        var assembly = new MediumAssembly(own, curved is null ? field : field with { Widths = () => null }, options);
        var rock = assembly.With(Separate(ky), Separate(kz));
        var selection = Selection.Of(own, field.Shape);
        double[]? OnCells(Medium medium, double[]? values) =>
            selection.From(values) is var part && part is not null && medium.Grid.IsShared ? medium.Grid.OwnPart(part) : part;
        PermeabilityFile With(Medium medium) => new(medium, field.Format, request, options)
        {
            Porosity = [.. OnCells(medium, field.Porosity) ?? []],
            NetToGross = OnCells(medium, field.NetToGross),
            Units = field.Units,
        };
        if (curved?.Model(field, rock) is var (tied, pinchOuts, pores))
            return With(tied) with { PinchOuts = pinchOuts, TruePoreVolumes = Array.Exists(pores, double.IsNaN) ? [] : pores };

        var (applied, keywords) = field.Multipliers is [] ? (rock, []) : FaceMultipliers.Applied(field, selection, rock);
        var medium = applied.SharedAmong(options.Ranks);
        var leak = medium.HasMultipliers ? null : Contacts.Warning(medium, request.NameOf);
        if (leak is not null)
            request.Warnings.Add(leak);
        return With(medium) with
        {
            MultiplierKeywords = keywords,
            LeakWarning = leak,
            IsGeometrySetAside = assembly.SetsGeometryAside,
            Top = options.Size is null ? field.TopOf(selection.Corner.Z) : 0,
        };
    }
}
