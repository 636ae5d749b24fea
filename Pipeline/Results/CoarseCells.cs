namespace CemFunctional;

/// <summary>
/// One coarse cell's effective permeability along an axis, its bounds if there are any, and how its solve ended.
/// </summary>
internal sealed record CoarseValue(double Effective, PermeabilityInterval? Interval, StopReason Reason = StopReason.Converged);

/// <summary>The effective permeabilities of the blocks of a medium, each with its own sides sealed.</summary>
internal sealed class CoarseCells
{
    // Up to so many cells, a factorization takes less time than a run does.
    private const int MostSolvedDirectly = 8000;

    private readonly Medium medium;
    private readonly Method method;
    private readonly bool hasBounds;

    // The terms of the schemes that err low and high. The second is there only if it is needed.
    private readonly TermSum low;
    private readonly TermSum? high;

    public CoarseCells(Medium medium, IReadOnlyList<int> counts, Method method, bool bounds)
    {
        this.medium = medium;
        this.method = method with { Blocks = null, Resources = method.Resources with { Progress = null } };
        hasBounds = bounds && !medium.HasMultipliers;
        var closed = new Problem(medium, Boundary.Closed, Source.None);
        TermSum TermsOf(Scheme scheme) => new Discretization(
            closed, scheme.Terms, new(medium.Grid, counts, scheme.Terms.Element), method.Resources.Workers, earlier: null).Terms;
        low = TermsOf(ErrsLow ? method.Scheme : method.Scheme.Counterpart);
        high = !ErrsLow ? TermsOf(method.Scheme) : hasBounds ? TermsOf(method.Scheme.Counterpart) : null;
    }

    public CoarseGrid Blocks => low.Layout.Coarse;

    private bool ErrsLow => method.Scheme.Terms.ErrsLow;

    /// <summary>A block's values along each axis.</summary>
    public CoarseValue[] Of(GridIndex place)
    {
        var cells = Blocks.Cells(place);
        var values = new CoarseValue?[medium.Grid.Dimension];
        if (cells.Count <= MostSolvedDirectly)
        {
            using var store = Store.Temporary();
            var (lowBlock, highBlock) = (low.Diffusion.BlockAt(low, place, store), high?.Diffusion.BlockAt(high, place, store));
            for (var axis = 0; axis < values.Length; axis++)
                values[axis] = Direct(lowBlock, highBlock, axis, store);
        }

        var own = values.Contains(null) ? medium.Cropped(cells, values.Length) : null;
        return [.. values.Select((value, axis) => value ?? ByRun(own!, (Axis)axis))];
    }

    private CoarseValue Blocked() => new(0, hasBounds ? new(0, 0) : null);

    private CoarseValue? Direct(Block lowBlock, Block? highBlock, int axis, Store store)
    {
        var lowDrop = new BlockDrop(low.Diffusion, lowBlock, axis, store);
        if (!lowDrop.Crosses)
            return Blocked();
        var below = ErrsLow || hasBounds ? lowDrop.Solve() : null;
        var above = highBlock is null ? null : new BlockDrop(high!.Diffusion, highBlock, axis, store).Solve();
        if ((ErrsLow ? below : above) is not { } own || (hasBounds && (below is null || above is null)))
            return null;

        double Extent(int along) => Blocks.Width(along, lowBlock.Place[along]);
        var lengthOverArea = Extent(axis) / (Extent((axis + 1) % 3) * Extent((axis + 2) % 3));
        return new(own.Computed * lengthOverArea,
            hasBounds ? Upscaling.WithRoundOff(below!.Least * lengthOverArea, above!.Continuous * lengthOverArea) : null);
    }

    private CoarseValue ByRun(Medium own, Axis axis)
    {
        if (!own.Crosses(axis))
            return Blocked();
        var outcome = method.Run(new Problem(own, Boundary.Drop(axis), Source.None));
        return new(outcome.Solution.EffectivePermeability!.Value,
            hasBounds ? outcome.Last.PermeabilityBounds() : null, outcome.Reason);
    }
}
