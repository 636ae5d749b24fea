using CemFunctional.Laws;
using FsCheck;
using FsCheck.Fluent;
using static System.FormattableString;

namespace CemFunctional.Properties;

/// <summary>A recipe for a small problem that is hard for multigrid. It prints as the C# that rebuilds it.</summary>
/// <param name="Recipe">The rock, the sides and the source. With links or hubs, it must be two-point in a closed box.</param>
internal sealed record HardCase(ProblemCase Recipe)
{
    /// <summary>The number of links between random cells.</summary>
    public int Links { get; init; }

    /// <summary>The number of cells that are linked to most others.</summary>
    public int Hubs { get; init; }

    /// <summary>About how many times a link is stronger than the faces of the cell that it reaches.</summary>
    public double LinkStrength { get; init; } = 1;

    /// <summary>A factor on κ and on the source, which leaves the pressure as it is.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>A law on such problems, half of them with each scheme. A dg problem has at most half as many cells.</summary>
    public static Property ForAll(
        Action<HardCase> law, int maxCells = 1000, double maxContrast = 1e10, double maxAnisotropy = 1e6)
    {
        Gen<ProblemCase> Rock(int cells) =>
            from recipe in Checks.Generated(cells, maxContrast).Generator
            where recipe.Cells.X * recipe.Cells.Y * Math.Max(1, recipe.Cells.Z) >= cells / 8
            from contrast in Gen.Elements(recipe.Contrast, recipe.Contrast, maxContrast)
            from anisotropy in Gen.Elements(1, 1, 10, Math.Sqrt(maxAnisotropy), maxAnisotropy)
            select recipe with { Contrast = contrast, Anisotropy = anisotropy };
        var dg =
            from recipe in Rock(maxCells / 2)
            from blocks in Gen.Elements(recipe.Blocks, recipe.Blocks, OneBlock(recipe), Sliced(recipe))
            select new HardCase(recipe with { Blocks = blocks });
        var twoPoint = Rock(maxCells).Select(recipe => new HardCase(recipe with { Scheme = Scheme.TwoPoint }));
        var linked =
            from plain in twoPoint
            from links in Gen.Elements(0, 3, 30)
            from hubs in Gen.Choose(links == 0 ? 1 : 0, 2)
            from strength in Gen.Elements(1e-3, 1, 1e3)
            select new HardCase(plain.Recipe with { Boundary = Boundary.Closed, Leakance = 0, Inflow = 0, WellPairs = 2 })
            {
                Links = links,
                Hubs = hubs,
                LinkStrength = strength,
            };
        return Prop.ForAll(Arb.From(Gen.Frequency((5, dg), (3, twoPoint), (2, linked)), hard => hard.Simpler()), law);
    }

    /// <summary>The blocks of the default dg sweep.</summary>
    public static GridIndex OneBlock(ProblemCase recipe) => new(1, 1, recipe.Dimension - 2);

    public SnapshotSpace Snapshots(int threads = 1)
    {
        var plain = Recipe.ToProblem().Rescaled(Scale);
        var problem = Links + Hubs == 0 ? plain : Linked(plain);
        return problem.Snapshots(Recipe.Scheme, Recipe.Counts(Recipe.Blocks), new() { Threads = threads });
    }

    public override string ToString() =>
        Invariant($"new HardCase({Recipe}) {{ Links = {Links}, Hubs = {Hubs}, LinkStrength = {LinkStrength}, Scale = {Scale} }}");

    // Every block is one cell thick along x.
    private static GridIndex Sliced(ProblemCase recipe) => OneBlock(recipe) with { X = recipe.Cells.X };

    private IEnumerable<HardCase> Simpler() => Problems.Shrink(Recipe).Select(recipe => this with { Recipe = recipe })
        .Prepend(this with { Links = Links / 2 })
        .Prepend(this with { Hubs = Hubs / 2 })
        .Where(simpler => simpler != this);

    // A cell without any transmissibility becomes inactive, and loses its conditions.
    private Problem Linked(Problem plain)
    {
        var medium = Linked(plain.Medium);
        var cells = plain.FixedCells.Where(each => medium.IsActive(medium.Grid.Number(each.Cell)));
        var problem = new Problem(medium, plain.Boundary, plain.Source).WithFixedCells(cells);
        return plain.Reaction.IsEmpty ? problem : problem.WithReaction(plain.Reaction);
    }

    private Medium Linked(Medium rock)
    {
        var grid = rock.Grid;
        var across = new CellConnections(rock, mobility: 1, given: null);
        GridIndex[] cells = [.. Enumerable.Range(0, grid.CellCount).Select(grid.Cell)];
        double ToNext(GridIndex cell, int axis) => grid.Shape.Holds(cell.Moved(axis, 1)) ? across.ToNext(cell, axis) : 0;
        double[][] ties = [.. grid.Axes.Select((_, axis) => Array.ConvertAll(cells, cell => ToNext(cell, axis)))];

        var random = new Random(Recipe.Seed);
        var active = Array.FindAll(cells, cell => rock.IsActive(grid.Number(cell)));
        GridIndex AnyCell() => active[random.Next(active.Length)];
        Link Between(GridIndex from, GridIndex to) =>
            new(from, to, LinkStrength * (0.5 + random.NextDouble()) * grid.Axes.Max(axis => across.Half(to, (int)axis)));
        List<Link> links = [.. Enumerable.Range(0, Links).Select(_ => Between(AnyCell(), AnyCell()))];
        foreach (var hub in random.GetItems(active, Hubs))
            links.AddRange(active.Where(_ => random.NextDouble() < 0.9).Select(cell => Between(hub, cell)));
        return Medium.FromTies(grid, ties, links.Where(link => link.From != link.To)).ThrowIfFail();
    }
}
