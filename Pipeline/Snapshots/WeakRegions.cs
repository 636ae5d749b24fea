namespace CemFunctional;

/// <summary>
/// The regions whose ground terms are so weak beside their other terms that round-off would lose their level of pressure, as in a
/// closed box with a very long time step.
/// </summary>
/// <remarks>
/// The level needs no solve: Σ weight·(u − p) equals the sum of the load. It becomes the region's datum. What is left has the
/// weighted mean zero, and is solved for as in a sealed region.
/// </remarks>
internal sealed class WeakRegions(FineSystem fine, ConnectedRegions regions, double[] weakGround)
{
    // Ten times the share at which a patch floats, so that a whole region that floats in a factor is always weak.
    private const double WeakShare = 10 * Leak.Negligible;

    /// <summary>Null if there are none.</summary>
    public static WeakRegions? Of(FineSystem fine, ConnectedRegions regions)
    {
        var dirichlet = Array.FindAll(fine.Conditions.Outlets, fine.Conditions.IsDirichlet);
        bool MayBeWeak(int region) =>
            !regions.IsSealed(region) && !Array.Exists(dirichlet, side => regions.Touches(region, side));
        if (dirichlet.Length == fine.Conditions.Outlets.Length || !regions.Any(MayBeWeak))
            return null;
        var ground = fine.Ground();
        var inverse = fine.Laplacian.InverseDiagonal(ground);
        var leaks = new Leak[regions.Count];
        for (var node = 0; node < ground.Length; node++)
            leaks[regions[node]] += new Leak(ground[node], 1 / inverse[node]);
        regions.Combine(leaks, (one, other) => one + other);
        double[] weak = [.. leaks.Select((leak, n) => MayBeWeak(n) && leak.Ground <= WeakShare * leak.Trace ? leak.Ground : 0)];
        return fine.Ranks.All(Vectors.AreZero(weak)) ? null : new(fine, regions, weak);
    }

    /// <summary>Moves each weak region's datum to the level at which its outflow is its load. The load may be empty.</summary>
    public void Level(double[] data, BoundaryData given, double[] load)
    {
        var excess = new double[data.Length];
        foreach (var (n, (node, _, weight)) in fine.GroundTerms.Index())
            excess[regions[node]] += weight * (given.Pressures[n] - data[regions[node]]);
        for (var node = 0; node < load.Length; node++)
            excess[regions[node]] += load[node];
        Vectors.AddMultiple(data, 1, OverGround(excess));
    }

    /// <summary>Shifts each weak region to the weighted mean zero, in a vector that the caller owns.</summary>
    public void Centre(double[] u)
    {
        var sums = new double[regions.Count];
        foreach (var (node, _, weight) in fine.GroundTerms)
            sums[regions[node]] += weight * u[node];
        var means = OverGround(sums);
        for (var node = 0; node < u.Length; node++)
            u[node] -= means[regions[node]];
    }

    private double[] OverGround(double[] byPiece) =>
        [.. regions.Sum(byPiece).Zip(weakGround, (sum, ground) => ground > 0 ? sum / ground : 0)];
}
