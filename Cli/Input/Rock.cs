using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>FIELD as it was read, and the medium to solve on once its cells are split.</summary>
/// <remarks>The file stays as it was before anything was set aside or split.</remarks>
internal sealed record Rock(string Name, string Format, PermeabilityFile File)
{
    public Medium Unsplit { get; private init; } = File.Medium;

    public Medium Medium { get; private init; } = File.Medium;

    /// <summary>How many ways the file's cells are split.</summary>
    public int Ways { get; private init; } = 1;

    /// <summary>Whether it is a field model or a curved deck, whose grid is only a logical box.</summary>
    public bool IsField => Unsplit.HasTies;

    /// <summary>The keywords that gave the file multipliers, whether or not the medium still has them.</summary>
    public ImmutableArray<string> Multipliers => File.MultiplierKeywords;

    public static Validation<Error, Rock> Read(Job job)
    {
        var arguments = job.Arguments;
        var read = OptionsOf(arguments)
            .Bind(options => Arguments.Check("", () => LoadUnlessInterrupted(job, options with { Ranks = job.Ranks })));
        return (read, arguments.Read(Flags.Refine, Values.Count))
            .Apply((rock, ways) => Arguments.Check(Flags.Refine.Name, () => rock.Split(ways)))
            .Bind(split => split);
    }

    /// <summary>A well in the file's cells, as a source on the medium's.</summary>
    public Source SourceOf(Wellbore well) => well.ToSource(Unsplit, Ways);

    /// <summary>A cell array on the file's cells, as one on the medium's.</summary>
    public ImmutableArray<double> OnSplitCells(ImmutableArray<double> values) => Unsplit.Grid.RefineValues(values, Ways);

    public Rock Split(int ways) => this with { Ways = ways, Medium = Unsplit.Refine(ways) };

    private static Validation<Error, ReadOptions> OptionsOf(Arguments arguments) =>
        (arguments.Read(Flags.Cells, text => new ReadOptions { Cells = [.. Values.Along(text, Values.Count)] }, new()),
            arguments.Read(Flags.Size, text => new ReadOptions { Size = [.. Values.Along(text, Values.Positive)] }, new()),
            arguments.Read(Flags.Layer, text => new ReadOptions { Layer = Values.Count(text) - 1 }, new()),
            arguments.Read(Flags.Transform, text => new ReadOptions { Transform = Formula.OfValue(text).OrFault() }, new()),
            arguments.Read(Flags.Missing, text => new ReadOptions { Missing = Values.Marker(text) }, new()),
            arguments.Read(Flags.Phases, text => new ReadOptions { Phases = Values.Phases(text) }, new()),
            arguments.Read(Flags.Crop, text => new ReadOptions { Crop = [.. Values.Ranges(text)] }, new()))
        .Apply((shaped, sized, sliced, transformed, marked, segmented, cropped) => shaped with
        {
            Size = sized.Size,
            Layer = sliced.Layer,
            Transform = transformed.Transform,
            Missing = marked.Missing,
            Phases = segmented.Phases,
            Crop = cropped.Crop,
            SampleType = arguments.Text(Flags.SampleType),
            Variable = arguments.Text(Flags.Variable),
            NameOf = Flags.NameOf,
        });

    // The readers cannot be cancelled, so Ctrl-C leaves them behind. Ranks read together, and must finish.
    private static Rock LoadUnlessInterrupted(Job job, ReadOptions options)
    {
        var rock = job.Ranks.Count > 1
            ? Load(job.Arguments, options)
            : Task.Run(() => Load(job.Arguments, options)).WaitAsync(job.Interruption).GetAwaiter().GetResult();
        job.Terminal.Warnings(rock.File.Warnings.Where(warning => warning != rock.File.LeakWarning));
        job.Terminal.Notes(rock.File.Notes);
        return rock.ForScheme(job.Arguments, job.Terminal);
    }

    private static Rock Load(Arguments arguments, ReadOptions options)
    {
        var name = arguments.Field ?? throw Values.Fault($"FIELD is missing. Give a permeability file, channels or channelized.");
        var (ky, kz, isBuiltIn) = (arguments.Text(Flags.Ky), arguments.Text(Flags.Kz), name is "channels" or "channelized");
        if (isBuiltIn && (ky ?? kz) is not null)
            throw Values.Fault($"{name} is built in and isotropic. Leave out --ky and --kz, or write ./{name} for a file.");
        var file = (isBuiltIn
            ? PermeabilityFile.Read(name, BuiltIn(name, options), options)
            : PermeabilityFile.Load(name, options, ky, kz)).OrFault();
        return new Rock(name, isBuiltIn ? "built-in" : file.Format, file);
    }

    // What the scheme sets aside gets a warning, and a scheme that the file has chosen gets a note.
    private Rock ForScheme(Arguments arguments, Terminal terminal)
    {
        string[] leak = File.LeakWarning is { } warning ? [warning] : [];
        if (MethodChoice.Names(arguments, Scheme.Dg()))
        {
            terminal.Warnings(leak.Concat(Multipliers.Select(keyword =>
                $"{Name}: {keyword} would change the flow but is not applied. Give --scheme two-point to apply it.")));
            return (this with { Unsplit = Unsplit.WithoutMultipliers() }).Split(Ways);
        }
        if (MethodChoice.Names(arguments, Scheme.TwoPoint) || MethodChoice.NeedsTwoPoint(arguments) || IsField)
            return this;
        var end = arguments.Has(Flags.Penalty) ? ", which has no --penalty." : ".";
        if (Medium.HasMultipliers)
            terminal.Note($"{Name} has multipliers from {string.Join(", ", Multipliers)}, so the scheme is two-point{end}");
        else if (MethodChoice.UsualScheme(arguments, Medium) != Scheme.TwoPoint)
            terminal.Warnings(leak);
        else if (!arguments.Has(Flags.Trace))
            terminal.Note($"{Name} counts as a segmented image with inactive cells, so the scheme is two-point. "
                + "The dg scheme would leak wherever active cells touch only at a corner or an edge.");
        return this;
    }

    // As the bytes of a file, so that --size and --transform mean what they do for any other.
    private static byte[] BuiltIn(string name, ReadOptions options)
    {
        var side = options.Cells is not { } given ? 256
            : given is [var x, var y] && x == y ? x
            : throw Values.Fault($"--cells: {name} is a square. Give two equal counts, such as 512x512.");
        var grid = Grid.Shared(options.Ranks, [side, side]);
        (Method.Sweep(Media.Channels(1)) with { Scheme = Scheme.TwoPoint }).RequireMemory(grid);
        var medium = name == "channels" ? Media.Channels(side) : Media.Channelized(side);
        using var bytes = new MemoryStream();
        OutputFile.CellArray(medium.Grid, medium.Permeability(Axis.X)).WriteTo(bytes);
        return bytes.ToArray();
    }
}
