namespace CemFunctional.Cli;

/// <summary>
/// Solves along one axis at a time, and refines until the bounds are within a fraction of each other if one is given.
/// </summary>
internal sealed record Upscaler(Job Job, Rock Rock, MethodChoice Choice, double? Within)
{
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
        if (!rock.Medium.Crosses(axis))
        {
            var blocked = new Ending("converged", "No flow can cross.", Exit.Done) { Bound = chosen.Method.IsProven ? 0 : null };
            return new(axis, rock.Ways, means, 0, 0, Bracket.Of(Job, rock, chosen.Method, axis, null), blocked);
        }

        var problem = new Problem(rock.Medium, Boundary.Drop(axis), Source.None);
        var outcome = chosen.Method.Run(chosen.Snapshots(problem, Job.Terminal));
        var (last, ending) = (outcome.Last, Ending.Of(outcome, chosen));
        var bracket = Bracket.Of(Job, rock, chosen.Method, axis, last);
        return new(axis, rock.Ways, means, last.Solution.EffectivePermeability!.Value, last.EstimatedError, bracket, ending);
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
            return needed <= available ? null : Invariant(
                $"--refine {ways} would need about {needed / 1e9:G3} GB of memory, and the machine has {available / 1e9:G3} GB.");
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
}

/// <summary>By volume over the whole box, with inactive cells at κ = 0, so that they bound the effective value.</summary>
internal sealed record Means(double Harmonic, double Arithmetic)
{
    public static Means Of(Medium medium, Axis axis)
    {
        var field = medium.Permeability(axis);
        double volume = 0, resistance = 0, conductance = 0;
        for (var number = 0; number < field.Length; number++)
        {
            var own = medium.Grid.Volume(medium.Grid.Cell(number));
            volume += own;
            resistance += own / Math.Abs(field[number]);
            conductance += own * field[number];
        }
        return new(volume / resistance, conductance / volume);
    }
}
