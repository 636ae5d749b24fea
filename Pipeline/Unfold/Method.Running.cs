namespace CemFunctional;

public sealed partial record Method
{
    /// <summary>Takes a problem through every stage.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="observe">Sees each step as it comes.</param>
    /// <exception cref="CemException">The problem cannot be solved as given, or not in the memory allowed.</exception>
    public RunOutcome Run(Problem problem, Action<Step>? observe = null)
    {
        ThrowIfNull(problem);
        return Run(Snapshots(problem), observe);
    }

    /// <summary>The first stage, once it is known that the whole run fits in memory and can have any proof it needs.</summary>
    /// <exception cref="CemException">It does not, or cannot. The message suggests settings that would do.</exception>
    public SnapshotSpace Snapshots(Problem problem)
    {
        ThrowIfNull(problem);
        var blocks = BlocksOn(problem.Grid);
        var suited = Suited(problem);
        if (suited.IsProven && Scheme.Terms.Unproven(problem.Grid, blocks) is { } fault)
            throw fault;
        return problem.Snapshots(Scheme, blocks, suited.Fitted(problem.Grid, blocks, problem.Rock.ActiveCells));
    }

    /// <summary>Takes a fine system through the later stages.</summary>
    /// <inheritdoc cref="Run(Problem, Action{Step}?)" path="/exception"/>
    public RunOutcome Run(SnapshotSpace snapshots, Action<Step>? observe = null)
    {
        ThrowIfNull(snapshots);
        return Steps(Offline(snapshots)).Run(Stopping, observe);
    }

    /// <summary>Solves for each of many sources in the fine system's own place, on one set-up.</summary>
    /// <returns>The outcomes in order. They are computed as they are asked for, several at a time where that is faster.</returns>
    /// <inheritdoc cref="Run(Problem, Action{Step}?)" path="/exception"/>
    public IEnumerable<RunOutcome> RunEach(SnapshotSpace snapshots, IEnumerable<Source> sources)
    {
        ThrowIfNull(snapshots);
        ThrowIfNull(sources);
        return RunEach(snapshots, sources, (space, source) => space.WithSource(source));
    }

    /// <summary>The same for any data that a built space can take.</summary>
    internal IEnumerable<RunOutcome> RunEach<T>(
        SnapshotSpace snapshots, IEnumerable<T> cases, Func<GalerkinSpace, T, GalerkinSpace> with)
    {
        var space = new Memo<GalerkinSpace>(() => Offline(snapshots));
        IEnumerable<Step> Of(T each) => Steps(with(space.Value, each));
        var need = Need(snapshots.Problem.Grid, snapshots.Coarse.Counts, snapshots.Problem.Rock.ActiveCells);
        var atOnce = need.LoadsThatFit(Resources.MemoryBytes, most: Enrichment.Footprint.LoadsAtOnce);
        atOnce = (int)snapshots.Form.Fine.Ranks.Min(atOnce);
        return cases.Chunk(atOnce).SelectMany(group => Running.SideBySide(Array.ConvertAll(group, Of), Stopping));
    }

    /// <summary>
    /// Solves a problem, and then the same with other data on its sides, on one set-up and for their energies alone.
    /// </summary>
    internal RunOutcome[] RunEach(Problem problem, IEnumerable<Boundary> others)
    {
        static GalerkinSpace With(GalerkinSpace space, Boundary? other) => other is null ? space : space.WithBoundary(other);
        var method = this with { Stopping = Stopping with { JudgesReadings = false } };
        return [.. method.RunEach(Snapshots(problem), others.Prepend(null), With)];
    }

    private IEnumerable<Step> Steps(GalerkinSpace space) =>
        space.Unfold(Marking, (this with { Scheme = space.Snapshots.Scheme }).Suited(space.Snapshots.Problem).Enrichment);

    private GalerkinSpace Offline(SnapshotSpace snapshots) =>
        Space?.For(snapshots) ?? snapshots.Auxiliary(Modes, Partition).Localize(Localization).Galerkin();
}
