namespace CemFunctional.Reading;

/// <summary>What a reader needs beside a file's bytes, and where it leaves its warnings.</summary>
/// <param name="Name">The file's name, for messages and for finding what it includes.</param>
/// <param name="Cells">The shape that the file is expected to have, if one is known.</param>
/// <param name="Warnings">Shared by all the files of one reading.</param>
internal sealed record Request(string Name, int[]? Cells, List<string> Warnings)
{
    public string? Variable { get; init; }

    public double? Missing { get; init; }

    /// <summary>Where a path leads once its symbolic links are followed.</summary>
    public Func<string, string> RealPath { get; init; } = path => path;

    /// <summary>Whether the file goes with another, whose variable it need not have.</summary>
    public bool IsCompanion { get; init; }

    public Func<string, byte[]?>? Include { get; init; }

    /// <summary>Whether a list with one layer's worth of values will do in place of the whole grid.</summary>
    public bool LayerSuffices { get; init; }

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
            Include = include,
            OwnNames = options.NameOf,
        };
        return options.Cells is { } cells
            ? request with { Cells = Shapes.Checked(request.NameOf("cells"), [.. cells]) }
            : request;
    }

    /// <summary>What messages call the setting with this key.</summary>
    public string NameOf(string key) => (OwnNames ?? SettingNames.InLibrary)(key);

    public CemException Fault(FormattableString text) => Faults.At(Name, text);

    public CemException Fault(int line, FormattableString text) => Faults.At(Faults.Line(Name, line), text);

    public void Warn(FormattableString text)
    {
        var warning = $"{Name}: {Invariant(text)}";
        if (!Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    /// <summary>The shape that the file states, held against the expected one.</summary>
    public int[] Confirm(int[] stated) => Cells is null || Shapes.Agree(Cells, stated)
        ? Cells ?? stated
        : throw Fault($"it has {Shapes.Text(stated)} cells, not {Shapes.Text(Cells)}. {ShapeCure}");
}
