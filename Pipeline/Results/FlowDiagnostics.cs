namespace CemFunctional;

/// <summary>Who feeds whom, and how long the fluid takes. <see cref="Solution.Trace"/> makes it.</summary>
/// <remarks>A well with crossflow is both an injector and a producer.</remarks>
public sealed record FlowDiagnostics
{
    // The flow-capacity curve is given at so many equal steps of its volume.
    private const int CurveSteps = 100;

    private const int MostPairs = 1_000_000;

    private readonly double[] pores;
    private readonly ImmutableArray<(int Producer, double Rate)>[] rates;
    private readonly Memo<ImmutableArray<ImmutableArray<double>>> allocation;

    internal FlowDiagnostics(Solution solution, double[] pores, TracerSource[] sources)
    {
        Solution = solution;
        this.pores = pores;
        TracerSource[] Those(int sign) => [.. sources
            .Select(source => source with
            {
                Rates = [.. source.Rates.Select(each => (each.Cell, Rate: sign * each.Rate)).Where(each => each.Rate > 0)],
            })
            .Where(source => source.Rates is not [])];
        var (graph, injectors, producers) = (FlowGraph.Of(solution), Those(1), Those(-1));
        var both = solution.Snapshots.Form.Workers.Map(2, n =>
            n == 0 ? new Tracer(graph, pores, injectors, producers) : new(graph.Reversed(), pores, producers, sinks: []));
        var (forward, backward) = (both[0], both[1]);
        Injectors = [.. injectors.Select(source => source.Name)];
        Producers = [.. producers.Select(source => source.Name)];
        (TimeFromInjectors, InjectorOfCell, SweptVolumes) = (forward.Times, forward.Leaders, [.. forward.Volumes]);
        (TimeToProducers, ProducerOfCell, DrainedVolumes) = (backward.Times, backward.Leaders, [.. backward.Volumes]);
        rates = forward.Rates;
        allocation = new(() => [.. rates.Select(ToEveryProducer)]);
        (FlowCapacity, LorenzCoefficient) = Capacity();
    }

    /// <summary>The solution that was traced.</summary>
    public Solution Solution { get; }

    /// <summary>The names of the wells and sides that fluid enters the rock by.</summary>
    public ImmutableArray<string> Injectors { get; }

    /// <summary>The names of those that it leaves by.</summary>
    public ImmutableArray<string> Producers { get; }

    /// <summary>The time of flight from the injectors, as a cell array, with NaN where nothing arrives.</summary>
    public ImmutableArray<double> TimeFromInjectors { get; }

    /// <summary>The time of flight to the producers, likewise.</summary>
    public ImmutableArray<double> TimeToProducers { get; }

    /// <summary>For each cell, the number of the injector with the largest share of its fluid, or −1.</summary>
    public ImmutableArray<int> InjectorOfCell { get; }

    /// <summary>For each cell, the number of the producer that takes the largest share, or −1.</summary>
    public ImmutableArray<int> ProducerOfCell { get; }

    /// <summary>The pore volume that each injector sweeps.</summary>
    public ImmutableArray<double> SweptVolumes { get; }

    /// <summary>The pore volume that each producer drains.</summary>
    public ImmutableArray<double> DrainedVolumes { get; }

    /// <summary>For each injector, its rate to each producer.</summary>
    /// <remarks>With thousands of wells, <see cref="RatesFrom"/> takes far less memory.</remarks>
    public ImmutableArray<ImmutableArray<double>> Allocation => allocation.Value;

    /// <summary>The share of the flow that the fastest 0%, 1%, … 100% of the pore volume carry; empty if nothing flows.</summary>
    public ImmutableArray<double> FlowCapacity { get; }

    /// <summary>Twice the area between that curve and the diagonal: 0 if all paths take equally long, and at most 1.</summary>
    /// <remarks>It is NaN if nothing flows.</remarks>
    public double LorenzCoefficient { get; }

    /// <summary>An injector's rate to each producer, by the producer's number and in order.</summary>
    /// <remarks>Beyond a million pairs of injectors and producers, those that it does not feed are left out.</remarks>
    /// <exception cref="CemException">There is no such injector.</exception>
    public ImmutableArray<(int Producer, double Rate)> RatesFrom(int injector)
    {
        CemException.Require(injector >= 0 && injector < rates.Length, "injector",
            $"There is no injector {injector}. The {rates.Length} injectors count from 0.");
        var isDense = (long)Injectors.Length * Producers.Length <= MostPairs;
        return isDense ? [.. ToEveryProducer(rates[injector]).Index()] : rates[injector];
    }

    /// <summary>Whether both come from equal solutions and pore volumes.</summary>
    public bool Equals(FlowDiagnostics? other) => Solution == other?.Solution && pores.AsSpan().SequenceEqual(other.pores);

    /// <inheritdoc/>
    public override int GetHashCode() => Solution.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"{Injectors.Length} injectors and {Producers.Length} producers, Lorenz coefficient {LorenzCoefficient:F3}");

    private ImmutableArray<double> ToEveryProducer(ImmutableArray<(int Producer, double Rate)> fed)
    {
        var all = new double[Producers.Length];
        foreach (var (producer, rate) in fed)
            all[producer] = rate;
        return [.. all];
    }

    // A cell carries its pore volume over the whole time of the paths through it.
    private (ImmutableArray<double> Curve, double Lorenz) Capacity()
    {
        int[] cells =
            [.. Enumerable.Range(0, pores.Length).Where(n => pores[n] > 0 && TimeFromInjectors[n] + TimeToProducers[n] > 0)];
        var times = Array.ConvertAll(cells, cell => TimeFromInjectors[cell] + TimeToProducers[cell]);
        var volumes = Array.ConvertAll(cells, cell => pores[cell]);
        Array.Sort(times, volumes);
        var (allVolume, allFlow) = (volumes.Sum(), volumes.Select((volume, n) => volume / times[n]).Sum());
        var curve = new List<double>();
        double stored = 0, carried = 0, area = 0;
        for (var n = 0; n < times.Length; n++)
        {
            var (volume, flow) = (volumes[n] / allVolume, volumes[n] / times[n] / allFlow);
            while (curve.Count < CurveSteps && (double)curve.Count / CurveSteps is var share && share <= stored + volume)
                curve.Add(carried + flow * (share - stored) / volume);
            area += volume * (carried + flow / 2);
            stored += volume;
            carried += flow;
        }

        return cells is [] ? ([], double.NaN) : ([.. curve, 1], Math.Max(0, 2 * area - 1));
    }
}
