namespace CemFunctional.Numerics;

/// <summary>Aggregates by repeated pairing, after Napov and Notay.</summary>
/// <remarks>
/// A node's mass m is its diagonal, and a group's the sum of its nodes'. Two groups with the weight w between them make one of
/// the quality μ = m₁m₂/((m₁ + m₂)·w) + max(μ₁, μ₂). A small μ means that the smoother quickly evens out an error within the
/// group.
/// </remarks>
internal static class PairwiseAggregation
{
    // The worst μ allowed; and the share of its diagonal that a node's ground must have for the smoother alone to suffice. Both
    // are moved off the round values that even rock meets exactly, so that round-off decides nothing.
    private const double WorstQuality = 10.001, GroundedShare = 0.4999;

    // Partners within this share of each other count as equal, and the first wins. Even rock then coarsens evenly.
    private const double Equal = 1e-3;

    // Pairing goes on until the network has shrunk by the first factor, or after some passes by the second.
    private const double Shrink = 4, LateShrink = 2.2;
    private const int EarlyPasses = 2, MostPasses = 5;

    // Pairing has stalled if it keeps this share of the nodes.
    private const double Stalled = 0.75;

    private const int Free = -1, LeftOut = int.MaxValue;

    public static (Aggregates Aggregates, Network Coarse) Of(Level level)
    {
        var (fine, workers) = (level.Laplacian.Network, level.Workers);
        var (ground, inverseDiagonal) = (level.Ground, level.InverseDiagonal);
        var groups = Vectors.Unset<int>(fine.Count);

        // Each pass writes its groups' figures over those of the nodes that it has finished with.
        using Entries<Scalar> forMasses = level.Spares.Borrow<Scalar>(), forQualities = level.Spares.Borrow<Scalar>();
        var (inverseMasses, qualities) = (forMasses.Values, forQualities.Values);
        workers.For(fine.Tiles.Length, n =>
        {
            var (first, end) = (fine.Tiles[n].First, fine.Tiles[n].End);
            inverseDiagonal.AsSpan(first..end).CopyTo(inverseMasses.AsSpan(first));
            qualities.AsSpan(first..end).Clear();
            for (var node = first; node < end; node++)
                groups[node] = ground[node] * inverseDiagonal[node] >= GroundedShare ? LeftOut : Free;
        });
        var coarse = Contraction.Of(fine, groups, Pair(fine, groups, inverseMasses, qualities), workers);
        var pairs = new int[coarse.Count];
        for (var passes = 1; passes < MostPasses; passes++)
        {
            if (fine.Size >= (passes <= EarlyPasses ? Shrink : LateShrink) * coarse.Size)
                break;
            Array.Fill(pairs, Free, 0, coarse.Count);
            var count = Pair(coarse, pairs, inverseMasses, qualities);
            pairs.AsSpan(coarse.Count).Fill(LeftOut);
            coarse = Contraction.Of(coarse, pairs, count, workers);
            foreach (ref var group in groups.AsSpan())
                group = group == LeftOut ? LeftOut : pairs[group];
        }
        if (coarse.Count > Stalled * fine.Count)
        {
            var stars = StarAggregation.Of(level.Laplacian, inverseDiagonal, isLeftOut: node => groups[node] == LeftOut);
            return (stars, Contraction.Of(fine, stars.Groups, stars.Count, workers));
        }
        groups.AsSpan().Replace(LeftOut, coarse.Count);
        return (new(groups, coarse.Count), coarse);
    }

    // In order, each free node takes the free neighbour of least μ. Returns the number of groups.
    private static int Pair(Network network, int[] groups, Span<double> inverseMasses, Span<double> qualities)
    {
        var count = 0;
        foreach (var tile in network.Tiles)
        {
            var rows = tile.Rows;
            var columns = tile.Columns;
            var weights = tile.Weights;
            for (var node = tile.First; node < tile.End; node++)
            {
                if (groups[node] != Free)
                    continue;
                double inverseMass = inverseMasses[node], quality = qualities[node], best = WorstQuality;
                var partner = -1;
                for (int entry = rows[node - tile.First].All, end = rows[node - tile.First + 1].All; entry < end; entry++)
                {
                    var other = columns[entry];
                    if (groups[other] != Free)
                        continue;
                    var mu = 1 / ((inverseMass + inverseMasses[other]) * weights[entry])
                        + double.MaxNative(quality, qualities[other]);
                    if (mu < best * (other < partner ? 1 + Equal : 1 - Equal))
                        (partner, best) = (other, mu);
                }
                groups[node] = count;
                if (partner >= 0)
                {
                    groups[partner] = count;
                    inverseMass = inverseMass / (inverseMass + inverseMasses[partner]) * inverseMasses[partner];
                    quality = best;
                }
                inverseMasses[count] = inverseMass;
                qualities[count++] = quality;
            }
        }
        return count;
    }
}
