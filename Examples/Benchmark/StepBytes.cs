using System.Runtime.CompilerServices;
using CemFunctional;
using CemFunctional.Numerics;

namespace Benchmark;

/// <summary>The bytes that each part of a sweep's step must move, with no source and no sealed region.</summary>
/// <remarks>
/// A pass counts each array once for reading it and once for writing it, whether or not a cache holds it. The terms on the sides
/// of the box are left out.
/// </remarks>
internal sealed class StepBytes(FineSystem fine)
{
    public double Cycle => CycleFrom(fine.Multigrid.Finest);

    /// <summary>β from z and two residuals; p = z + βp′, with r·p; and a(p,p).</summary>
    public double Direction => (3 + 4 + 1) * Vector(fine.Multigrid.Finest) + Matrix;

    /// <summary>u − αp; its residual; and u·r, for its energy.</summary>
    public double Update => (3 + 2 + 2) * Vector(fine.Multigrid.Finest) + Matrix;

    // The dg matrix is applied from κ, and axes may share one array of it.
    private double Matrix => fine.Terms.Diffusion is DgDiffusion
        ? fine.Medium.Grid.Axes.Select(fine.Medium.Permeability).Distinct().Sum(values => (double)sizeof(double) * values.Length)
        : Edges(fine.Multigrid.Finest);

    private static double CycleFrom(Level level)
    {
        if (level.Coarser is not { } coarser)
            return (level.Count + 2) * Vector(level);

        // Both read the load and the diagonal. The first writes x and the residual; the second updates x and writes its sums.
        var smoothing = 2 * Edges(level) + (4 + 5) * Vector(level);
        var restriction = Vector(level) + Indices(level) + Indices(coarser) + Vector(coarser);
        var prolongation = Vector(coarser) + Indices(level) + 2 * Vector(level);
        var visit = CycleFrom(coarser);

        // A second visit applies L and the ground to the first one's x, and then corrects x.
        var secondVisit = level.VisitsTwice ? Edges(coarser) + (3 + 3) * Vector(coarser) + visit : 0;
        return smoothing + restriction + visit + secondVisit + prolongation;
    }

    private static double Vector(Level level) => (double)sizeof(double) * level.Count;

    private static double Indices(Level level) => (double)sizeof(int) * level.Count;

    private static double Edges(Level level) => level.Laplacian.Network.Tiles.Select((tile, number) =>
        (double)Unsafe.SizeOf<RowEnds>() * tile.Rows.Length
        + (double)(sizeof(int) + sizeof(double)) * tile.Rows[^1].All
        + (double)Unsafe.SizeOf<WeightedEdge>() * level.Laplacian.Crossing(number).Length).Sum();
}
