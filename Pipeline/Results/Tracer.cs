namespace CemFunctional;

/// <summary>The fluid's way from the ports that it enters by; or, with time reversed, to those that it leaves by.</summary>
internal sealed class Tracer
{
    // Each cell has whether it is reached, its time, and then the share of each port.
    private const int Time = 1, FirstShare = 2;

    private readonly double[] values;
    private readonly int width;

    public Tracer(FlowGraph graph, double[] pores, Port[] ports, bool forward)
    {
        Port Own(Port port) => port with
        {
            Rates = [.. port.Rates.Select(each => (each.Cell, forward ? each.Rate : -each.Rate)).Where(each => each.Item2 > 0)],
        };
        Ports = [.. ports.Select(Own).Where(port => port.Rates is not [])];
        width = FirstShare + Ports.Length;
        values = new double[checked(width * pores.Length)];
        for (var cell = 0; cell < pores.Length; cell++)
            values[cell * width + Time] = pores[cell];
        foreach (var (number, port) in Ports.Index())
        {
            foreach (var (cell, rate) in port.Rates)
            {
                values[cell * width] += rate;
                values[cell * width + FirstShare + number] += rate;
            }
        }

        graph.Transport(values, width, forward);
        var (times, leaders) = (new double[pores.Length], new int[pores.Length]);
        Volumes = new double[Ports.Length];
        for (var cell = 0; cell < pores.Length; cell++)
        {
            (times[cell], leaders[cell]) = values[cell * width] > 0 ? (values[cell * width + Time], 0) : (double.NaN, -1);
            for (var port = 0; port < Ports.Length && leaders[cell] >= 0; port++)
            {
                Volumes[port] += Share(cell, port) * pores[cell];
                leaders[cell] = Share(cell, port) > Share(cell, leaders[cell]) ? port : leaders[cell];
            }
        }

        (Times, Leaders) = ([.. times], [.. leaders]);
    }

    /// <summary>Those that the fluid comes from, with their positive rates.</summary>
    public Port[] Ports { get; }

    public ImmutableArray<double> Times { get; }

    /// <summary>For each cell, the port with the largest share, or −1.</summary>
    public ImmutableArray<int> Leaders { get; }

    /// <summary>For each port, Σ share·pore volume.</summary>
    public double[] Volumes { get; }

    public double Share(int cell, int port) => values[cell * width + FirstShare + port];
}
