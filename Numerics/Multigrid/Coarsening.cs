namespace CemFunctional.Numerics;

/// <summary>The aggregates of every level, and the network whose weights they were chosen for.</summary>
internal sealed record Coarsening(Laplacian ChosenFor, Aggregates[] Levels)
{
    // An aggregate's quality μ worsens by at most the spread of the factors by which the weights have changed.
    private const double WidestSpread = 4;

    /// <summary>Whether a network has the same edges, with weights that have all changed by about the same factor.</summary>
    public bool Serves(Laplacian other)
    {
        var (tiles, ranks) = (ChosenFor.Network.Tiles, other.Ranks);
        var hasSameEdges = tiles.Length == other.Network.Tiles.Length
            && tiles.Zip(other.Network.Tiles).All(pair => pair.First.Columns.AsSpan().SequenceEqual(pair.Second.Columns))
            && ChosenFor.Cut.Nodes.AsSpan().SequenceEqual(other.Cut.Nodes);
        if (!ranks.All(hasSameEdges))
            return false;
        var factors = other.Workers.Map(tiles.Length, n => Factors(tiles[n].Weights, other.Network.Tiles[n].Weights))
            .Append(Factors(ChosenFor.Cut.Weights, other.Cut.Weights)).ToArray();
        return ranks.Max(factors.Max(range => range.Greatest)) <= WidestSpread * ranks.Min(factors.Min(range => range.Least));
    }

    private static (double Least, double Greatest) Factors(double[] before, double[] after)
    {
        double least = double.PositiveInfinity, greatest = 0;
        for (var n = 0; n < before.Length; n++)
        {
            if (before[n] == 0)
                continue;
            least = double.MinNative(least, after[n] / before[n]);
            greatest = double.MaxNative(greatest, after[n] / before[n]);
        }
        return (least, greatest);
    }
}
