namespace CemFunctional.Cli;

/// <summary>Solves along the axes, and refines until the bounds are within a fraction of each other if one is given.</summary>
internal sealed record Upscaler(Job Job, Rock Rock, MethodChoice Choice, double? Within)
{
    public ImmutableArray<Axis> Axes { get; init; } = [];

    /// <summary>Null for sealed sides.</summary>
    public TensorSides? Sides { get; init; }

    /// <summary>The cells of the coarse model, if one is wanted.</summary>
    public int[]? To { get; init; }

    /// <summary>Means and fractions of a curved grid's logical box would say nothing of its rock.</summary>
    public bool IsBox => !Rock.IsField;

    public double ActiveFraction { get; } = Rock.Unsplit.ActiveFraction;

    /// <summary>The solutions so far on the first grid, if files are wanted. Steps are too large to keep.</summary>
    public Report Report { get; private set; } = Report.Empty;

    /// <summary>The tensor on the finest grid so far, if the sides give one.</summary>
    public TensorReadings? Tensor { get; private set; }

    /// <summary>The results as they come. A tensor's axes are solved and refined together.</summary>
    public IEnumerable<Upscaled> Rows() => Sides is { } sides
        ? Refined((rock, chosen) => SolvedTogether(rock, chosen, sides))
        : Axes.SelectMany(axis => Refined((rock, chosen) => [Solved(rock, chosen, axis)]));

    // The results on finer and finer grids. Each has twice the cells along every axis, so each narrows the last.
    private IEnumerable<Upscaled> Refined(Func<Rock, MethodChoice, Upscaled[]> solve)
    {
        var rows = solve(Rock, Choice);
        bool IsWide(Upscaled row) => Within is { } fraction && !row.Bracket.Interval!.IsWithin(fraction);
        while (Array.Exists(rows, IsWide))
        {
            // Refining cannot mend an unfinished solve.
            var unfinished = Array.Find(rows, row => row.Solve.Stop != "converged");
            var obstacle = unfinished is null ? Obstacle(2 * rows[0].Ways) : $"The solve fell short. {unfinished.Solve.Sentence}";
            foreach (var row in rows)
                yield return obstacle is not null && IsWide(row)
                    ? row with { Ending = ShortOf(Within!.Value, row, obstacle) }
                    : row;
            if (obstacle is not null)
                yield break;

            Job.ThrowIfInterrupted();
            var rock = Rock.Split(2 * rows[0].Ways);
            rows = [.. solve(rock, ChoiceFor(rock)).Zip(rows, (finer, row) =>
                finer with { Bracket = new(finer.Bracket.Interval!.Meet(row.Bracket.Interval!), null) })];
        }

        foreach (var row in rows)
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
        Upscaled Row(double effective, double estimate, Step? last, Ending ending) =>
            RowOf(rock, axis, effective, estimate, Bracket.Of(Job, rock, chosen.Method, axis, last), ending);

        // Where no flow can cross, only the pictures take a solve.
        var isShown = Job.WantsFiles && rock.Ways == Rock.Ways;
        var whyBlocked = rock.Medium.WhyBlocked(axis);
        var crosses = whyBlocked is null;
        var problem = new Problem(rock.Medium, Boundary.Drop(axis), Source.None);
        var outcome = crosses || isShown ? chosen.Method.Run(chosen.Snapshots(problem, Job.Terminal)) : null;
        if (isShown)
            Report = Report.AddCase($"Drop along {axis.Name()}", outcome!.Last);
        if (crosses && outcome is { Last: var step })
            return Row(step.Solution.EffectivePermeability!.Value, step.EstimatedError, step, Ending.Of(outcome, chosen));
        var blocked = new Ending("converged", "No flow can cross.", Exit.Done) { Bound = chosen.Method.IsProven ? 0 : null };
        return Row(0, 0, last: null, blocked) with { WhyZero = whyBlocked };
    }

    private Upscaled[] SolvedTogether(Rock rock, MethodChoice chosen, TensorSides sides)
    {
        chosen.WarnIfSlow(rock.Medium.Grid, Job.Terminal);
        var tensor = rock.Medium.EffectiveTensor(sides, chosen.Method);
        var brackets = Bracket.Of(Job, rock, chosen.Method, tensor);
        Tensor = TensorReadings.Of(tensor);
        foreach (var axis in Job.WantsFiles && rock.Ways == Rock.Ways ? Axes : [])
            Report = Report.AddCase($"Gradient along {axis.Name()}", tensor.Outcomes[(int)axis].Last);
        var whyZero = sides == TensorSides.Periodic
            ? "no path through cell faces leads from a cell to its own image along this axis"
            : "no path through cell faces joins two places on the sides that differ along this axis";
        Upscaled Row(Axis axis, RunOutcome outcome)
        {
            var entry = tensor.Entry(axis, axis);
            var row = RowOf(rock, axis, entry, outcome.Last.EstimatedError, brackets[(int)axis], Ending.Of(outcome, chosen));
            return row with { WhyZero = entry == 0 ? whyZero : null };
        }

        return [.. Axes.Zip(tensor.Outcomes, Row)];
    }

    private static Upscaled RowOf(Rock rock, Axis axis, double effective, double estimate, Bracket bracket, Ending ending) =>
        new(axis, rock.Ways, Means.Of(rock.Unsplit, axis), effective, estimate, bracket, ending)
        {
            Tortuosity = rock.Unsplit.Tortuosity(effective),
            FormationFactor = rock.Unsplit.FormationFactor(effective),
        };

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
            var active = (double)Rock.Unsplit.ActiveCells / Math.Max(1, Rock.Unsplit.Grid.CellCount);
            var needed = Job.Ranks.Gather((own with { Blocks = null }).Bytes(grid, active) + other.Bytes(grid, active)).Max();
            var available = Job.Ranks.Gather(own.Resources.MemoryBytes).Min();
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

    public double? FormationFactor { get; init; }

    /// <summary>If the value is 0, a clause that says why.</summary>
    public string? WhyZero { get; init; }
}

/// <summary>By volume over the whole box, with inactive cells at κ = 0, so that they bound the effective value.</summary>
internal sealed record Means(double Harmonic, double Arithmetic)
{
    public static Means Of(Medium medium, Axis axis)
    {
        var (field, grid) = (medium.Permeability(axis), medium.Grid);
        double volume = 0, resistance = 0, conductance = 0;

        // The widths of this rank's own cells.
        var widths = field.IsEmpty ? [] : grid.Widths(Axis.X)[grid.Cell(0).X..(grid.Cell(field.Length - 1).X + 1)];
        for (var first = 0; first < field.Length; first += widths.Length)
        {
            var area = grid.Volume(grid.Cell(first)) / widths[0];
            for (var x = 0; x < widths.Length; x++)
            {
                var own = area * widths[x];
                volume += own;
                resistance += own / Math.Abs(field[first + x]);
                conductance += own * field[first + x];
            }
        }
        double Total(double own) => grid.Ranks.Gather(own).Sum();
        return new(Total(volume) / Total(resistance), Total(conductance) / Total(volume));
    }
}
