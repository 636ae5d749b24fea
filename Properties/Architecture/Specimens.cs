using CemFunctional.Laws;
using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional.Properties.Architecture;

/// <summary>A value of every type that the public API takes or gives, made afresh on each call.</summary>
internal static class Specimens
{
    public static Type[] PublicTypes { get; } = [.. new[] { typeof(GridIndex), typeof(Problem), typeof(StrategyLaws) }
        .SelectMany(type => type.Assembly.GetExportedTypes()).Where(type => !type.IsEnum)];

    /// <param name="variant">Each of the library's own values differs from one variant to the next.</param>
    public static object[] All(int variant)
    {
        var boundary = Boundary.Drop((Axis)variant);
        var recipe = new ProblemCase(new(6 + variant, 6), new(2, 2), 3) { Contrast = 50, Boundary = boundary };
        var fine = recipe.Snapshots();
        var outcome = fine.Offline().Unfold().Run();
        var (step, problem) = (outcome.Last, fine.Problem);
        var table = System.Text.Encoding.UTF8.GetBytes($"1 2\n3 {4 + variant}");
        var strategy = new Strategy(Marking.Bulk(0.1 * variant).CappedAt(99).Union(Marking.Largest(2).InnerNodes()));
        var patterns = System.Text.Encoding.UTF8.GetBytes($"case,i,j,rate\na,1,1,{variant}");
        var held = System.Text.Encoding.UTF8.GetBytes($"i,j,pressure\n1,1,{variant}");
        var rock = PermeabilityFile.Read("rock", table).ThrowIfFail();
        var rows = System.Text.Encoding.UTF8.GetBytes($"well,i,j,pressure,index\na,1,1,{1 + variant},1\nb,2,2,0,1");
        var wells = WellFile.Read(rock, "wells", deck: null, _ => rows).ThrowIfFail();
        var pumped = new Problem(rock.Medium, Boundary.Closed, Source.None).WithWells(wells.Wells).Solve().Solution;
        return
        [
            recipe, fine, outcome, step, problem, problem.Grid, problem.Medium, problem.Boundary, problem.Source, fine.Coarse,
            fine.Coarse.Whole, fine.Mass(), step.Auxiliary, step.Space, step.Space.Basis, step.Solution, step.Solution.Pressure,
            step.History[^1], Scheme.Dg(4 + variant), Modes.Fixed(1 + variant), Localization.Truncated(1 + variant),
            Partition.From(variant == 0 ? Quarter : Eighth), strategy.Marking, Enrichment.Residual(variant), strategy,
            Law.Contracts(strategy, 0.5), Law.IsSound(new()).Check(cases: 1 + variant), new Stopping { Patience = 1 + variant },
            new Resources { Threads = 1 + variant }, new ReadOptions { Cells = [2, 2 + variant] },
            rock, CellField.Read("rock", table).ThrowIfFail(),
            Report.Empty.Add(step), OutputFile.Npy(step.Solution), Convergence.Of("run", outcome),
            Convergence.Of("run", outcome).Rows[^1], SavedSpace.Of(step.Space), variant == 0 ? Indicator.Patch : Indicator.Flow,
            TimeProvider.System,
            new Problem(problem.Medium, problem.Boundary, Source.None).Solve().Last.PermeabilityBounds(),
            Method.For(problem) with { Blocks = [2, 2 + variant] }, new[] { Source.None },
            WellPattern.Read("wells", patterns, problem.Medium).ThrowIfFail()[0], SolvedCase.Of("case", step.Solution),
            new ReportSummary("rock") { Warnings = [$"{variant}"] }, new PaperTable("example", 0, 0.5, [(variant, 0.1, 0.2)]),
            SideCondition.Robin(1, variant), step.Solution.Balance(), problem.Medium.EffectiveTensor(TensorSides.Linear),
            problem.Medium.Coarsen([2, 2]), FixedCellFile.Read("fixed", held, problem.Medium).ThrowIfFail(),
            Array.Empty<FixedCell>(), fine.FormOn(fine.Coarse.Whole), variant == 0 ? UnitSystem.Metric : UnitSystem.Field,
            wells, wells.Wells[0], pumped.WellStates()[0], pumped.Trace(Enumerable.Repeat(1.0, 4)), Array.Empty<CompletedWell>(),
            Array.Empty<Completion>(), variant == 0 ? Ranks.Alone : Ranks.On(ThreadRanks.Make(1)[0]),
            Array.Empty<SolvedCase>(), Array.Empty<Wellbore>(), Array.Empty<(Report, PaperTable)>(),
            Array.Empty<(string, string)>(), Array.Empty<(int, double, double)>(), new CemException("setting", "A fault."),
            Problems.Any(), "text", Stream.Null, Vector<double>.Build.Dense(1), Matrix<double>.Build.Dense(1, 1),
            new[] { 2, 2 }, new[] { 1.0 }, new[] { "text" }, new[] { step }, Array.Empty<Field>(), Array.Empty<GridIndex>(),
            Array.Empty<OutputFile>(), Array.Empty<Convergence>(), new IEnumerable<double>[] { [1], [1] },
        ];
    }

    private static double Quarter(GridIndex node, Point point) => 0.25;

    private static double Eighth(GridIndex node, Point point) => 0.125;
}
