using CemFunctional.Laws;
using FsCheck;
using FsCheck.Fluent;
using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional.Properties;

/// <summary>What the solver's laws are written with.</summary>
internal static class Checks
{
    /// <summary>A law on generated problems, half of them with each scheme.</summary>
    public static Property ForAll(Action<ProblemCase> law, int maxCells = 150, double maxContrast = 1e8) =>
        Prop.ForAll(OnEitherScheme(Generated(maxCells, maxContrast)), law);

    /// <summary>The same with one scheme.</summary>
    public static Property ForAll(Scheme scheme, Action<ProblemCase> law, int maxCells = 150, double maxContrast = 1e8) =>
        Prop.ForAll(Generated(maxCells, maxContrast).On(scheme), law);

    /// <summary>Half have only closed sides and plain pressures, and half any conditions.</summary>
    public static Arbitrary<ProblemCase> Generated(int maxCells = 150, double maxContrast = 1e8)
    {
        var plain = Problems.Any(maxCells, maxContrast, inactiveCells: true);
        return Arb.From(Gen.OneOf(plain.Generator, plain.WithConditions().Generator), Problems.Shrink);
    }

    /// <summary>A law on problems that a few layers do not cover, with either scheme and any conditions.</summary>
    public static Property ForManyBlocks(Action<ProblemCase> law) =>
        Prop.ForAll(OnEitherScheme(Problems.WithManyBlocks().WithConditions()), law);

    /// <summary>The same rock, with each component of each cell's κ times a factor.</summary>
    public static Medium Times(this Medium medium, Func<Axis, int, double> factor)
    {
        IEnumerable<double> Along(Axis axis) =>
            (int)axis < medium.Grid.Dimension
                ? medium.Permeability(axis).Select((kappa, cell) => kappa * factor(axis, cell))
                : null;
        return Medium.Create(medium.Grid, Along(Axis.X), Along(Axis.Y), Along(Axis.Z)).ThrowIfFail();
    }

    /// <summary>The same recipe with only closed sides and plain pressures.</summary>
    public static ProblemCase Plain(this ProblemCase recipe) =>
        recipe with { Variation = 0, Leakance = 0, Inflow = 0, Reaction = 0, FixedCells = 0 };

    public static void AtMost(double value, double bound) => Assert.True(value <= bound, $"{value} is above {bound}.");

    public static void Near(double expected, double actual, double tolerance) =>
        Assert.True(Math.Abs(actual - expected) <= tolerance, $"{actual} is not within {tolerance} of {expected}.");

    public static void Near(Vector<double> expected, Vector<double> actual, double relative) =>
        AtMost((actual - expected).L2Norm(), relative * expected.L2Norm());

    public static void Near(Matrix<double> expected, Matrix<double> actual, double relative) =>
        AtMost((actual - expected).FrobeniusNorm(), relative * expected.FrobeniusNorm());

    /// <summary>Checks that the error names a setting and says some words.</summary>
    public static void Refused(string setting, string words, Func<object> attempt)
    {
        var error = Assert.Throws<CemException>(attempt);
        Assert.Equal(setting, error.Setting);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    public static Matrix<double> RandomMatrix(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        return Matrix<double>.Build.Dense(rows, columns, (_, _) => 2 * random.NextDouble() - 1);
    }

    /// <summary>A field with no smoothness at all.</summary>
    public static Field Noise(this SnapshotSpace space, int seed) => space.ToField(RandomMatrix(space.Dofs, 1, seed).Column(0));

    /// <summary>One of several options, settled by the problem so that a counterexample repeats it.</summary>
    public static T Pick<T>(this ProblemCase recipe, int draw, params T[] options) =>
        options[(int)(options.Length * recipe.Draw(Choice.Pattern, 100 + draw))];

    /// <summary>Step 0 with every default.</summary>
    public static Step Offline(this SnapshotSpace space) => space.Auxiliary().Localize().Galerkin().Start();

    /// <summary>The default sweep's space, which has no function.</summary>
    public static GalerkinSpace Empty(this SnapshotSpace space) =>
        space.Auxiliary(Modes.None).Localize(Localization.Glued).Galerkin();

    /// <summary>A space for a sweep to start from: the empty one for two problems in three, and else the glued one.</summary>
    public static GalerkinSpace ToSweep(this SnapshotSpace space, ProblemCase recipe) =>
        recipe.Pick(9, true, true, false) ? space.Empty() : space.Glued();

    /// <summary>The space of the coupled modes, which deflates a sweep.</summary>
    public static GalerkinSpace Glued(this SnapshotSpace space) =>
        space.Auxiliary(Modes.Coupled()).Localize(Localization.Glued).Galerkin();

    public static double Distance(this Solution first, Solution second) =>
        first.Snapshots.EnergyNorm(first.Pressure - second.Pressure);

    /// <summary>Every bit that a step computes.</summary>
    public static long[] Bits(this Step step) =>
    [
        .. step.Space.Functions.Append(step.Solution.Pressure).Append(step.Solution.Residual).SelectMany(field => field.Values)
            .Concat(step.Indicators.Select(indicator => indicator.Value)).Append(step.EstimatedError).Append(step.Dofs)
            .Select(BitConverter.DoubleToInt64Bits),
    ];

    /// <summary>A 2D medium drawn row by row from y = 0: a digit d is κ = 10^d, and # is inactive.</summary>
    public static Medium Drawn(params string[] rows) => Medium.Create(Grid.Uniform([rows[0].Length, rows.Length]),
        string.Concat(rows).Select(cell => cell == '#' ? 0 : Math.Pow(10, cell - '0'))).ThrowIfFail();

    /// <summary>A problem of 4 by 4 blocks that takes several steps.</summary>
    public static ProblemCase Typical { get; } = new(new(18, 17), new(4, 4), 3)
    {
        Contrast = 1e4,
        Anisotropy = 3,
        Unevenness = 2,
        WellPairs = 1,
        Boundary = Boundary.Drop(Axis.X),
    };

    /// <summary>The sweeps of some loads, side by side in lanes.</summary>
    public static Field[] SweptTogether(this SnapshotSpace snapshots, Field[] loads)
    {
        var fine = snapshots.Form.Fine;
        var sweeps = fine.Multigrid.Cycles(Array.ConvertAll(loads, fine.Layout.ToVector));
        return Array.ConvertAll(sweeps, sweep => fine.Layout.ToField(sweep));
    }

    private static Arbitrary<ProblemCase> OnEitherScheme(Arbitrary<ProblemCase> problems) =>
        Arb.From(Gen.OneOf(problems.Generator, problems.On(Scheme.TwoPoint).Generator), problems.Shrinker);
}
