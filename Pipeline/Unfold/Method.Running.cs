namespace CemFunctional;

public sealed partial record Method
{
    // A run that can restart gives up after this many steps without a new smallest estimate, or without gaining a digit.
    private const int PatienceWithRestart = 25, StepsPerDigit = 50;

    private Stopping StoppingInForce =>
        Restarts ? Stopping with { Patience = PatienceWithRestart, StepsPerDigit = StepsPerDigit } : Stopping;

    /// <summary>Takes a problem through every stage.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="observe">Sees each step as it comes.</param>
    /// <exception cref="CemException">The problem cannot be solved as given, or not in the memory allowed.</exception>
    public RunOutcome Run(Problem problem, Action<Step>? observe = null)
    {
        ThrowIfNull(problem);
        return OrRestarted(
            method => method.Run(method.Snapshots(problem), observe),
            fellShort: outcome => outcome.Reason is not (StopReason.Converged or StopReason.Requested));
    }

    /// <summary>The first stage, once it is known that the whole run fits in memory and can have any proof it needs.</summary>
    /// <exception cref="CemException">It does not, or cannot. The message suggests settings that would do.</exception>
    public SnapshotSpace Snapshots(Problem problem)
    {
        ThrowIfNull(problem);
        var blocks = BlocksOn(problem.Medium);
        var snapshots = problem.Snapshots(Scheme, blocks, Need(problem.Grid, blocks).Fitted(Resources));
        if (IsProven)
            snapshots.Form.Coercivity();
        return snapshots;
    }

    /// <summary>Takes a fine system through the later stages.</summary>
    /// <inheritdoc cref="Run(Problem, Action{Step}?)" path="/exception"/>
    public RunOutcome Run(SnapshotSpace snapshots, Action<Step>? observe = null)
    {
        ThrowIfNull(snapshots);
        return Offline(snapshots).Unfold(Marking, Enrichment).Run(StoppingInForce, observe);
    }

    /// <summary>Solves for each of many sources in the fine system's own place, on one set-up.</summary>
    /// <returns>The outcomes in order. They are computed as they are asked for, several at a time where that is faster.</returns>
    /// <inheritdoc cref="Run(Problem, Action{Step}?)" path="/exception"/>
    public IEnumerable<RunOutcome> RunEach(SnapshotSpace snapshots, IEnumerable<Source> sources)
    {
        ThrowIfNull(snapshots);
        ThrowIfNull(sources);
        var space = new Memo<GalerkinSpace>(() => Offline(snapshots));
        IEnumerable<Step> Steps(Source source) => space.Value.WithSource(source).Unfold(Marking, Enrichment);
        var need = Need(snapshots.Problem.Grid, snapshots.Coarse.Counts);
        var atOnce = need.LoadsThatFit(Resources.MemoryBytes, most: Enrichment.Rule.Footprint.LoadsAtOnce);
        return sources.Chunk(atOnce).SelectMany(group => Running.SideBySide(Array.ConvertAll(group, Steps), StoppingInForce));
    }

    /// <summary>The result of some work with this method; or, if it <see cref="Restarts"/> and falls short, adaptively.</summary>
    /// <remarks>If the adaptive method would not fit in memory, the first result stands.</remarks>
    public T OrRestarted<T>(Func<Method, T> work, Func<T, bool> fellShort)
    {
        ThrowIfNull(work);
        ThrowIfNull(fellShort);
        if (!Restarts)
            return work(this);
        T first;
        try
        {
            first = work(this);
        }
        catch (CemException fault) when (fault.Kind is FaultKind.Precision or FaultKind.WeakPenalty)
        {
            // The adaptive method factorizes other matrices and needs no proof. If it fails too, it says why.
            return work(Restart());
        }
        try
        {
            return fellShort(first) ? work(Restart()) : first;
        }
        catch (CemException fault) when (fault.Kind is FaultKind.Memory)
        {
            return first;
        }
    }

    private Method Restart() => new(Preset.Adaptive, grid, Scheme)
    {
        Stopping = Stopping,
        Resources = Resources,
        LeavesRoomForReference = LeavesRoomForReference,
    };

    private GalerkinSpace Offline(SnapshotSpace snapshots) =>
        snapshots.Auxiliary(Modes, Partition).Localize(Localization).Galerkin();
}
