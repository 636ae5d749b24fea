namespace CemFunctional;

/// <summary>Flows through the outlets that balance the sources at every step.</summary>
/// <remarks>
/// The plain flow errs by r·z, where z solves the problem with unit pressure on that outlet alone. Once r vanishes on the default
/// offline space, that space's lift stands in for z. The lifts and that space hold the constant, so the flows then balance.
/// </remarks>
internal static class CorrectedFlows
{
    /// <summary>For a solution whose residual vanishes on a default or a glued basis.</summary>
    public static Func<Outlet, double> ByLifts(Solution solution, Field[] unitLifts) => outlet =>
    {
        // A side that only a velocity crosses has no lift.
        var number = Array.IndexOf(solution.Fine.Conditions.Outlets, outlet);
        return solution.PlainFlow(outlet) - (number < 0 ? 0 : unitLifts[number].Dot(solution.Residual));
    };

    /// <summary>Without a basis, z is made without a solve. Those of all outlets still sum to one.</summary>
    public static Func<Outlet, double> ByShares(Solution solution) => outlet =>
    {
        var (fine, datum) = (solution.Fine, solution.Snapshots.Datum);

        // On each region, z = share + slope·u. Under a drop, u gives z itself.
        var shares = Shares(fine, outlet);
        var slopes = new double[shares.Length];
        var isDrop = solution.Snapshots.PureDrop is not null;
        var other = isDrop ? (Outlet)((Side)outlet).Opposite() : outlet;
        for (var region = 0; isDrop && region < shares.Length; region++)
        {
            if (!fine.Regions.Touches(region, outlet) || !fine.Regions.Touches(region, other))
                continue;
            slopes[region] = 1 / (datum.PressureOn(outlet) - datum.PressureOn(other));
            shares[region] = (datum.On(region) - datum.PressureOn(other)) * slopes[region];
        }

        double Tested(Range run)
        {
            var (regions, u, residual) = (fine.Regions, solution.Values, solution.ResidualValues);
            var sum = 0.0;
            for (int node = run.Start.Value, end = run.End.Value; node < end; node++)
                sum += residual[node] * (shares[regions[node]] + slopes[regions[node]] * u[node]);
            return sum;
        }

        return solution.PlainFlow(outlet)
            - Workers.Shielded(() => fine.Nodes.Sum(Tested) + (isDrop ? 0 : TestedWithJacobiStep(solution, outlet, shares)));
    };

    /// <summary>For a solution in any other basis, which is first corrected in the default space.</summary>
    public static Func<Outlet, double> InDefaultSpace(Solution solution, Memo<GalerkinSpace> defaultSpace)
    {
        var flows = new Memo<Func<Outlet, double>>(() =>
        {
            var space = defaultSpace.Value;
            var span = space.Span;
            Solution Corrected(Solution last) =>
                last.Improved(span.Combination(span.Correction(span.Tested(last.Residual)).Coefficients));
            return ByLifts(Corrected(Corrected(solution)), space.Basis.UnitLifts);
        });
        return outlet => flows.Value(outlet);
    }

    // An outlet's share of each region's conductance to the ground.
    private static double[] Shares(FineSystem fine, Outlet outlet)
    {
        var (own, all) = (new double[fine.Regions.Count], new double[fine.Regions.Count]);
        foreach (var term in fine.GroundTerms)
        {
            own[fine.Regions[term.Node]] += term.Outlet == outlet ? term.Weight : 0;
            all[fine.Regions[term.Node]] += term.Weight;
        }

        (own, all) = (fine.Regions.Sum(own), fine.Regions.Sum(all));
        for (var region = 0; region < own.Length; region++)
            own[region] = all[region] > 0 ? own[region] / all[region] : 0;
        return own;
    }

    // One Jacobi step from the shares brings z near its true values beside the outlets, where those of r are largest.
    private static double TestedWithJacobiStep(Solution solution, Outlet outlet, double[] shares)
    {
        var (fine, sum) = (solution.Fine, 0.0);
        var inverse = fine.InverseDiagonal;
        var relaxed = fine.Nodes.FromOwners(node => inverse[node] * solution.ResidualValues[node]);
        foreach (var (node, own, weight) in fine.GroundTerms)
            sum += weight * ((own == outlet ? 1 : 0) - shares[fine.Regions[node]]) * relaxed(node);
        return fine.Ranks.Sum(sum);
    }
}
