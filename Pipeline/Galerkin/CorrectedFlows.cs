namespace CemFunctional;

/// <summary>Flows through the sides that balance the sources at every step.</summary>
/// <remarks>
/// The plain flow errs by r·z, where z solves the problem with unit pressure on that side alone. Once r vanishes on the default
/// offline space, that space's lift stands in for z. The lifts and that space hold the constant, so the flows then balance.
/// </remarks>
internal static class CorrectedFlows
{
    /// <summary>For a solution whose residual vanishes on a default or a glued basis.</summary>
    public static Func<Side, double> ByLifts(Solution solution, Field[] unitLifts) => side =>
    {
        var lift = unitLifts[solution.Snapshots.Problem.PressureSides.IndexOf(side)];
        return solution.PlainFlow(side) - lift.Dot(solution.Residual);
    };

    /// <summary>
    /// Without a basis, z is an equal share for each side that a region touches; but under a drop, u gives z itself.
    /// </summary>
    public static Func<Side, double> ByShares(Solution solution) => side =>
    {
        var (fine, datum) = (solution.Fine, solution.Snapshots.Datum);
        var sides = solution.Snapshots.Problem.PressureSides;
        var (own, opposite) = (datum.PressureOn(side), datum.PressureOn(side.Opposite()));
        var isDrop = sides.Length == 2 && sides.Contains(side.Opposite()) && own != opposite && !solution.Snapshots.HasSource;

        // On each region, z = share + slope·u.
        var shares = new double[fine.Regions.Count];
        var slopes = new double[shares.Length];
        for (var region = 0; region < shares.Length; region++)
        {
            if (!fine.Regions.Touches(region, side))
                continue;
            var sharers = fine.Regions.SidesTouched(region);
            slopes[region] = isDrop && sharers == 2 ? 1 / (own - opposite) : 0;
            shares[region] = isDrop && sharers == 2 ? (datum.On(region) - opposite) / (own - opposite) : 1.0 / sharers;
        }

        double Tested(Range run)
        {
            var (regions, u, residual) = (fine.Regions, solution.Values, solution.ResidualValues);
            var sum = 0.0;
            for (int node = run.Start.Value, end = run.End.Value; node < end; node++)
                sum += residual[node] * (shares[regions[node]] + slopes[regions[node]] * u[node]);
            return sum;
        }

        return solution.PlainFlow(side) - Workers.Shielded(() => fine.Nodes.Sum(Tested));
    };

    /// <summary>For a solution in any other basis, which is first corrected in the default space.</summary>
    public static Func<Side, double> InDefaultSpace(Solution solution, Memo<GalerkinSpace> defaultSpace)
    {
        var flows = new Memo<Func<Side, double>>(() =>
        {
            var space = defaultSpace.Value;
            var corrected = solution.Improved(space.Riesz(solution.Residual));
            var refined = corrected.Improved(space.Riesz(corrected.Residual));
            return ByLifts(refined, space.Basis.UnitLifts);
        });
        return side => flows.Value(side);
    }
}
