using CemFunctional.Laws;

namespace CemFunctional.Properties;

/// <summary>A random subset of all that a problem can have, as a user would give it. No region is sealed.</summary>
internal sealed record Features(Medium Rock, Boundary Boundary, double[] Density)
{
    public double[] Reaction { get; init; }

    public FixedCell[] FixedCells { get; init; } = [];

    public CompletedWell[] Wells { get; init; } = [];

    public double Mobility { get; init; } = 1;

    public Point? Velocity { get; init; }

    public Grid Grid => Rock.Grid;

    /// <summary>On a recipe's grid, with those features alone that its scheme has.</summary>
    public static Features Draw(ProblemCase recipe, int variant, bool onOneMachine = true)
    {
        var random = new Random(recipe.Seed + 7919 * variant);
        var isTwoPoint = recipe.Scheme == Scheme.TwoPoint;
        bool Has(bool isPossible = true) => random.NextDouble() < 0.5 && isPossible;
        var rock = (recipe with { Inactive = 0, Seed = recipe.Seed + variant }).ToProblem().Medium;
        var grid = rock.Grid;
        double[] Values(double least, double greatest) =>
            [.. Enumerable.Range(0, grid.CellCount).Select(_ => least + (greatest - least) * random.NextDouble())];

        // Few cells are drawn from, so that the features meet in them.
        GridIndex[] cells = [.. Enumerable.Range(0, 6).Select(_ => grid.Cell(random.Next(grid.CellCount)))];
        GridIndex AnyCell() => cells[random.Next(cells.Length)];
        if (Has(isTwoPoint))
            rock = rock.WithMultipliers(Axis.X, Values(0.1, 2)).ThrowIfFail();
        var hasLinks = Has(isTwoPoint && onOneMachine) && Has();
        if (hasLinks)
        {
            var links = cells.Select(cell => new Link(cell, AnyCell(), random.NextDouble())).Where(link => link.From != link.To);
            rock = rock.With(new CellConnections(rock, mobility: 1, given: null).Written(links));
        }

        CompletedWell Well(int number)
        {
            var completions = Enumerable.Range(0, random.Next(1, 6))
                .Select(_ => new Completion(AnyCell(), 0.1 + 3 * random.NextDouble()));
            return Has() || Has()
                ? CompletedWell.AtRate($"w{number}", completions, 2 * random.NextDouble() - 1)
                : CompletedWell.AtPressure($"w{number}", completions, 2 * random.NextDouble() - 1);
        }

        var fixedCells = cells.Distinct().Take(Math.Min(3, grid.CellCount - 1))
            .Select(cell => new FixedCell(cell, random.NextDouble(), Has() ? double.PositiveInfinity : 5 * random.NextDouble()));
        var features = new Features(rock, Sides.Of(grid).Aggregate(Boundary.Closed, WithCondition), Has() ? Values(-1, 1) : null)
        {
            Reaction = Has() ? Values(0.5, 5) : null,
            FixedCells = Has(isTwoPoint) ? [.. fixedCells] : [],
            Wells = Has(isTwoPoint) || Has(isTwoPoint) ? [.. Enumerable.Range(0, random.Next(1, 4)).Select(Well)] : [],
            Mobility = Has(isTwoPoint) ? 0.3 : 1,
            Velocity = Has(isTwoPoint && onOneMachine && !hasLinks) ? new(random.NextDouble(), -random.NextDouble(), 0.5) : null,
        };
        var isGrounded = features.Reaction is not null || features.FixedCells is not []
            || features.Wells.Any(well => well.Rate is null);
        return isGrounded && Has() ? features : features with { Boundary = features.Boundary.With(Side.XMin, 1) };

        Boundary WithCondition(Boundary boundary, Side side) => random.Next(6) switch
        {
            0 => boundary.With(side, random.NextDouble()),
            1 => boundary.With(side, SideCondition.Pressure(point => point.X + 2 * point.Y)),
            2 => boundary.With(side, SideCondition.Inflow(random.NextDouble())),
            3 => boundary.With(side, SideCondition.Robin(0.1 + random.NextDouble(), random.NextDouble())),
            _ => boundary,
        };
    }

    /// <summary>The problem, built from a plain one in an order that a number settles.</summary>
    public Problem ToProblem(int order, Ranks ranks = null)
    {
        var rock = ranks is null ? Rock : Rock.SharedAmong(ranks);
        double[] Own(double[] values) => rock.Grid.OwnPart<double>(values);
        Func<Problem, Problem>[] steps =
        [
            problem => problem.With(rock),
            problem => problem.With(boundary: Boundary),
            problem => Density is null ? problem : problem.With(source: Source.PerCell(Own(Density))),
            problem => Reaction is null ? problem : problem.WithReaction(Own(Reaction)),
            problem => problem.WithFixedCells(FixedCells),
            problem => problem.WithWells(Wells, Mobility),
            problem => Velocity is { } velocity ? problem.WithVelocity(_ => velocity) : problem,
        ];
        new Random(order).Shuffle(steps);
        var plain = new Problem(Medium.Create(rock.Grid, _ => 1).ThrowIfFail(), Boundary.Closed, Source.None);
        return steps.Aggregate(plain, (problem, step) => step(problem));
    }
}
