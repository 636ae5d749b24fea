using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Aggregation multigrid on a grounded network: a preconditioner, and a bound on a load's dual norm.</summary>
/// <remarks>
/// The network may have more nodes than the vectors have entries. Those <i>hubs</i> come last, and have no load.
/// </remarks>
internal sealed class Multigrid
{
    // Eight loads side by side cost about as much as this many alone.
    private const int Lanes = 8, FewestInLanes = 4;

    // What a flow leaves unbalanced is routed again if its charge is above this share of the bound, up to so many flows in all.
    private const double SmallCharge = 0.01;
    private const int MostFlows = 4;

    private readonly Numbering nodes;
    private readonly double rootOfResistance;

    public Multigrid(Numbering nodes, Laplacian laplacian, double[] ground, double[] inverseDiagonal, Coarsening? earlier)
    {
        this.nodes = nodes;
        earlier = earlier?.Serves(laplacian) == true ? earlier : null;
        Finest = new(laplacian, ground, inverseDiagonal, earlier?.Levels ?? []);
        var levels = new List<Aggregates>();
        for (var level = Finest; level.Aggregates is not null; level = level.Coarser!)
            levels.Add(level.Aggregates);
        Coarsening = new(earlier?.ChosenFor ?? laplacian, [.. levels]);

        // No path to the ground has more edges than there are nodes.
        var tiles = laplacian.Network.Tiles;
        var weakest = Vectors.SmallestPositive(laplacian.Workers.Map(tiles.Length, n => Math.Min(
            Vectors.SmallestPositive(ground.AsSpan(tiles[n].First..tiles[n].End)), Vectors.SmallestPositive(tiles[n].Weights))));
        weakest = Ranks.Min(Math.Min(weakest, Vectors.SmallestPositive(laplacian.Cut.Weights)));
        rootOfResistance = Math.Sqrt(Ranks.Sum(Finest.Count)) / Math.Sqrt(weakest);
    }

    public Level Finest { get; }

    public Coarsening Coarsening { get; }

    private Communicator Ranks => nodes.Ranks;

    /// <summary>One cycle for each load.</summary>
    public double[][] Cycles(double[][] loads) => Ranks.InLockstep(() => Array.ConvertAll(OnOwnNodes(loads), nodes.UpdateCopies));

    /// <summary>For each load, a number that is at least √(loadᵀL⁻¹load), by Thomson's principle.</summary>
    public double[] DualNormBounds(double[][] loads) => Ranks.InLockstep(() =>
        InGroups(loads, alone: load => Bounds<Scalar>([load], kept: null)[0], together: group => Bounds<Octet>(group, null)));

    /// <summary>The flow that such a number comes from.</summary>
    /// <param name="load">The load.</param>
    /// <param name="leastFlows">With two, the round-off that the first leaves at each node is always routed again.</param>
    public BalancingFlow Balance(double[] load, int leastFlows = 1) => Ranks.InLockstep(() =>
    {
        var flows = new List<Flow<Scalar>>();
        var norm = Bounds([load], flows, leastFlows)[0];
        return new BalancingFlow(nodes, Finest.Laplacian.Cut, [.. flows], norm);
    });

    private double[][] OnOwnNodes(double[][] loads) => InGroups(loads, alone: load =>
    {
        var x = Vectors.Unset(nodes.Count);
        if (Finest.Count == nodes.Count)
        {
            Finest.Cycle<Scalar>(new(x), new(load));
            return x;
        }
        using Entries<Scalar> padded = Packed<Scalar>([load]), withHubs = Finest.Spares.Borrow<Scalar>();
        Finest.Cycle(withHubs, padded);
        withHubs.Values[..x.Length].CopyTo(x);
        return x;
    }, together: group =>
    {
        using var packed = Packed<Octet>(group);
        using var x = Finest.Spares.Borrow<Octet>();
        Finest.Cycle(x, packed);
        var results = Array.ConvertAll(group, _ => Vectors.Unset(nodes.Count));
        InShortRuns(run =>
        {
            for (var lane = 0; lane < results.Length; lane++)
                Rows(x, run).Get(lane, results[lane].AsSpan(run));
        });
        return results;
    });

    private static TResult[] InGroups<TResult>(
        double[][] loads, Func<double[], TResult> alone, Func<double[][], TResult[]> together) =>
        [.. loads.Chunk(Lanes).SelectMany(group => group.Length < FewestInLanes ? group.Select(alone) : together(group))];

    private static Panel Rows<T>(Entries<T> entries, Range run)
        where T : unmanaged => new(MemoryMarshal.Cast<T, double>(entries.Span[run]), Entries<T>.Width);

    // The lanes of so few entries stay in the fastest cache while they are taken one by one.
    private void InShortRuns(Action<Range> work) => nodes.For(run =>
    {
        const int length = 256;
        for (var start = run.Start.Value; start < run.End.Value; start += length)
            work(start..Math.Min(start + length, run.End.Value));
    });

    private Entries<T> Packed<T>(double[][] loads)
        where T : unmanaged
    {
        var packed = Finest.Spares.Borrow<T>();
        packed.Span[nodes.Count..Finest.Count].Clear();
        InShortRuns(run =>
        {
            if (loads.Length < Entries<T>.Width)
                packed.Span[run].Clear();
            for (var lane = 0; lane < loads.Length; lane++)
                Rows(packed, run).Set(lane, loads[lane].AsSpan(run));
        });
        return packed;
    }

    // What a flow leaves at a node could go to the ground along any path. That is charged, unless another flow is far cheaper.
    private double[] Bounds<T>(double[][] loads, List<Flow<T>>? kept, int leastFlows = 1)
        where T : unmanaged, IEntry<T>
    {
        using var left = Packed<T>(loads);
        var bounds = new double[loads.Length];
        var isFinal = new bool[loads.Length];
        for (var flows = 1; isFinal.Contains(false); flows++)
        {
            var flow = new Flow<T>(Finest, left);
            kept?.Add(flow);
            using var unwanted = kept is null ? flow : null;
            var energies = MemoryMarshal.Cast<T, double>([flow.Energy]);
            for (var lane = 0; lane < loads.Length; lane++)
            {
                if (isFinal[lane])
                    continue;
                bounds[lane] += Math.Sqrt(Ranks.Sum(energies[lane]));
                var atHubs = Rows(left, nodes.Count..Finest.Count).SumOfSizes(lane);
                var charge = rootOfResistance * Ranks.Sum(nodes.OwnSum(run => Rows(left, run).SumOfSizes(lane)) + atHubs);
                isFinal[lane] = flows == MostFlows || (flows >= leastFlows && !(charge > SmallCharge * bounds[lane]));
                bounds[lane] += isFinal[lane] ? charge : 0;
            }
        }
        return bounds;
    }
}
