using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>
/// The faces of the active cells on a side that has a pressure or a Robin condition. Each has four ground terms.
/// </summary>
/// <remarks>A Robin face has the leakance for its penalty, and no flux terms.</remarks>
internal sealed class SideFaces
{
    private readonly Subdomains subdomains;
    private readonly GridIndex[] cells;
    private readonly CellFace[] faces;

    public SideFaces(FineSystem fine, Side side, double gamma)
    {
        Side = side;
        var (medium, coarse) = (fine.Medium, fine.Layout.Coarse);
        var (layer, robin) = (medium.Grid.Layer(side), fine.Conditions.Robin(side));
        var (axis, widths) = (side.Normal(), medium.Grid.Widths((Axis)side.Normal()));
        subdomains = medium.Grid.Subdomains;
        List<GridIndex> found = [];
        List<CellFace> made = [];
        foreach (var block in side.LayerOf(coarse.Whole.Box))
        {
            // Ranks share their one block.
            var largest = fine.Ranks.Max(FaceIntegrals.LargestPermeability(medium, coarse.Cells(block), axis));
            foreach (var cell in layer.Meet(coarse.Cells(block)))
            {
                var sigma = FaceIntegrals.Sigma(gamma, largest, widths[cell[axis]], medium.Grid.Dimension);
                var area = medium.Grid.Area(cell, axis);
                var penalty = robin is [] ? sigma * area : robin[layer.Number(cell)];
                if (penalty == 0 || !medium.IsActive(medium.Grid.Shape.Number(cell)))
                    continue;
                found.Add(cell);
                made.Add(new(HalfFace.Of(medium, fine.Layout, cell, side, robin is [] ? area : 0), default, penalty));
            }
        }

        (cells, faces) = ([.. found], [.. made]);
    }

    public Side Side { get; }

    public int TermCount => 4 * faces.Length;

    /// <summary>∫qw over a side with an inflow q, for each node's shape function w.</summary>
    public static void AddInflows(List<Inflow> inflows, FineSystem fine, SideSamples samples, Side side)
    {
        foreach (var cell in samples.Cells)
        {
            if (!samples.IsActive(cell))
                continue;
            var rates = samples.Area(cell) * CellFace.Mass(AtCorners(samples, cell));
            var nodes = HalfFace.Of(fine.Medium, fine.Layout, cell, side, area: 0).Trace;
            for (var corner = 0; corner < 4; corner++)
                inflows.Add(new(nodes[corner], rates[corner]));
        }
    }

    /// <summary>The trapezoidal rule gives each corner a quarter of the penalty.</summary>
    public void AddTerms(List<GroundTerm> terms)
    {
        foreach (var (own, _, penalty) in faces)
        {
            for (var corner = 0; corner < 4; corner++)
                terms.Add(new(own.Trace[corner], (Outlet)Side, penalty / 4));
        }
    }

    /// <summary>Writes the pressure of each term.</summary>
    /// <remarks>
    /// A node takes the mean of what its faces give it. Were p to jump between faces, no u could follow it, and the penalty on
    /// the difference would swell the energy that errors are measured by.
    /// </remarks>
    public void WritePressures(SideSamples samples, Span<double> pressures)
    {
        if (samples.Level is { } level)
        {
            pressures.Fill(level);
            return;
        }

        var width = samples.Cells.Shape[samples.Along] + 1;
        var means = new Mean[width * (samples.Cells.Shape[samples.Up] + 1)];
        int Place(GridIndex cell, int corner) => cell[samples.Along] + corner % 2 + width * (cell[samples.Up] + corner / 2);
        foreach (var cell in cells)
        {
            var values = AtCorners(samples, cell);
            for (var corner = 0; corner < 4; corner++)
                means[Place(cell, corner)] = Mean.Joined(means[Place(cell, corner)], new(values[corner], 1));
        }

        var corners = subdomains.Mapped(subdomains.Shape.Shifted(1).With(Side.Normal(), 1), CornersOnSide);
        means = corners.Moved(means, corners, Mean.Joined);
        for (var term = 0; term < pressures.Length; term++)
            pressures[term] = means[Place(cells[term / 4], term % 4)].Value;
    }

    public double Energy(double[] v) => CellFace.Energy(faces, v, isCut: false);

    /// <summary>Adds its terms to a residual. The pressures may be empty, for zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Outflow Add(Span<double> y, double[] u, ReadOnlySpan<double> pressures)
    {
        double flow = 0, work = 0;
        for (var n = 0; n < faces.Length; n++)
        {
            ref var face = ref faces[n];
            var given = pressures.IsEmpty ? default : Vector256.Create(pressures[(4 * n)..]);
            var jump = CellFace.Mass(face.Own.Trace.Of(u) - given);
            var flux = face.Penalty * jump - CellFace.Mass(face.Own.Flux(u));
            face.Own.Trace.Add(y, flux);
            face.Own.AddSymmetryTerm(y, jump);
            flow += Vector256.Sum(flux);
            work += Vector256.Sum(flux * given);
        }

        return new(flow, work);
    }

    // The corner values of the bilinear function through a face's Gauss points, which has the same integrals by that rule.
    private static Vector256<double> AtCorners(SideSamples samples, GridIndex cell)
    {
        var beyond = (Math.Sqrt(3) - 1) / 2;
        var v = Vector256.Create(samples.AtGaussPoints(cell));
        v += beyond * (v - Vector256.Shuffle(v, Vector256.Create(1L, 0, 3, 2)));
        return v + beyond * (v - Vector256.Shuffle(v, Vector256.Create(2L, 3, 0, 1)));
    }

    private Box CornersOnSide(Box box) => box.Overlaps(Side.LayerOf(Box.Of(subdomains.Shape)))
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
