namespace CemFunctional;

/// <summary>Flows through the sides that balance the sources at every step.</summary>
/// <remarks>
/// The plain flow errs by r·z, where z solves the problem with unit pressure on that side alone. Once r vanishes on the default
/// offline space, that space's lift stands in for z. The lifts and that space hold the constant, so the flows then balance.
/// </remarks>
internal static class CorrectedFlows
{
    /// <summary>For a solution whose residual vanishes on a default or a glued basis.</summary>
    public static Func<Side, double> Of(Solution solution, Field[] unitLifts) => side =>
    {
        var lift = unitLifts[solution.Snapshots.Problem.PressureSides.IndexOf(side)];
        return solution.PlainFlow(side) - lift.Dot(solution.Residual);
    };

    /// <summary>For any other, which is first corrected in the default space.</summary>
    public static Func<Side, double> Of(Solution solution, Memo<GalerkinSpace> defaultSpace)
    {
        var flows = new Memo<Func<Side, double>>(() =>
        {
            var space = defaultSpace.Value;
            var corrected = solution.Improved(space.Riesz(solution.Residual));
            var refined = corrected.Improved(space.Riesz(corrected.Residual));
            return Of(refined, space.Basis.UnitLifts);
        });
        return side => flows.Value(side);
    }
}
