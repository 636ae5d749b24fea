using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>∫cvw on the whole grid, for multilinear v and w.</summary>
internal static class ReactionMass
{
    /// <summary>Adds Mv to a vector, unless that is empty, and returns vᵀMv.</summary>
    public static double Apply(FineSystem fine, double[] v, double[] addTo) =>
        fine.Conditions.Reaction.IsEmpty ? 0 : fine.Layout.ForLines(lines => OnLines(fine, lines, v, addTo));

    // A cell is two faces across x, with the line mass [2 1; 1 2]/6 between them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double OnLines(FineSystem fine, Box lines, double[] v, double[] addTo)
    {
        var (grid, nodes, reaction) = (fine.Medium.Grid, fine.Nodes, fine.Conditions.Reaction);
        var widths = grid.Widths(Axis.X);
        var planes = fine.Layout.FirstPlanes(axis: 0);
        var (along, up) = (nodes.Lattice.X, grid.Dimension == 2 ? 0 : nodes.Lattice.Stride(2));
        Vector256<double> energy = default;
        foreach (var line in lines)
        {
            var (firstCell, firstPlace) = (grid.Shape.Number(line), nodes.Lattice.Number(fine.Layout.FirstPlace(line)));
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
