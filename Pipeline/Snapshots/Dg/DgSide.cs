using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>A side that has a pressure or a Robin condition. Each face of an active cell on it has four ground edges.</summary>
/// <remarks>A Robin face has the leakance for its penalty, and no flux terms.</remarks>
internal sealed record DgSide : Term
{
    private readonly GridIndex[] cells;
    private readonly CellFace[] faces;

    // On a Robin side, h·area for each of this rank's cells on it.
    private readonly double[] conductances;

    public DgSide(DgDiffusion diffusion, SideSamples samples, Side side)
        : base(diffusion.Layout, "boundary", (BudgetRow)side)
    {
        IsGrounded = true;
        IsDirichlet = samples.Kind == SideKind.Pressure;
        conductances = IsDirichlet ? [] : Array.ConvertAll(samples.Cells.ToArray(), samples.Conductance);
        List<GridIndex> found = [];
        List<CellFace> made = [];
        List<GroundEdge> ground = [];
        foreach (var block in side.LayerOf(Layout.Coarse.Whole.Box))
        {
            var sigma = diffusion.Sigma(block, beyond: null, side);
            foreach (var cell in samples.Cells.Meet(Layout.Coarse.Cells(block)))
            {
                var penalty = IsDirichlet ? sigma * samples.Area(cell) : conductances[samples.Cells.Number(cell)];
                if (penalty == 0 || !samples.IsActive(cell))
                    continue;
                found.Add(cell);
                var half = HalfFace.Of(diffusion.Medium, Layout, cell, side, IsDirichlet ? samples.Area(cell) : 0);
                made.Add(new(half, default, penalty));

                // The trapezoidal rule gives each corner a quarter of the penalty.
                for (var corner = 0; corner < 4; corner++)
                    ground.Add(new(half.Trace[corner], penalty / 4));
            }
        }

        (cells, faces, Ground) = ([.. found], [.. made], [.. ground]);
        Pressures = samples.Level is { } level ? [.. Enumerable.Repeat(level, Ground.Length)] : Varying(samples);
    }

    private Side Side => (Side)Row;

    private Subdomains Subdomains => Layout.Coarse.Grid.Subdomains;

    /// <summary>∫qw over a side with an inflow q, for each node's shape function w.</summary>
    public static Term WithInflow(DgDiffusion diffusion, SideSamples samples, Side side)
    {
        var inflows = new List<Inflow>();
        foreach (var cell in Array.FindAll(samples.Cells.ToArray(), samples.IsActive))
        {
            var rates = samples.Area(cell) * CellFace.Mass(AtCorners(samples, cell));
            var nodes = HalfFace.Of(diffusion.Medium, diffusion.Layout, cell, side, area: 0).Trace;
            for (var corner = 0; corner < 4; corner++)
                inflows.Add(new(nodes[corner], rates[corner]));
        }

        return new(diffusion.Layout, "boundary", (BudgetRow)side) { Inflows = [.. inflows] };
    }

    public override double Energy(double[] v) => CellFace.Energy(faces, v, isCut: false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double AddResidual(double[] y, double[] u, double[] outflows)
    {
        double flow = 0, work = 0;
        for (var n = 0; n < faces.Length; n++)
        {
            ref var face = ref faces[n];
            var given = Pressures.Length == 0 ? default : Vector256.Create(Pressures, 4 * n);
            var jump = CellFace.Mass(face.Own.Trace.Of(u) - given);
            var flux = face.Penalty * jump - CellFace.Mass(face.Own.Flux(u));
            face.Own.Trace.Add(y, flux);
            face.Own.AddSymmetryTerm(y, jump);
            flow += Vector256.Sum(flux);
            work += Vector256.Sum(flux * given);
        }

        outflows[(int)Row] += flow;
        return work;
    }

    /// <summary>
    /// The balanced flow out through each face. The faces at a node share its flow by their cells' conductance.
    /// </summary>
    /// <remarks>The penalty is the same in all rock, and would send a channel's flow through the tight cells beside it.</remarks>
    public IEnumerable<(GridIndex Cell, double Outflow)> Outflows(double[] u, BalancingFlow balancing)
    {
        static double Share(CellFace face) => face.Own.Weight + 1e-20 * face.Penalty;
        var atNodes = new Dictionary<int, (double Flow, double Shares)>();
        foreach (var (n, face) in faces.Index())
        {
            var jump = face.Own.Trace.Of(u) - Vector256.Create(Pressures, 4 * n);
            var flux = CellFace.Mass(face.Penalty * jump - face.Own.Flux(u));
            for (var corner = 0; corner < 4; corner++)
            {
                var (node, weight) = Ground[4 * n + corner];
                var (flow, shares) = atNodes.GetValueOrDefault(node);
                atNodes[node] = (flow + flux[corner] - weight * balancing.DropToGround(node), shares + Share(face));
            }
        }

        return cells.Select((cell, n) => (cell, Ground[(4 * n)..(4 * n + 4)]
            .Sum(edge => Share(faces[n]) / atNodes[edge.Node].Shares * atNodes[edge.Node].Flow)));
    }

    // ∫hvw.
    public override StencilTerm[] On(Block block)
    {
        var (layer, face, own) = (Layout.Coarse.Grid.Layer(Side), Side.LayerOf(block.Unknowns), Side.LayerOf(block.Cells));
        if (IsDirichlet || !layer.Overlaps(block.Cells))
            return [];
        var integrals = new double[face.Count];
        foreach (var cell in own)
            integrals[face.Shape.Number(cell.Minus(own.Low))] = conductances[layer.Number(cell)];
        return [new(Q1.Mass(new(face.Shape, integrals)), Factor: 1, face.Low, face.Low)];
    }

    // A node takes the mean of what its faces give it. Were p to jump between faces, no u could follow it, and the penalty on
    // the difference would swell the energy that errors are measured by.
    private double[] Varying(SideSamples samples)
    {
        var width = samples.Cells.Shape[samples.Along] + 1;
        var means = new Mean[width * (samples.Cells.Shape[samples.Up] + 1)];
        int Place(GridIndex cell, int corner) => cell[samples.Along] + corner % 2 + width * (cell[samples.Up] + corner / 2);
        foreach (var cell in cells)
        {
            var values = AtCorners(samples, cell);
            for (var corner = 0; corner < 4; corner++)
                means[Place(cell, corner)] = Mean.Joined(means[Place(cell, corner)], new(values[corner], 1));
        }

        var corners = Subdomains.Mapped(Subdomains.Shape.Shifted(1).With(Side.Normal(), 1), CornersOnSide);
        means = corners.Moved(means, corners, Mean.Joined);
        return [.. Enumerable.Range(0, Ground.Length).Select(edge => means[Place(cells[edge / 4], edge % 4)].Value)];
    }

    // The corner values of the bilinear function through a face's Gauss points, which has the same integrals by that rule.
    private static Vector256<double> AtCorners(SideSamples samples, GridIndex cell)
    {
        var beyond = (Math.Sqrt(3) - 1) / 2;
        var v = Vector256.Create(samples.AtGaussPoints(cell));
        v += beyond * (v - Vector256.Shuffle(v, Vector256.Create(1L, 0, 3, 2)));
        return v + beyond * (v - Vector256.Shuffle(v, Vector256.Create(2L, 3, 0, 1)));
    }

    private Box CornersOnSide(Box box) => box.Overlaps(Side.LayerOf(Box.Of(Subdomains.Shape)))
        ? new Box(box.Low, box.High.Shifted(1)).Between(Side.Normal(), 0, 1)
        : default;

    private readonly record struct Mean(double Value, int Count)
    {
        public static Mean Joined(Mean first, Mean second) => first.Count == 0
            ? second
            : new(first.Value + (second.Value - first.Value) * second.Count / (first.Count + second.Count),
                first.Count + second.Count);
    }
}
