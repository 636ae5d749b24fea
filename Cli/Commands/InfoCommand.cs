using LanguageExt;

namespace CemFunctional.Cli;

/// <summary><c>cem info</c>.</summary>
internal static class InfoCommand
{
    public static Exit Run(Job job) => job.With((Rock.Read(job), job.Resources()).Apply((rock, _) => rock), rock =>
    {
        var (medium, grid) = (rock.Medium, rock.Medium.Grid);
        List<Spread> spreads = medium.TotalActiveCells == 0 ? [] : Spreads(job, medium);
        job.Say($"{rock.Name} ({rock.Format}): {grid}");
        job.Say(Invariant($"{medium.TotalActiveCells:N0} of {grid.TotalCells:N0} cells are active."));
        if (medium.HasTies)
        {
            job.Say($"It has {Words.Count(medium.Links.Length - rock.File.PinchOuts, "link")}, and "
                + $"{Words.Count(rock.File.PinchOuts, "connection")} across pinched-out cells. Its widths are means.");
        }
        job.Say();
        job.Say($"axis{"cell widths",26}{"least κ",14}{"mean κ",14}{"greatest κ",14}");
        foreach (var (axis, least, mean, greatest) in spreads)
        {
            job.Say($"{axis.Name(),4}{Range(grid.Widths(axis)),26}"
                + $"{Words.Quantity(least),14}{Words.Quantity(mean),14}{Words.Quantity(greatest),14}");
        }
        job.Deliver(() => ToJson(job, rock, spreads));
        return Exit.Done;
    });

    private static string Range(ImmutableArray<double> widths) =>
        string.Join(" to ", new[] { widths.Min(), widths.Max() }.Select(Words.Quantity).Distinct());

    // Components are often one array.
    private static List<Spread> Spreads(Job job, Medium medium)
    {
        var alongX = SpreadOf(medium, Axis.X);
        bool IsAsX(Axis axis) => !job.OnAnyRank(medium.Permeability(axis) != medium.Permeability(Axis.X));
        return [.. medium.Grid.Axes.Select(axis => IsAsX(axis) ? alongX with { Axis = axis } : SpreadOf(medium, axis))];
    }

    private static Spread SpreadOf(Medium medium, Axis axis)
    {
        var (field, least, mean, greatest) = (medium.Permeability(axis), double.PositiveInfinity, 0.0, 0.0);
        for (var cell = 0; cell < field.Length; cell++)
        {
            if (medium.IsActive(cell))
                (least, mean, greatest) = (Math.Min(least, field[cell]), mean + field[cell], Math.Max(greatest, field[cell]));
        }
        var ranks = medium.Grid.Ranks;
        (least, mean, greatest) = (ranks.Gather(least).Min(), ranks.Gather(mean).Sum(), ranks.Gather(greatest).Max());
        return new(axis, least, Math.Clamp(mean / medium.TotalActiveCells, least, greatest), greatest);
    }

    private static string ToJson(Job job, Rock rock, List<Spread> spreads) => Json.Document(job, json =>
    {
        json.WriteString("format", rock.Format);
        json.Numbers("cells", rock.Medium.Grid.Cells);
        json.Numbers("size", rock.Medium.Grid.Size);
        json.Number("active_cells", rock.Medium.TotalActiveCells);
        json.Number("links", rock.Medium.Links.Length - rock.File.PinchOuts);
        if (rock.Medium.HasTies)
            json.Number("pinch_outs", rock.File.PinchOuts);
        json.Object("permeability", () => spreads.ForEach(spread => json.Object(spread.Axis.Name(), () =>
        {
            json.Number("min", spread.Least);
            json.Number("max", spread.Greatest);
            json.Number("mean", spread.Mean);
        })));
    }, isTimed: false);

    // One component of κ over the active cells, each counted once whatever its volume.
    private sealed record Spread(Axis Axis, double Least, double Mean, double Greatest);
}
