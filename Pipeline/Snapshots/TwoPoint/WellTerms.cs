namespace CemFunctional;

/// <summary>A problem's wells as terms of the two-point scheme, and their rates in a solution.</summary>
internal sealed class WellTerms(Problem problem)
{
    private readonly Dictionary<GridIndex, double> held = problem.HeldPressures();
    private readonly CompletedWell[] atRates = [.. problem.Wells.Where(well => well.Rate is not null)];

    public IEnumerable<Term> Terms(CellTerms maker, NodeLayout layout)
    {
        if (atRates.Length < problem.Wells.Length)
            yield return maker.Joined("set of wells", problem.FixedCells.Skip(problem.GivenFixedCells.Length), isSink: true);
        if (atRates is not [])
            yield return maker.Inflows(atRates.SelectMany(well => Source.Of(well.Shares(), well.Rate!.Value).Wells));
        if (atRates.Any(HasCrossflow))
            yield return new Wellbores(layout, [.. atRates.Where(HasCrossflow).Select(StarOf)]);
        if (atRates.SelectMany(ToHeldCells).ToArray() is [_, ..] links)
            yield return maker.Joined("set of wells in held cells", links, isSink: false);
    }

    /// <inheritdoc cref="IScheme.WellRates"/>
    public double[][] Rates(Solution solution)
    {
        var flows = new CellFlows(solution, solution.Balancing);
        var wellbores = solution.Snapshots.Terms.Others.OfType<Wellbores>();
        var throughHubs = new Queue<double>(wellbores.SelectMany(term => term.Inflow(solution)));
        double[] Of(CompletedWell well)
        {
            var (completions, level) = (well.Completions, well.Pressure ?? HeldMean(well));
            GridIndex[] cells = [.. completions.Select(each => each.Cell)];
            var above = problem.Grid.Subdomains.ValuesAt(cells, (cell, _) => flows.Above(cell, level));
            if (well.Rate is not { } rate)
                return [.. completions.Select((each, n) => 0 - problem.Mobility * each.Index * above[n])];

            // A held cell has links to all others. A free one has links to the held ones, and its edge to the hub.
            var (heldShare, hasHub) = (HeldShare(well), HasCrossflow(well));
            var mean = completions.Select((each, n) => each.Index / well.TotalIndex * above[n]).Sum();
            double ByLinks(Completion each, double own) =>
                problem.Mobility * each.Index * (IsHeld(each) ? own - mean : heldShare * own);
            double ByHub(Completion each) => hasHub && IsFree(each) ? throughHubs.Dequeue() : 0;
            return [.. completions.Select((each, n) =>
                rate * each.Index / well.TotalIndex - ByLinks(each, above[n]) - ByHub(each))];
        }

        return [.. problem.Wells.Select(Of)];
    }

    private bool IsHeld(Completion completion) => held.ContainsKey(completion.Cell);

    private bool IsFree(Completion completion) => completion.Index > 0 && !IsHeld(completion);

    private bool HasCrossflow(CompletedWell well) => well.Completions.Where(IsFree).DistinctBy(each => each.Cell).Skip(1).Any();

    private double HeldShare(CompletedWell well) => well.Completions.Where(IsHeld).Sum(each => each.Index) / well.TotalIndex;

    private double HeldMean(CompletedWell well) => HeldShare(well) is > 0 and var share
        ? well.Completions.Where(IsHeld).Sum(each => each.Index / well.TotalIndex / share * held[each.Cell])
        : 0;

    private Completion[] StarOf(CompletedWell well)
    {
        var factor = problem.Mobility * (well.Completions.Where(IsFree).Sum(each => each.Index) / well.TotalIndex);
        return [.. well.Completions.Where(IsFree).Select(each => each with { Index = factor * each.Index })];
    }

    // A free cell's links WᵢWⱼ/ΣW to the well's held cells add up to one conductance, to the weighted mean of their pressures.
    private IEnumerable<FixedCell> ToHeldCells(CompletedWell well)
    {
        var (share, mean) = (HeldShare(well), HeldMean(well));
        return well.Completions.Where(each => share > 0 && IsFree(each))
            .Select(each => new FixedCell(each.Cell, mean, problem.Mobility * share * each.Index));
    }
}
