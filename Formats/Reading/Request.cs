namespace CemFunctional.Reading;

/// <summary>What a reader needs beside a file's bytes, and where it leaves its warnings.</summary>
/// <param name="Name">The file's name, for messages and for finding what it includes.</param>
/// <param name="Cells">The shape that the file is expected to have, if one is known.</param>
/// <param name="Warnings">Shared by all the files of one reading.</param>
internal sealed record Request(string Name, int[]? Cells, List<string> Warnings)
{
    /// <summary>What stands for the name in warnings and notes, where many files would repeat them.</summary>
    public string? Speaker { get; init; }

    public string? Variable { get; init; }

    /// <summary>The two or three names in the variable, if it lists the components; otherwise none.</summary>
    public string[] Components => Variable?.Split(',', StringSplitOptions.TrimEntries) is { Length: 2 or 3 } names ? names : [];

    public double? Missing { get; init; }

    public Range[]? Crop { get; init; }

    public int? Layer { get; init; }

    /// <summary>The type of a raw volume's samples, as <see cref="Elements"/> names it.</summary>
    public string? SampleType { get; init; }

    /// <summary>Whether a function is to be given an image's grey levels.</summary>
    public bool WantsGreyLevels { get; init; }

    /// <summary>Whether the extents are given, so that the file need not give them.</summary>
    public bool IsSized { get; init; }

    /// <summary>What was chosen for the user, where that is likely to be right. All the files of one reading share it.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Where a path leads once its symbolic links are followed.</summary>
    public Func<string, string> RealPath { get; init; } = path => path;

    /// <summary>Whether the file goes with another, whose variable it need not have.</summary>
    public bool IsCompanion { get; init; }

    public Func<string, byte[]?>? Include { get; init; }

    /// <summary>The ranks that read the file, each its own part.</summary>
    public Communicator Ranks { get; private init; } = Communicator.Single;

    /// <summary>Which part each is to read, if that is settled already.</summary>
    public Subdomains? Held { get; private init; }

    /// <summary>The same for a file that this rank reads whole, and by itself.</summary>
    public Request Alone => this with { Ranks = Communicator.Single, Held = null };

    /// <summary>Whether the layer or the crop alone will do in place of the whole grid.</summary>
    public bool PartSuffices { get; init; }

    /// <summary>Whether the shape is another file's, rather than the user's word that this one is a list.</summary>
    public bool ShapeIsBorrowed { get; init; }

    /// <summary>The caller's names for the settings, if it has its own.</summary>
    public Func<string, string>? OwnNames { get; private init; }

    /// <summary>The cure for a file of the wrong shape.</summary>
    public string ShapeCure => $"All files must have one shape, and {NameOf("cells")}, if given, must state it, x first.";

    public static Request For(string name, ReadOptions options, Func<string, byte[]?>? include = null)
    {
        var request = new Request(name, Cells: null, Warnings: [])
        {
            Variable = options.Variable,
            Missing = options.Missing,
            Crop = options.Crop is { } crop ? [.. crop] : null,
            Layer = options.Layer,
            WantsGreyLevels = options.Transform is not null,
            IsSized = options.Size is not null,
            Include = include,
            OwnNames = options.NameOf,
            Ranks = options.Ranks.Communicator,
            Held = options.Held,
        };

        // Only the part of a volume that is read need be within the limit on cells.
        var isPart = options.Crop is not null || options.Ranks.Count > 1;
        int[] Shape(ImmutableArray<int> cells) => isPart && cells is [> 0, > 0] or [> 0, > 0, > 0]
            ? [.. cells]
            : Shapes.Checked(request.NameOf("cells"), [.. cells]);
        return request with
        {
            Cells = options.Cells is { } given ? Shape(given) : null,
            SampleType = options.SampleType is { } type ? RawVolume.TypeOf(request.NameOf("dtype"), type) : null,
        };
    }

    /// <summary>What messages call the setting with this key.</summary>
    public string NameOf(string key) => (OwnNames ?? SettingNames.InLibrary)(key);

    public CemException Fault(FormattableString text) => Faults.At(Name, text);

    public CemException Fault(int line, FormattableString text) => Faults.At(Faults.Line(Name, line), text);

    public void Warn(FormattableString text) => Add(Warnings, text);

    public void Note(FormattableString text) => Add(Notes, text);

    /// <summary>Warns of a doubt about the cells' widths, unless the extents are given.</summary>
    public void WarnOfWidths(FormattableString text, string cure = "Give")
    {
        if (!IsSized)
            Warn($"{Invariant(text)}. {cure} {NameOf("size")}.");
    }

    /// <summary>The shape that the file states, held against the expected one.</summary>
    public int[] Confirm(int[] stated) => Cells is null || Shapes.Agree(Cells, stated)
        ? Cells ?? stated
        : throw Fault($"it has {Shapes.Text(stated)} cells, not {Shapes.Text(Cells)}. {ShapeCure}");

    /// <summary>Gives every rank the warnings and notes of all, since each has seen only its own part.</summary>
    public void PoolRemarks()
    {
        foreach (var list in Ranks.Count == 1 ? [] : (List<string>[])[Warnings, Notes])
        {
            var all = Ranks.AllGather(string.Join('\0', list));
            list.Clear();
            list.AddRange(all.SelectMany(own => own.Split('\0', StringSplitOptions.RemoveEmptyEntries)).Distinct());
        }
    }

    private void Add(List<string> list, FormattableString text)
    {
        var sentence = $"{Speaker ?? Name}: {Invariant(text)}";
        if (!list.Contains(sentence))
            list.Add(sentence);
    }
}
