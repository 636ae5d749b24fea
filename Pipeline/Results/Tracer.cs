namespace CemFunctional;

/// <summary>The fluid's way from the sources that it enters by; or, with time reversed, to those that it leaves by.</summary>
internal sealed class Tracer
{
    // Each cell has whether it is reached, its time, and then the share of each source.
    private const int Time = 1, FirstShare = 2;

    private readonly double[] values;
    private readonly int width;

    public Tracer(FlowGraph graph, double[] pores, TracerSource[] sources, bool forward)
    {
        TracerSource Own(TracerSource source) => source with
        {
            Rates = [.. source.Rates.Select(each => (each.Cell, forward ? each.Rate : -each.Rate)).Where(each => each.Item2 > 0)],
        };
        Sources = [.. sources.Select(Own).Where(source => source.Rates is not [])];
        width = FirstShare + Sources.Length;
        values = new double[checked(width * pores.Length)];
        for (var cell = 0; cell < pores.Length; cell++)
            values[cell * width + Time] = pores[cell];
        foreach (var (number, source) in Sources.Index())
        {
            foreach (var (cell, rate) in source.Rates)
            {
                values[cell * width] += rate;
                values[cell * width + FirstShare + number] += rate;
            }
        }

        graph.Transport(values, width, forward);
        var (times, leaders) = (new double[pores.Length], new int[pores.Length]);
        Volumes = new double[Sources.Length];
        for (var cell = 0; cell < pores.Length; cell++)
        {
            (times[cell], leaders[cell]) = values[cell * width] > 0 ? (values[cell * width + Time], 0) : (double.NaN, -1);
            for (var source = 0; source < Sources.Length && leaders[cell] >= 0; source++)
            {
                Volumes[source] += Share(cell, source) * pores[cell];
                leaders[cell] = Share(cell, source) > Share(cell, leaders[cell]) ? source : leaders[cell];
            }
        }

        (Times, Leaders) = ([.. times], [.. leaders]);
    }

    /// <summary>Those that the fluid comes from, with their positive rates.</summary>
    public TracerSource[] Sources { get; }

    public ImmutableArray<double> Times { get; }

    /// <summary>For each cell, the source with the largest share, or −1.</summary>
    public ImmutableArray<int> Leaders { get; }

    /// <summary>For each source, Σ share·pore volume.</summary>
    public double[] Volumes { get; }

    public double Share(int cell, int source) => values[cell * width + FirstShare + source];
}
