namespace CemFunctional.Cli;

/// <summary>
/// Solves along one axis at a time, and refines until the bounds are within a fraction of each other if one is given.
/// </summary>
internal sealed record Upscaler(Job Job, Rock Rock, MethodChoice Choice, double? Within)
{
    public ImmutableArray<Axis> Axes { get; init; } = [];

    public double ActiveFraction { get; } = Rock.Unsplit.ActiveFraction;

    /// <summary>The solutions so far on the first grid, if files are wanted. Steps are too large to keep.</summary>
    public Report Report { get; private set; } = Report.Empty;

    /// <summary>
    /// The results on finer and finer grids. Each has twice the cells along every axis, so each narrows the last.
    /// </summary>
    public IEnumerable<Upscaled> Along(Axis axis)
    {
        var row = Solved(Rock, Choice, axis);
        while (Within is { } fraction && !row.Bracket.Interval!.IsWithin(fraction))
        {
            // Refining cannot mend an unfinished solve.
            var obstacle = row.Solve.Stop == "converged" ? Obstacle(2 * row.Ways) : $"The solve fell short. {row.Solve.Sentence}";
            if (obstacle is not null)
            {
                yield return row with { Ending = ShortOf(fraction, row, obstacle) };
                yield break;
            }
            yield return row;
            Job.Interruption.ThrowIfCancellationRequested();
            var rock = Rock.Split(2 * row.Ways);
            var finer = Solved(rock, ChoiceFor(rock), axis);
            row = finer with { Bracket = new(finer.Bracket.Interval!.Meet(row.Bracket.Interval), null) };
        }
        yield return row;
    }

    private static Ending ShortOf(double fraction, Upscaled row, string obstacle)
    {
        var interval = row.Bracket.Interval!;
        var width = Words.Error(interval.AtMost / interval.AtLeast - 1);
        var sentence = Invariant($"The bounds are within {width} at --refine {row.Ways}, short of {fraction}. {obstacle}");
        return new(row.Solve.Stop == "converged" ? "memory-limit" : row.Solve.Stop, sentence, Exit.FellShort);
    }

    // Each axis has its own Dirichlet sides, and so its own form, bases and factors.
    private Upscaled Solved(Rock rock, MethodChoice chosen, Axis axis)
    {
        var means = Means.Of(rock.Unsplit, axis);
        Upscaled Row(double effective, double estimate, Step? last, Ending ending) =>
            new(axis, rock.Ways, means, effective, estimate, Bracket.Of(Job, rock, chosen.Method, axis, last), ending)
            {
                Tortuosity = rock.Unsplit.Tortuosity(effective),
            };

        // Where no flow can cross, only the pictures take a solve.
        var isShown = Job.WantsFiles && rock.Ways == Rock.Ways;
        var crosses = rock.Medium.Crosses(axis);
        var problem = new Problem(rock.Medium, Boundary.Drop(axis), Source.None);
        var outcome = crosses || isShown ? chosen.Method.Run(chosen.Snapshots(problem, Job.Terminal)) : null;
        if (isShown)
            Report = Report.AddCase($"Drop along {axis.Name()}", outcome!.Last);
        if (crosses && outcome is { Last: var step })
            return Row(step.Solution.EffectivePermeability!.Value, step.EstimatedError, step, Ending.Of(outcome, chosen));
        var blocked = new Ending("converged", "No flow can cross.", Exit.Done) { Bound = chosen.Method.IsProven ? 0 : null };
        return Row(0, 0, last: null, blocked);
    }

    // The flags are read again, since the method goes by the grid's size. Given blocks keep their size in cells.
    private MethodChoice ChoiceFor(Rock rock)
    {
        var choice = MethodChoice.Read(Job, rock.Medium).OrNull()!;
        var blocks = choice.Method.Blocks?.Select(count => count * rock.Ways / Rock.Ways).ToImmutableArray();
        return choice with { Method = choice.Method with { Blocks = blocks } };
    }

    // Why cells cannot be split so many ways, if they cannot. Both schemes are in memory at once.
    private string? Obstacle(int ways)
    {
        try
        {
            var grid = Rock.Unsplit.Grid.Refine(ways);
            var sweep = Method.Sweep(Rock.Unsplit);
            var own = MethodChoice.IsSteered(Job.Arguments) ? Choice.Method : sweep with { Scheme = Choice.Method.Scheme };
            var other = sweep with { Scheme = own.Scheme == Scheme.TwoPoint ? Scheme.Dg() : Scheme.TwoPoint };
            var active = (double)Rock.Unsplit.ActiveCells / Rock.Unsplit.Grid.CellCount;
            var needed = (own with { Blocks = null }).Bytes(grid, active) + other.Bytes(grid, active);
            var available = own.Resources.MemoryBytes;
            var limit = Invariant($"{MemoryLimit.Name} is {available / 1e9:G3} GB");
            return needed <= available
                ? null
                : Invariant($"--refine {ways} would need about {needed / 1e9:G3} GB of memory, and {limit}.");
        }
        catch (CemException tooMany)
        {
            return tooMany.Describe(Flags.NameOf);
        }
    }
}

/// <summary>The result along one axis, with the file's cells split some ways, and how its solve ended.</summary>
internal sealed record Upscaled(
    Axis Axis, int Ways, Means Means, double Effective, double Estimate, Bracket Bracket, Ending Solve)
{
    /// <summary>How the work along this axis ended.</summary>
    public Ending Ending { get; init; } = Solve;

    public double? Tortuosity { get; init; }
}

/// <summary>By volume over the whole box, with inactive cells at κ = 0, so that they bound the effective value.</summary>
internal sealed record Means(double Harmonic, double Arithmetic)
{
    public static Means Of(Medium medium, Axis axis)
    {
        var field = medium.Permeability(axis);
        double volume = 0, resistance = 0, conductance = 0;
        var widths = medium.Grid.Widths(Axis.X);
        for (var first = 0; first < field.Length; first += widths.Length)
        {
            var area = medium.Grid.Volume(medium.Grid.Cell(first)) / widths[0];
            for (var x = 0; x < widths.Length; x++)
            {
                var own = area * widths[x];
                volume += own;
                resistance += own / Math.Abs(field[first + x]);
                conductance += own * field[first + x];
            }
        }
        return new(volume / resistance, conductance / volume);
    }
}
