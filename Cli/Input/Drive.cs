using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>
/// What drives the flow. Wells, fixed cells and cell fields refer to the file's cells, however those are split.
/// </summary>
/// <remarks>Where the rock could not be read, the flags are still checked as far as they can be without it.</remarks>
internal sealed record Drive(
    Boundary Boundary, Source Density, ImmutableList<Wellbore> Wells, ImmutableArray<WellPattern> Patterns,
    ImmutableArray<FixedCell> FixedCells, Func<Problem, Problem> WithReaction, WellFlags Completed)
{
    public static Validation<Error, Drive> Read(Job job, Rock? rock) =>
        (SideFlags.Read(job, rock),
            Arguments.Check("", () => RequireDriven(job, rock))
                .Bind(_ => Arguments.Check(Flags.Source.Name, () => ReadDensity(SourceText(job.Arguments), rock, job.Terminal))),
            job.Arguments.ReadEach(Flags.Well, text => ReadWell(text, rock)),
            job.Arguments.Read(Flags.Sources, path => rock is null ? [] : ReadPatterns(path, rock, job.Terminal), []),
            job.Arguments.Read(Flags.Fixed, path => rock is null ? [] : ReadFixedCells(path, rock, job.Terminal), []),
            job.Arguments.Read(Flags.Reaction, text => ReadReaction(text, rock, job.Terminal), absent: problem => problem),
            WellFlags.Read(job, rock))
        .Apply((boundary, density, wells, patterns, cells, reaction, completed) =>
            new Drive(boundary, density, wells, patterns, cells, reaction, completed));

    public static string SourceText(Arguments arguments) =>
        arguments.Text(Flags.Source) ?? (Array.Exists(Flags.OfDrive, arguments.Has) ? "0" : "1");

    /// <summary>The same, with one pattern's wells as well.</summary>
    public Drive With(WellPattern pattern) => this with { Wells = Wells.AddRange(pattern.Wells) };

    public Source SourceOn(Rock rock) => Wells.IsEmpty ? Density : Source.Sum([Density, .. Wells.Select(rock.SourceOf)]);

    public Problem On(Rock rock)
    {
        var problem = WithReaction(new(rock.Medium, Boundary, SourceOn(rock)));
        return Completed.On(FixedCells.IsEmpty ? problem : problem.WithFixedCells(FixedCells));
    }

    private static Wellbore ReadWell(string text, Rock? rock)
    {
        var (place, rate) = Values.Assignment(text, "30,110=4");
        var parts = place.Split(',');
        if (parts.Length is not (2 or 3) || parts[^1].Split(':').Length > parts.Length - 1)
            throw Values.Fault($"'{place}' does not name a well. Give I,J or I,J,K or I,J,K1:K2, counting from 1.");
        var grid = rock?.Unsplit.Grid;
        int[] layers = parts.Length == 2
            ? [1, grid is null ? 1 : CellFlag.LayersOf(grid.Cells)]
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

    // A field model has no default source, since it could not balance.
    private static bool RequireDriven(Job job, Rock? rock)
    {
        bool Drives(Flag flag) => job.Arguments.Has(flag) && (flag != Flags.Pressure || !SideFlags.AreClosed(job.Arguments));
        return rock is not { IsField: true } || Array.Exists(Flags.OfDrive, Drives) ? true : throw Values.Fault(
            $"A field model is closed, and needs wells whose rates sum to zero. Give --well or --sources, or --wells.");
    }

    private static Source ReadDensity(string text, Rock? rock, Terminal terminal) =>
        CellFlag.Read(text, rock, terminal, Source.Constant, Source.From, Source.PerCell);

    private static Func<Problem, Problem> ReadReaction(string text, Rock? rock, Terminal terminal) =>
        CellFlag.Read<Func<Problem, Problem>>(text, rock, terminal,
            level => problem => problem.WithReaction(level),
            function => problem => problem.WithReaction(function),
            values => problem => problem.WithReaction(values));

    private static ImmutableArray<FixedCell> ReadFixedCells(string path, Rock rock, Terminal terminal)
    {
        var file = FixedCellFile.Load(path, rock.Unsplit).OrFault();
        terminal.Warnings(file.Warnings);
        terminal.Notes(file.Notes);
        return [.. file.Cells.SelectMany(cell => cell.Refine(rock.Unsplit.Grid, rock.Ways))];
    }

    private static ImmutableArray<WellPattern> ReadPatterns(string path, Rock rock, Terminal terminal)
    {
        var patterns = WellPattern.Load(path, rock.Unsplit).OrFault();
        terminal.Warnings(patterns[0].Warnings);
        terminal.Notes(patterns[0].Notes);
        return patterns;
    }
}
