using CemFunctional.Formats;

namespace CemFunctional;

/// <summary>The steps of a run so far, for <see cref="OutputFile.Html(Report, string)"/>. It keeps pictures, not steps.</summary>
/// <example><code>
/// var report = Report.Empty;
/// steps.Run(observe: step => report = report.Add(step));
/// OutputFolder.Save("results", OutputFile.Html(report, "My rock")).ThrowIfFail();
/// </code></example>
public sealed record Report
{
    // On a shared grid, only the first rank keeps any.
    private readonly ReportFrames? frames;
    private readonly CoarseGrid? blocks;

    private Report(ReportFrames? frames, CoarseGrid? blocks)
    {
        this.frames = frames;
        this.blocks = blocks;
    }

    /// <summary>A report with no step.</summary>
    public static Report Empty { get; } = new(frames: null, blocks: null);

    internal ReportFrames Frames => frames ?? throw NoStep;

    /// <summary>Those of the whole grid.</summary>
    internal CoarseGrid Blocks => blocks ?? throw NoStep;

    private static CemException NoStep => new("report", "The report has no step. Add at least one.");

    /// <summary>The report with one more step.</summary>
    /// <param name="step">The step.</param>
    /// <param name="reference">The fine solution, if the report is to show true errors.</param>
    /// <exception cref="CemException">The step has other blocks than the earlier ones.</exception>
    public Report Add(Step step, Solution? reference = null)
    {
        ThrowIfNull(step);
        return reference is null
            ? Add(step, null, null)
            : Add(step, step.Solution.EnergyError(reference), step.Solution.L2Error(reference));
    }

    /// <summary>The report with one more solution on the same rock, such as that for a drop along another axis.</summary>
    /// <remarks>A report of such cases shows each one's pressure and speed under its name, and no convergence.</remarks>
    /// <exception cref="CemException">The step has other blocks than the earlier ones.</exception>
    public Report AddCase(string name, Step step)
    {
        ThrowIfNull(name);
        ThrowIfNull(step);
        return Add(step, null, null, name);
    }

    /// <summary>The report with a map of a coarse model beside that of the rock.</summary>
    /// <exception cref="CemException">The report has no step, or the model was made from another grid.</exception>
    public Report With(CoarseModel model)
    {
        ThrowIfNull(model);
        CemException.Require(model.Blocks.Grid == Blocks.Grid, "report",
            $"A model of {model.Blocks.Grid} cannot join a report on {Blocks.Grid}. Coarsen the report's own rock.");
        return new(Frames with { CoarseRock = model.Medium }, blocks);
    }

    /// <summary>
    /// The report with maps of the times of flight and of each cell's injector and producer, with the wells marked.
    /// </summary>
    /// <exception cref="CemException">The report has no step, or the tracing was done on another grid.</exception>
    public Report WithTrace(FlowDiagnostics traced)
    {
        ThrowIfNull(traced);
        var grid = traced.Solution.Snapshots.Problem.Grid;
        CemException.Require(grid == Blocks.Grid, "report",
            $"A tracing on {grid} cannot join a report on {Blocks.Grid}. Trace the report's own solution.");
        return new(Frames with { Traced = traced }, blocks);
    }

    /// <summary>Whether both would give the same page.</summary>
    public bool Equals(Report? other) => frames is null || other?.frames is null
        ? other is not null && frames is null && other.frames is null
        : OutputFile.Html(this, "") == OutputFile.Html(other, "");

    /// <inheritdoc/>
    public override int GetHashCode() => frames?.Frames.Length ?? 0;

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Report of {frames?.Frames.Length ?? 0} steps");

    private Report Add(Step step, double? energyError, double? l2Error, string? name = null)
    {
        var (solution, problem) = (step.Solution, step.Snapshots.Problem);
        var coarse = problem.Grid.IsShared ? new(problem.Grid, step.Coarse.Counts, step.Coarse.Element) : step.Coarse;
        CemException.Require(blocks is null || blocks == coarse, "report",
            $"A step on {coarse} cannot join a report on {blocks}. Start another report.");
        var sampling = new Sampling(problem.Grid, solution.Fine.Layout.Copiers);
        var earlier = blocks is null ? Start(step, coarse, sampling) : frames;
        var latest = new ReportStep(step.Iteration, step.Dofs, step.EstimatedError,
            sampling.Of(solution.PressureOutsidePockets()),
            [.. problem.Grid.Axes.Select(axis => sampling.Of(solution.VelocityInCells(axis)))],
            step.Estimator.ByNode(step), [.. step.Marked.Select(coarse.NodeNumber)], energyError, l2Error)
        {
            Case = name,
        };
        return new(earlier?.Add(latest), coarse);
    }

    private static ReportFrames? Start(Step step, CoarseGrid coarse, Sampling sampling)
    {
        if (sampling.Of(step.Snapshots.Problem.Rock) is not { } rock)
            return null;
        ImmutableArray<int> modes = [.. coarse.Blocks.Select(block => step.Auxiliary.Eigenvalues(block).Length)];
        return ReportFrames.Start(rock, coarse, modes) with { Stride = sampling.Stride, Note = sampling.Note };
    }
}
