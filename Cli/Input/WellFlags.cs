using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>--wells with its units, and --trace with its pore volumes.</summary>
/// <param name="Wells">None without --wells.</param>
/// <param name="Mobility">The Darcy constant over the viscosity.</param>
/// <param name="PoreVolumes">In the unit of the rates; null without --trace.</param>
internal sealed record WellFlags(ImmutableArray<CompletedWell> Wells, double Mobility, ImmutableArray<double>? PoreVolumes)
{
    private const double CentipoiseInSi = 1e-3;

    private static readonly UnitSystem[] Systems = [UnitSystem.Metric, UnitSystem.Field, UnitSystem.Lab, UnitSystem.Si];

    public static WellFlags None { get; } = new([], Mobility: 1, PoreVolumes: null);

    public static Validation<Error, WellFlags> Read(Job job, Rock? rock)
    {
        var arguments = job.Arguments;
        var system = arguments.Read(Flags.Units, text => Values.Choice(text, "metric", "field", "lab", "si"), absent: -1);
        return (Arguments.Check("", () => Together(arguments, rock)), system,
            arguments.Read(Flags.Viscosity, Values.Positive, absent: 0))
            .Apply((_, number, viscosity) =>
                Arguments.Check("", () => rock is null ? None : Load(job, rock, Systems.ElementAtOrDefault(number), viscosity)))
            .Bind(loaded => loaded);
    }

    public Problem On(Problem problem) => Wells.IsEmpty ? problem : problem.WithWells(Wells, Mobility);

    private static bool Together(Arguments arguments, Rock? rock)
    {
        foreach (var (flag, needed) in new[] { (Flags.Units, Flags.Wells), (Flags.Viscosity, Flags.Wells),
            (Flags.Porosity, Flags.Trace) })
        {
            if (arguments.Has(flag) && !arguments.Has(needed))
                throw Values.Fault($"--{flag.Name} belongs to --{needed.Name}. Give both, or neither.");
        }

        if (MethodChoice.Names(arguments, Scheme.Dg()) && arguments.Has(Flags.Wells))
            throw Values.Fault($"--wells takes the two-point scheme. Leave out --scheme dg.");
        if (arguments.Has(Flags.Sources) && arguments.Has(Flags.Trace))
            throw Values.Fault($"--trace follows one solve. Leave out --sources.");
        return arguments.Has(Flags.Wells) && rock is { Ways: > 1 }
            ? throw Values.Fault($"A well's index belongs to the file's own cells. Leave out --refine, or --wells.")
            : true;
    }

    private static WellFlags Load(Job job, Rock rock, UnitSystem? units, double viscosity)
    {
        ImmutableArray<CompletedWell> wells = [];
        if (job.Arguments.Text(Flags.Wells) is { } text)
        {
            var deck = rock.Format == "eclipse" || text == "deck" ? rock.Name : null;
            var file = WellFile.Load(rock.File, csv: text == "deck" ? null : text, deck, units).OrFault();
            job.Terminal.Warnings(file.Warnings);
            job.Terminal.Notes(file.Notes);
            if (file.Units is not null && deck is not null)
                job.Terminal.Note(
                    $"The wells are in {file.Units} units. Limits, gravity, phases and compressibility are ignored.");
            if (file.Units is null && rock.File.Units is { } own)
                job.Terminal.Note($"The wells have no units, though {rock.Name} is in {own} units. Give --units to use those.");
            (wells, units) = (file.Wells, file.Units);
        }

        var mobility = (units?.Darcy ?? 1) / (viscosity > 0 ? viscosity : units == UnitSystem.Si ? CentipoiseInSi : 1);
        var unit = units?.ReservoirVolume ?? 1;
        return new(wells, mobility, job.Arguments.Has(Flags.Trace)
            ? [.. Pores(job, rock).Select(volume => volume / unit)]
            : null);
    }

    private static IEnumerable<double> Pores(Job job, Rock rock)
    {
        var grid = rock.Medium.Grid;
        if (job.Arguments.Text(Flags.Porosity) is not { } text)
        {
            return rock.File.PoreVolumes is { IsEmpty: false } own
                ? rock.OnSplitCells(own).Select(volume => volume / Math.Pow(rock.Ways, grid.Dimension))
                : throw Values.Fault($"--trace needs pore volumes, and {rock.Name} has none. Give --porosity, such as 0.2.");
        }

        var cells = Enumerable.Range(0, grid.CellCount).Select(grid.Cell);
        var shares = CellFlag.Read(text, rock, job.Terminal,
            level => cells.Select(_ => level), function => cells.Select(cell => function(grid.Centre(cell))), values => values);
        return shares.Select((share, cell) => share is >= 0 and <= 1 || !rock.Medium.IsActive(cell)
            ? share * rock.Medium.Volume(grid.Cell(cell))
            : throw Values.Fault($"--porosity is {share} in an active cell. Give a fraction from 0 to 1."));
    }
}
