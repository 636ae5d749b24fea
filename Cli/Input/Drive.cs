using System.Globalization;
using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>What drives the flow. Wells and a source file refer to the file's cells, however those are split.</summary>
/// <remarks>Where the rock could not be read, the flags are still checked as far as they can be without it.</remarks>
internal sealed record Drive(
    Boundary Boundary, Source Density, ImmutableList<Wellbore> Wells, ImmutableArray<WellPattern> Patterns)
{
    private static readonly string[] SideNames = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "all"];

    public static Validation<Error, Drive> Read(Job job, Rock? rock) =>
        (ReadBoundary(job.Arguments, rock),
            IsField(rock)
                ? Arguments.Check("", () => WellsAlone(job.Arguments))
                : Arguments.Check(Flags.Source.Name, () => ReadDensity(SourceText(job.Arguments), rock, job.Terminal)),
            job.Arguments.ReadEach(Flags.Well, text => ReadWell(text, rock)),
            job.Arguments.Read(Flags.Sources, path => rock is null ? [] : ReadPatterns(path, rock, job.Terminal), []))
        .Apply((boundary, density, wells, patterns) => new Drive(boundary, density, wells, patterns));

    public static string SourceText(Arguments arguments) =>
        arguments.Text(Flags.Source) ?? (Array.Exists(Flags.OfDrive, arguments.Has) ? "0" : "1");

    /// <summary>--pressure, with the default that suits the rock.</summary>
    public static Flag PressureFlag(Rock? rock) => IsField(rock) ? Flags.Pressure with { Default = "none" } : Flags.Pressure;

    /// <summary>The same, with one pattern's wells as well.</summary>
    public Drive With(WellPattern pattern) => this with { Wells = Wells.AddRange(pattern.Wells) };

    public Problem On(Rock rock) =>
        new(rock.Medium, Boundary, Wells.Aggregate(Density, (sum, well) => sum + rock.SourceOf(well)));

    private static Validation<Error, Boundary> ReadBoundary(Arguments arguments, Rock? rock) =>
        arguments.Texts(PressureFlag(rock)) is [var only] && IsNone(only)
            ? Boundary.Closed
            : arguments.ReadEach(Flags.Pressure, text => ReadSide(text, rock))
                .Bind(sides => Arguments.Check(Flags.Pressure.Name, () => Joined(sides)));

    private static bool IsField(Rock? rock) => rock is { Medium.HasTies: true };

    private static bool IsNone(string text) => text.Equals("none", StringComparison.OrdinalIgnoreCase);

    private static SidePressure ReadSide(string text, Rock? rock)
    {
        if (IsNone(text))
            throw Values.Fault($"'none' closes every side. Give it alone, or leave it out: sides not named have no flow.");
        if (IsField(rock))
            throw Values.Fault($"A field model has no connections to the outside, so it is closed. Drive it with --well.");
        var (name, pressure) = Values.Assignment(text, "xmin=1");
        var side = Values.Choice(name, SideNames);
        return SideNames[side][0] == 'z' && rock?.Medium.Grid.Dimension == 2
            ? throw Values.Fault($"A 2D problem has no {name} side. Give pressures on xmin, xmax, ymin or ymax.")
            : new(side < 6 ? (Side)side : null, pressure);
    }

    private static Boundary Joined(ImmutableList<SidePressure> sides)
    {
        var boundary = sides.Find(given => given.Side is null) is { } all ? Boundary.AllAround(all.Pressure) : Boundary.Closed;
        foreach (var (side, pressure) in sides)
        {
            if (sides.Exists(other => other.Side == side && other.Pressure != pressure))
                throw Values.Fault($"There are two pressures for {side?.Name() ?? "all"}. Give one.");
            boundary = side is { } one ? boundary.With(one, pressure) : boundary;
        }
        return boundary;
    }

    private static Wellbore ReadWell(string text, Rock? rock)
    {
        var (place, rate) = Values.Assignment(text, "30,110=4");
        var parts = place.Split(',');
        if (parts.Length is not (2 or 3) || parts[^1].Split(':').Length > parts.Length - 1)
            throw Values.Fault($"'{place}' does not name a well. Give I,J or I,J,K or I,J,K1:K2, counting from 1.");
        var grid = rock?.Unsplit.Grid;
        int[] layers = parts.Length == 2
            ? [1, grid is null ? 1 : LayersOf(grid.Cells)]
            : Array.ConvertAll(parts[2].Split(':'), Values.Count);
        if (layers[^1] < layers[0])
            throw Values.Fault($"The layers of '{place}' end before they start. Give the smaller number first.");
        if (layers[^1] > 1 && grid?.Dimension == 2)
            throw Values.Fault($"'{place}' has a layer, but the problem is 2D. Give I,J alone.");
        var top = new GridIndex(Values.Count(parts[0]) - 1, Values.Count(parts[1]) - 1, layers[0] - 1);
        var well = new Wellbore(top, layers[^1] - layers[0] + 1, rate);
        // This refuses a well that is outside or inactive.
        if (rock is not null)
            _ = well.ToSource(rock.Unsplit);
        return well;
    }

    // A density would act on the logical box, and not on the true cells.
    private static Source WellsAlone(Arguments arguments) => arguments.Text(Flags.Source) is not (null or "0")
        ? throw Values.Fault($"--source: a field model is driven by wells alone. Give --well or --sources instead.")
        : arguments.Has(Flags.Well) || arguments.Has(Flags.Sources) ? Source.None
        : throw Values.Fault($"A field model is closed, and needs wells whose rates sum to zero. Give --well or --sources.");

    // A formula comes first, so that a stray file named 1 or x changes nothing.
    private static Source ReadDensity(string text, Rock? rock, Terminal terminal) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var level)
            ? Source.Constant(level)
            : Formula.OfPosition(text, rock?.Medium.Grid.Dimension ?? 3).Match(Source.From, fault =>
                !Path.Exists(text) ? throw Values.Fault($"'{text}' is neither a file nor a formula. {fault.Message}")
                : rock is null ? Source.None
                : ReadField(text, rock, terminal));

    private static Source ReadField(string path, Rock rock, Terminal terminal)
    {
        var (field, cells) = (CellField.Load(path, rock.Options with { Variable = null }).OrFault(), rock.Unsplit.Grid.Cells);
        if (!field.Cells.Take(2).SequenceEqual(cells.Take(2)) || LayersOf(field.Cells) != LayersOf(cells))
            throw Values.Fault($"{path} has {Words.By(field.Cells)} cells, not {Words.By(cells)}. Give it the shape of FIELD.");
        foreach (var warning in field.Warnings)
            terminal.Warning(warning);
        return rock.SourceOf(field);
    }

    private static ImmutableArray<WellPattern> ReadPatterns(string path, Rock rock, Terminal terminal)
    {
        var patterns = WellPattern.Load(path, rock.Unsplit).OrFault();
        foreach (var warning in patterns[0].Warnings)
            terminal.Warning(warning);
        return patterns;
    }

    private static int LayersOf(ImmutableArray<int> cells) => cells is [_, _, var layers] ? layers : 1;

    // No side stands for all that are not named.
    private sealed record SidePressure(Side? Side, double Pressure);
}
