using System.Globalization;
using CemFunctional.Reading;
using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>What drives the flow. Wells and a source file refer to the file's cells, however those are split.</summary>
/// <remarks>Where the rock could not be read, the flags are still checked as far as they can be without it.</remarks>
internal sealed record Drive(
    Boundary Boundary, Source Density, ImmutableList<Drive.Bore> Wells, ImmutableArray<WellPattern> Patterns)
{
    private static readonly string[] SideNames = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "all"];

    public static Validation<Error, Drive> Read(Job job, Rock? rock) =>
        (ReadBoundary(job.Arguments, rock),
            Arguments.Check(Flags.Source.Name, () => ReadDensity(SourceText(job.Arguments), rock, job.Terminal)),
            job.Arguments.ReadEach(Flags.Well, text => ReadWell(text, rock)),
            job.Arguments.Read(Flags.Sources, path => rock is null ? [] : WellPatterns.Load(path, rock.Unsplit).OrFault(), []))
        .Apply((boundary, density, wells, patterns) => new Drive(boundary, density, wells, patterns));

    public static string SourceText(Arguments arguments) =>
        arguments.Text(Flags.Source) ?? (Array.Exists(Flags.OfDrive, arguments.Has) ? "0" : "1");

    /// <summary>The same, with one pattern's wells as well.</summary>
    public Drive With(WellPattern pattern) =>
        this with { Wells = Wells.AddRange(pattern.Wells.Select(well => new Bore(well.Cell, well.Rate))) };

    public Problem On(Rock rock) => new(rock.Medium, Boundary,
        Wells.Aggregate(Density, (sum, well) => sum + SpreadOver(rock.Children(well.Cell), well.Rate)));

    private static Source SpreadOver(GridIndex[] cells, double rate) => WellsIn(cells, rate / cells.Length);

    // In halves, since adding thousands of wells one by one would take quadratic time.
    private static Source WellsIn(ReadOnlySpan<GridIndex> cells, double rate)
    {
        var half = cells.Length / 2;
        return half == 0 ? Source.Well(cells[0], rate) : WellsIn(cells[..half], rate) + WellsIn(cells[half..], rate);
    }

    private static Validation<Error, Boundary> ReadBoundary(Arguments arguments, Rock? rock) =>
        arguments.Texts(Flags.Pressure) is [var only] && IsNone(only)
            ? Boundary.Closed
            : arguments.ReadEach(Flags.Pressure, text => ReadSide(text, rock))
                .Bind(sides => Arguments.Check(Flags.Pressure.Name, () => Joined(sides)));

    private static bool IsNone(string text) => text.Equals("none", StringComparison.OrdinalIgnoreCase);

    private static SidePressure ReadSide(string text, Rock? rock)
    {
        if (IsNone(text))
            throw Values.Fault($"'none' closes every side. Give it alone, or leave it out: sides not named have no flow.");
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

    private static Bore ReadWell(string text, Rock? rock)
    {
        var (place, rate) = Values.Assignment(text, "30,110=4");
        var (at, grid) = (Array.ConvertAll(place.Split(','), Values.Count), rock?.Unsplit.Grid);
        if (at.Length is not (2 or 3) || (at.Length == 2 && grid?.Shape.Z > 1))
            throw Values.Fault($"'{place}' does not name a cell. Give I,J in 2D and I,J,K in 3D, counting from 1.");
        if (at is [_, _, > 1] && grid?.Dimension == 2)
            throw Values.Fault($"'{place}' has a layer, but the problem is 2D. Give I,J alone.");
        var cell = GridIndex.From(axis => axis < at.Length ? at[axis] - 1 : 0);
        // A problem refuses a well whose cell is outside or inactive.
        if (rock is not null)
            _ = new Problem(rock.Unsplit, Boundary.Closed, Source.Well(cell, rate));
        return new(cell, rate);
    }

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
        if (!Shapes.Agree([.. field.Cells], [.. cells]))
            throw Values.Fault($"{path} has {Words.By(field.Cells)} cells, not {Words.By(cells)}. Give it the shape of FIELD.");
        foreach (var warning in field.Warnings)
            terminal.Warning(warning);
        return Source.PerCell(rock.OnChildren(field.Values));
    }

    /// <summary>A well in one of the file's cells.</summary>
    internal sealed record Bore(GridIndex Cell, double Rate);

    // No side stands for all that are not named.
    private sealed record SidePressure(Side? Side, double Pressure);
}
