using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>∫cuw for multilinear u and w. L has it by the trapezoidal rule.</summary>
internal sealed record DgReaction : Term
{
    /// <param name="lumped">The term by that rule.</param>
    public DgReaction(Term lumped)
        : base(lumped)
    {
    }

    // That rule overstates a mass matrix at most threefold along each axis.
    public override double Coercivity => Math.Pow(3, -Layout.Coarse.Grid.Dimension);

    // p is constant on each region, so that M·p is the weights times p.
    public override double AddResidual(double[] y, double[] u, double[] outflows)
    {
        Layout.ForLines(lines => OnLines(lines, u, y));
        double flow = 0, work = 0;
        for (var n = 0; n < Ground.Length; n++)
        {
            var (node, weight) = Ground[n];
            y[node] -= weight * Pressure(n);
            flow += weight * (u[node] - Pressure(n));
            work += weight * (u[node] - Pressure(n)) * Pressure(n);
        }

        outflows[(int)Row] += flow;
        return work;
    }

    public override double Energy(double[] v) => Layout.ForLines(lines => OnLines(lines, v, addTo: []));

    public override StencilTerm[] On(Block block) =>
        [new(Q1.Mass(block.Integrals(Density.AsSpan())), Factor: 1, block.Unknowns.Low, block.Unknowns.Low)];

    // Adds Mv on some lines of cells to a vector, unless that is empty, and returns vᵀMv.
    // A cell is two faces across x, with the line mass [2 1; 1 2]/6 between them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OnLines(Box lines, double[] v, double[] addTo)
    {
        var (grid, nodes, reaction) = (Layout.Coarse.Grid, Layout.Nodes, Density);
        var widths = grid.Widths(Axis.X);
        var planes = Layout.FirstPlanes(axis: 0);
        var (along, up) = (nodes.Lattice.X, grid.Dimension == 2 ? 0 : nodes.Lattice.Stride(2));
        Vector256<double> energy = default;
        foreach (var line in lines)
        {
            var (firstCell, firstPlace) = (grid.Shape.Number(line), nodes.Lattice.Number(Layout.FirstPlace(line)));
            var area = grid.Area(line, axis: 0);
            for (var x = 0; x < widths.Length; x++)
            {
                if (reaction[firstCell + x] == 0)
                    continue;
                var place = firstPlace + planes[x];
                var lower = new Corners(nodes[place], nodes[place + along], nodes[place + up], nodes[place + up + along]);
                var upper = new Corners(lower.A + 1, lower.B + 1, lower.C + 1, lower.D + 1);
                var (below, above) = (lower.Of(v), upper.Of(v));
                var weight = reaction[firstCell + x] * widths[x] * area / 6;
                var (onLower, onUpper) =
                    (weight * CellFace.Mass(2.0 * below + above), weight * CellFace.Mass(below + 2.0 * above));
                energy += onLower * below + onUpper * above;
                if (addTo.Length == 0)
                    continue;
                lower.Add(addTo, onLower);
                upper.Add(addTo, onUpper);
            }
        }

        return Vector256.Sum(energy);
    }
}
