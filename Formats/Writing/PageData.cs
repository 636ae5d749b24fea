using System.Text.Json.Nodes;

namespace CemFunctional.Formats;

/// <summary>The parts of the data that both pages share.</summary>
internal static class PageData
{
    /// <summary>The most samples in a picture: enough for 1024² cells, or for all of SPE10.</summary>
    internal const int MaxSamples = 1_150_000;

    // No screen shows more edges than this along an axis, so the page interpolates between these.
    private const int MaxEdges = 2048;

    /// <summary>JSON has no NaN or infinity, so they are left out like a value that is not known.</summary>
    internal static JsonNode? Number(double? value) => value is { } known && double.IsFinite(known) ? known : null;

    internal static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> json) => new([.. items.Select(json)]);

    internal static PackedPicture Permeability(Medium medium, int room, GridIndex? stride = null)
    {
        var kappa = medium.Masked(medium.Permeability(Axis.X), "permeability");
        var picture = Picture.Logarithmic(medium.Grid.Shape, kappa, decades: 30);
        return PackedPicture.Within(picture.SampledAt(stride ?? picture.Stride).Within(MaxSamples), room);
    }

    /// <summary>1 in the cells that have links.</summary>
    internal static Picture Linked(Medium medium) =>
        Picture.Counts(medium.Grid.Shape, [.. medium.LinkCounts().Select(Math.Sign)]).Within(MaxSamples);

    /// <summary>The counts at each coarse node after one more function at each of some nodes.</summary>
    internal static ImmutableArray<int> Tally(ImmutableArray<int> counts, IEnumerable<int> nodes)
    {
        var sums = counts.ToBuilder();
        foreach (var node in nodes)
        {
            CemException.Require((uint)node < sums.Count, "nodes",
                $"There is no coarse node {node}. Give numbers from 0 to {sums.Count - 1}.");
            sums[node]++;
        }
        return sums.ToImmutable();
    }

    /// <summary>The box, its permeability, and the edges of its cells, its blocks and the tiles around its nodes.</summary>
    internal static JsonObject Domain(Medium medium, CoarseGrid coarse, PackedPicture permeability)
    {
        var grid = coarse.Grid;
        return new()
        {
            ["size"] = List(grid.Size, extent => extent),
            ["isotropic"] = medium.IsIsotropic(),
            ["permeability"] = permeability.ToJson(),
            ["cells"] = Rulers(grid),
            ["blocks"] = List(grid.Axes, axis => Ruler(Planes(axis))),
            ["nodes"] = List(grid.Axes, axis => Ruler(Tiles(Planes(axis)))),
        };

        ImmutableArray<double> Planes(Axis axis) => [.. coarse.Cuts(axis).Select(cut => grid.Edges(axis)[cut])];
    }

    /// <summary>The edges of a grid's cells along each axis.</summary>
    internal static JsonArray Rulers(Grid grid) => List(grid.Axes, axis => Ruler(grid.Edges(axis)));

    private static ImmutableArray<double> Tiles(ImmutableArray<double> planes) =>
        [0, .. planes.Zip(planes.Skip(1), (one, next) => (one + next) / 2), planes[^1]];

    // Edges as fractions of the extent.
    private static JsonObject Ruler(ImmutableArray<double> edges)
    {
        var count = edges.Length - 1;
        var every = (count + MaxEdges - 1) / MaxEdges;
        var kept = Enumerable.Range(0, (count + every - 1) / every + 1).Select(knot => edges[Math.Min(knot * every, count)]);
        return new() { ["count"] = count, ["every"] = every, ["edges"] = List(kept, edge => Math.Round(edge / edges[^1], 12)) };
    }
}
