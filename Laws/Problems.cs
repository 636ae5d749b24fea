using FsCheck;
using FsCheck.Fluent;

namespace CemFunctional.Laws;

/// <summary>FsCheck generators of whole problems, with their shrinker.</summary>
public static class Problems
{
    /// <summary>
    /// Problems in 2D and 3D, with uneven cells and blocks, anisotropy, wells, and any mix of closed sides and pressures.
    /// </summary>
    /// <param name="maxCells">The most cells in a problem.</param>
    /// <param name="maxContrast">The contrast is log-uniform between 1 and this.</param>
    /// <param name="inactiveCells">Whether half of the problems have inactive cells.</param>
    /// <exception cref="ArgumentOutOfRangeException">A limit is below 1.</exception>
    public static Arbitrary<ProblemCase> Any(int maxCells = 250, double maxContrast = 1e8, bool inactiveCells = false)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxCells, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(maxContrast, 1);
        var cases =
            from dimension in Gen.Elements(2, 2, 3)
            from axes in Cuts((int)Math.Pow(maxCells + 0.5, 1.0 / dimension), dimension == 2 ? 5 : 3).ArrayOf(dimension)
            from boundary in Boundaries(dimension)
            from seed in Gen.Choose(0, 999_999)
            from contrast in LogUniform(maxContrast)
            from anisotropy in Gen.OneOf(Gen.Constant(1.0), LogUniform(100))
            from unevenness in Gen.Elements(1.0, 2, 4)
            from inactive in inactiveCells ? Gen.Elements(0, 0, 0, 0.1, 0.3, 0.5) : Gen.Constant(0.0)
            from wells in Gen.Choose(boundary == Boundary.Closed ? 1 : 0, 2)
            from density in Gen.Elements(0.0, 1, 1, 100)
            select new ProblemCase(
                Shape([.. axes.Select(axis => axis.Cells)]), Shape([.. axes.Select(axis => axis.Blocks)]), seed)
            {
                Contrast = contrast,
                Anisotropy = anisotropy,
                Unevenness = unevenness,
                Inactive = inactive,
                WellPairs = wells,
                Density = density,
                Boundary = boundary,
            };
        return Arb.From(cases, Shrink);
    }

    /// <summary>
    /// Problems in 2D with 8 to 12 blocks along each axis, each 3 or 4 cells wide, so that a few layers do not cover the box.
    /// They shrink to fewer blocks of the same width, and in everything else.
    /// </summary>
    /// <param name="maxContrast">The contrast is log-uniform between 1 and this.</param>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1.</exception>
    public static Arbitrary<ProblemCase> WithManyBlocks(double maxContrast = 1e4)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxContrast, 1);
        var cases =
            from blocks in Gen.Choose(8, 12).ArrayOf(2)
            from width in Gen.Choose(3, 4)
            from boundary in Boundaries(dimension: 2)
            from seed in Gen.Choose(0, 999_999)
            from contrast in LogUniform(maxContrast)
            from unevenness in Gen.Elements(1.0, 2)
            from density in Gen.Elements(0.0, 1, 100)
            select new ProblemCase(new(width * blocks[0], width * blocks[1]), Shape(blocks), seed)
            {
                Contrast = contrast,
                Unevenness = unevenness,
                WellPairs = boundary == Boundary.Closed ? 1 : 0,
                Density = density,
                Boundary = boundary,
            };
        return Arb.From(cases,
            recipe => FewerBlocks(recipe)
                .Concat(Shrink(recipe).Where(each => (each.Cells, each.Blocks) == (recipe.Cells, recipe.Blocks))));

        static IEnumerable<ProblemCase> FewerBlocks(ProblemCase recipe) =>
            from axis in Enumerable.Range(0, 2)
            from count in new[] { recipe.Blocks[axis] / 2, recipe.Blocks[axis] - 1 }.Distinct()
            where count >= 1
            select recipe with
            {
                Cells = recipe.Cells.With(axis, recipe.Cells[axis] / recipe.Blocks[axis] * count),
                Blocks = recipe.Blocks.With(axis, count),
            };
    }

    /// <summary>The same problems in the two-point scheme, with a uniform velocity of up to some size along each axis.</summary>
    /// <remarks>The laws that need the error to fall at every step refuse them.</remarks>
    public static Arbitrary<ProblemCase> WithConvection(this Arbitrary<ProblemCase> problems, double speed)
    {
        ThrowIfNull(problems);
        return Arb.From(problems.On(Scheme.TwoPoint).Generator.Select(recipe => recipe with { Speed = speed }),
            problems.Shrinker);
    }

    /// <summary>The same problems, on a scheme of your choice.</summary>
    public static Arbitrary<ProblemCase> On(this Arbitrary<ProblemCase> problems, Scheme scheme)
    {
        ThrowIfNull(problems);
        ThrowIfNull(scheme);
        return Arb.From(problems.Generator.Select(recipe => recipe with { Scheme = scheme }), problems.Shrinker);
    }

    /// <summary>
    /// The same problems, with any mix of pressures that vary along a side, Robin sides, inflows, a reaction and, in the
    /// two-point scheme, fixed cells.
    /// </summary>
    public static Arbitrary<ProblemCase> WithConditions(this Arbitrary<ProblemCase> problems)
    {
        ThrowIfNull(problems);
        var cases =
            from recipe in problems.Generator
            from variation in Gen.Elements(0.0, 1)
            from leakance in Gen.Elements(0, 0, 0, 0.01, 1, 100, 1e4)
            from inflow in Gen.Elements(0.0, 1)
            from reaction in Gen.Elements(0, 0, 0, 0, 0.1, 10, 1e3, 1e6)
            from cells in Gen.Elements(0, 0, 1, 3, 10)
            select recipe with
            {
                Variation = variation,
                Leakance = leakance,
                Inflow = inflow,
                Reaction = reaction,
                FixedCells = cells,
            };
        return Arb.From(cases, problems.Shrinker);
    }

    /// <summary>
    /// Recipes that are each simpler in one respect: fewer axes, cells, blocks, wells, sides or conditions, or plainer rock.
    /// </summary>
    public static IEnumerable<ProblemCase> Shrink(ProblemCase recipe)
    {
        ThrowIfNull(recipe);
        Side[] open =
            [.. Enum.GetValues<Side>()[..(2 * recipe.Dimension)].Where(side => recipe.Boundary.Pressure(side) is not null)];
        Boundary Only(IEnumerable<Side> sides) =>
            sides.Aggregate(Boundary.Closed, (boundary, side) => boundary.With(side, recipe.Boundary.Pressure(side) ?? 0));
        IEnumerable<ProblemCase> simpler =
        [
            recipe with
            {
                Cells = recipe.Cells with { Z = 0 },
                Blocks = recipe.Blocks with { Z = 0 },
                Boundary = Only(open.Where(side => side < Side.ZMin)),
            },
            .. Smaller(recipe.Blocks, new(1, 1, 1)).Select(blocks => recipe with { Blocks = blocks }),
            .. Smaller(recipe.Cells, recipe.Blocks).Select(cells => recipe with { Cells = cells }),
            recipe with { Contrast = 1 },
            recipe with { Contrast = Math.Max(1, Math.Pow(10, Math.Ceiling(Math.Log10(recipe.Contrast) - 1.001))) },
            recipe with { Anisotropy = 1 },
            recipe with { Unevenness = 1 },
            recipe with { Inactive = 0 },
            recipe with { WellPairs = Math.Max(0, recipe.WellPairs - 1) },
            recipe with { Density = 0 },
            recipe with { Variation = 0 },
            recipe with { Leakance = 0 },
            recipe with { Inflow = 0 },
            recipe with { Reaction = 0 },
            recipe with { Speed = 0 },
            recipe with { FixedCells = recipe.FixedCells / 2 },
            .. open.Select(closed => recipe with { Boundary = Only(open.Where(side => side != closed)) }),
        ];
        return simpler.Where(candidate => candidate != recipe).Distinct();
    }

    // The larger of two draws, as the smallest grids are solved exactly at once and say little.
    private static Gen<(int Cells, int Blocks)> Cuts(int maxCells, int maxBlocks) =>
        from cells in Gen.Choose(1, maxCells).ArrayOf(2).Select(Enumerable.Max)
        from blocks in Gen.Choose(1, Math.Min(cells, maxBlocks)).ArrayOf(2).Select(Enumerable.Max)
        select (cells, blocks);

    private static Gen<Boundary> Boundaries(int dimension) => Gen.Frequency(
        (1, Gen.Constant(Boundary.Closed)),
        (4, Gen.Elements<double?>(null, null, null, 0, 0, 1, -0.5).ArrayOf(2 * dimension).Select(pressures => pressures.Index()
            .Aggregate(Boundary.Closed, (sides, side) => side.Item is { } given ? sides.With((Side)side.Index, given) : sides))));

    // Rounded to two digits, so that it prints briefly.
    private static Gen<double> LogUniform(double largest) => Gen.Choose(0, 1000).Select(step =>
    {
        var value = Math.Pow(largest, step / 1000.0);
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return Math.Min(largest, Math.Round(10 * value / unit) * unit / 10);
    });

    private static GridIndex Shape(int[] counts) => new(counts[0], counts[1], counts.ElementAtOrDefault(2));

    private static IEnumerable<GridIndex> Smaller(GridIndex shape, GridIndex least)
    {
        static IEnumerable<int> Below(int count, int floor) => count > floor ? [floor, (floor + count) / 2, count - 1] : [];
        return
        [
            .. Below(shape.X, least.X).Select(x => shape with { X = x }),
            .. Below(shape.Y, least.Y).Select(y => shape with { Y = y }),
            .. Below(shape.Z, least.Z).Select(z => shape with { Z = z }),
        ];
    }
}
