namespace CemFunctional.Formats;

/// <summary>What the report keeps of a step: its numbers, and a picture for each of <see cref="PictureNames"/>.</summary>
internal sealed record ReportFrame(
    int Iteration, int Dofs, double Estimate, double? EnergyError, double? L2Error, int Enriched,
    ImmutableArray<Picture> Pictures)
{
    internal static ImmutableArray<string> PictureNames { get; } = ["pressure", "speed", "indicators", "online"];

    internal string? Case { get; private init; }

    internal bool HasIndicators { get; private init; }

    /// <summary>The frame of a step, given how many online functions each node has by then.</summary>
    internal static ReportFrame Of(
        ReportStep step, Medium medium, CoarseGrid coarse, ImmutableArray<int> online, GridIndex stride)
    {
        var cells = medium.Grid.Shape;
        var velocity = medium.Components(step.Velocity, "velocity");
        var hasIndicators = !step.Indicators.IsEmpty;
        if (hasIndicators)
            ArrayLength.Require(step.Indicators, coarse.NodeShape.Count, "indicators");
        return new(step.Iteration, step.Dofs, step.Estimate, step.EnergyError, step.L2Error, step.Enriched.Length,
        [
            Picture.Linear(cells, medium.Masked(step.Pressure, "pressure")).SampledAt(stride),
            Picture.Logarithmic(cells, Speed, decades: 10).SampledAt(stride),
            Picture.Linear(coarse.NodeShape, node => hasIndicators ? step.Indicators[node] : double.NaN).WithPeaks(),
            Picture.Counts(coarse.NodeShape, online),
        ])
        {
            Case = step.Case,
            HasIndicators = hasIndicators,
        };

        double Speed(int cell)
        {
            var (x, y, z) = (velocity[0](cell), velocity[1](cell), velocity[2](cell));
            return medium.IsActive(cell) ? Math.Sqrt(x * x + y * y + z * z) : double.NaN;
        }
    }

    /// <summary>The frame with no more than so many samples in any picture.</summary>
    internal ReportFrame Within(int samples) => this with { Pictures = [.. Pictures.Select(picture => picture.Within(samples))] };
}
