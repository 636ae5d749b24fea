using System.Numerics;

namespace CemFunctional;

/// <summary>The fluid's way from the sources that it enters by; or, with time reversed, to those that it leaves by.</summary>
/// <remarks>
/// In each cell it solves ΣF·(x − x upstream) + q·x = load, over the inflows F from other cells and q from outside. The sources
/// are followed one by one through the cells that they reach, so the memory does not grow with their number.
/// </remarks>
internal sealed class Tracer
{
    // A source is not followed out of a cell in which it has a smaller share.
    private const double NegligibleShare = 1e-14;

    private readonly FlowGraph graph;

    // For each cell: all that flows in, its place in the graph's order, and what has come of the source in hand.
    private readonly double[] inflows, arrived;
    private readonly int[] places;

    // One bit for each place that the source in hand has reached and not yet left.
    private readonly ulong[] waiting;

    /// <param name="graph">The fluxes.</param>
    /// <param name="pores">Each cell's pore volume.</param>
    /// <param name="sources">Those that the fluid comes from, with their positive rates.</param>
    /// <param name="sinks">Those that it goes to, likewise.</param>
    public Tracer(FlowGraph graph, double[] pores, TracerSource[] sources, TracerSource[] sinks)
    {
        this.graph = graph;
        (inflows, arrived, places) = (new double[pores.Length], new double[pores.Length], new int[pores.Length]);
        waiting = new ulong[pores.Length / 64 + 1];
        foreach (var (cell, rate) in sources.SelectMany(source => source.Rates))
            inflows[cell] += rate;
        Times = [.. TimesOfFlight(pores)];

        var outlets = sinks.SelectMany((sink, n) => sink.Rates.Select(each => (each.Cell, Sink: n, each.Rate)))
            .ToLookup(each => each.Cell);
        var (leaders, largest, isOutlet) = (new int[pores.Length], new double[pores.Length], new bool[pores.Length]);
        Array.Fill(leaders, -1);
        foreach (var outlet in outlets)
            isOutlet[outlet.Key] = true;
        (Volumes, Rates) = (new double[sources.Length], new ImmutableArray<(int, double)>[sources.Length]);
        foreach (var (number, source) in sources.Index())
        {
            var rates = new SortedDictionary<int, double>();
            Follow(source, (cell, share) =>
            {
                Volumes[number] += share * pores[cell];
                if (share > largest[cell])
                    (largest[cell], leaders[cell]) = (share, number);
                if (!isOutlet[cell])
                    return;
                foreach (var (_, sink, rate) in outlets[cell])
                    rates[sink] = rates.GetValueOrDefault(sink) + share * rate;
            });
            Rates[number] = [.. rates.Select(each => (each.Key, each.Value))];
        }

        Leaders = [.. leaders];
    }

    /// <summary>NaN where nothing arrives.</summary>
    public ImmutableArray<double> Times { get; }

    /// <summary>For each cell, the source with the largest share, or −1.</summary>
    public ImmutableArray<int> Leaders { get; }

    /// <summary>For each source, Σ share·pore volume.</summary>
    public double[] Volumes { get; }

    /// <summary>For each source, its rate to each sink that it reaches.</summary>
    public ImmutableArray<(int Sink, double Rate)>[] Rates { get; }

    // It completes the inflows. A flux out of a cell that nothing reaches is round-off, and is left out.
    private double[] TimesOfFlight(double[] pores)
    {
        double[] times = [.. pores];
        for (var place = 0; place < places.Length; place++)
        {
            var cell = graph.Order[place];
            places[cell] = place;
            times[cell] = inflows[cell] > 0 ? times[cell] / inflows[cell] : double.NaN;
            var targets = graph.Targets(cell);
            var fluxes = graph.Fluxes(cell);
            for (var n = 0; n < targets.Length && inflows[cell] > 0; n++)
            {
                inflows[targets[n]] += fluxes[n];
                times[targets[n]] += fluxes[n] > 0 ? fluxes[n] * times[cell] : 0;
            }
        }

        return times;
    }

    // Calls visit(cell, share) for each cell that a source reaches, from upstream down.
    private void Follow(TracerSource source, Action<int, double> visit)
    {
        void Send(int cell, double rate)
        {
            arrived[cell] += rate;
            waiting[places[cell] >> 6] |= 1UL << places[cell];
        }

        Array.ForEach(source.Rates, each => Send(each.Cell, each.Rate));
        for (var word = 0; waiting.AsSpan(word).IndexOfAnyExcept(0UL) is >= 0 and var skipped;)
        {
            word += skipped;
            var cell = graph.Order[64 * word + BitOperations.TrailingZeroCount(waiting[word])];
            waiting[word] &= waiting[word] - 1;
            var share = arrived[cell] / inflows[cell];
            arrived[cell] = 0;
            visit(cell, share);
            var targets = graph.Targets(cell);
            var fluxes = graph.Fluxes(cell);
            for (var n = 0; n < targets.Length && share > NegligibleShare; n++)
            {
                if (fluxes[n] > 0)
                    Send(targets[n], share * fluxes[n]);
            }
        }
    }
}
