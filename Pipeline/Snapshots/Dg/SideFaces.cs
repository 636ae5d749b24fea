using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>
/// The faces of the active cells on a side that has a pressure or a Robin condition. Each has four ground terms.
/// </summary>
/// <remarks>A Robin face has the leakance for its penalty, and no flux terms.</remarks>
internal sealed class SideFaces
{
    private readonly GridIndex[] cells;
    private readonly CellFace[] faces;

    public SideFaces(FineSystem fine, Side side, double gamma)
    {
        Side = side;
        var (medium, coarse) = (fine.Medium, fine.Layout.Coarse);
        var (layer, robin) = (side.LayerOf(Box.Of(medium.Grid.Shape)), fine.Conditions.Robin(side));
        List<GridIndex> found = [];
        List<CellFace> made = [];
        foreach (var block in side.LayerOf(coarse.Whole.Box))
        {
            var sigma = FaceIntegrals.Sigma(medium, coarse.Cells(block), other: null, side, gamma);
            foreach (var cell in side.LayerOf(coarse.Cells(block)))
            {
                var area = medium.Grid.Area(cell, side.Normal());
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
        var means = new double[width * (samples.Cells.Shape[samples.Up] + 1)];
        var counts = new int[means.Length];
        int Place(GridIndex cell, int corner) => cell[samples.Along] + corner % 2 + width * (cell[samples.Up] + corner / 2);
        foreach (var cell in cells)
        {
            var values = AtCorners(samples, cell);
            for (var corner = 0; corner < 4; corner++)
            {
                var place = Place(cell, corner);
                counts[place]++;
                means[place] += (values[corner] - means[place]) / counts[place];
            }
        }

        for (var term = 0; term < pressures.Length; term++)
            pressures[term] = means[Place(cells[term / 4], term % 4)];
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
}
