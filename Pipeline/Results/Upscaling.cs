namespace CemFunctional;

/// <summary>Bounds on the true effective permeability. The two schemes err in opposite directions, and so bracket it.</summary>
public static partial class Upscaling
{
    // Each end is moved out by this share, for the round-off in its sums.
    private const double RoundOff = 1e-12;

    // Contacts are blamed for an interval if they could carry this share of its width.
    private const double BlamedShare = 0.5;

    /// <summary>An interval that holds the effective permeability of the differential equation, at any step.</summary>
    /// <param name="step">The step, which gives one end. The other takes a loose solve with the other scheme.</param>
    /// <param name="tolerance">
    /// About the share by which that solve may leave its end too wide.
    /// </param>
    /// <returns>
    /// Null if the solution has no <see cref="Solution.EffectivePermeability"/>, or if the medium has multipliers or is made
    /// from transmissibilities, which belong to no differential equation. An end whose solve fails, or does not fit in memory, is
    /// a bound from means alone.
    /// </returns>
    /// <exception cref="CemException">The tolerance is not positive.</exception>
    public static PermeabilityInterval? PermeabilityBounds(this Step step, double tolerance = 1e-4)
    {
        ThrowIfNull(step);
        RequirePositive(tolerance);
        return Drop.Of(step.Snapshots) is { Medium: { HasMultipliers: false, HasTies: false } } drop
            ? Bounds([step], [drop], tolerance)[0]
            : null;
    }

    /// <summary>Cardwell and Parsons's bounds along an axis, which take no solve and are exact for layers.</summary>
    /// <returns>Null if the medium has multipliers, or is made from transmissibilities.</returns>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public static PermeabilityInterval? BoundsFromMeans(this Medium medium, Axis axis)
    {
        ThrowIfNull(medium);
        _ = medium.Permeability(axis);
        return medium.HasMultipliers || medium.HasTies
            ? null
            : WithoutSolving(new(medium, axis, Size: 1, IsBlocked: !medium.Crosses(axis)));
    }

    /// <summary>The tortuosity factor τ = ε·κ/κ_eff, where ε is the <see cref="Medium.ActiveFraction"/>.</summary>
    /// <remarks>For a pore image, κ_eff/κ is a relative diffusivity or conductivity. It is no Stokes permeability.</remarks>
    /// <returns>Null unless all active cells have one κ, along every axis; infinite if nothing flows.</returns>
    public static double? Tortuosity(this Medium medium, double effectivePermeability) =>
        medium.FormationFactor(effectivePermeability) is { } factor ? medium.ActiveFraction * factor : null;

    /// <summary>The formation factor F = κ/κ_eff, which is Archie's for pores full of a conducting fluid.</summary>
    /// <inheritdoc cref="Tortuosity" path="/returns"/>
    public static double? FormationFactor(this Medium medium, double effectivePermeability)
    {
        ThrowIfNull(medium);
        var alongX = medium.Permeability(Axis.X);
        var values = medium.IsIsotropic() ? Histogram.Of(alongX.AsSpan(), most: 2, medium.Grid.Communicator) : null;
        return values is ([_] or [{ Value: 0 }, _]) and [.., { Value: > 0 } pores]
            ? pores.Value / effectivePermeability
            : null;
    }

    internal static void RequirePositive(double tolerance) =>
        CemException.Require(tolerance > 0, "tolerance", $"The tolerance is {tolerance}. Give a fraction, such as 1e-4.");

    /// <summary>The intervals of several drops on one form. Their solves with the other scheme share a set-up too.</summary>
    internal static PermeabilityInterval[] Bounds(Step[] steps, Drop[] drops, double tolerance)
    {
        var intervals = Array.ConvertAll(drops, WithoutSolving);
        if (Array.TrueForAll(intervals, interval => interval.IsWithin(tolerance)))
            return intervals;
        void Narrow(Step[]? solved)
        {
            for (var n = 0; n < solved?.Length; n++)
                intervals[n] = intervals[n].Meet(OrNull(() => EndFrom(solved[n], drops[n])) ?? intervals[n]);
        }

        var resources = steps[0].Snapshots.Form.Resources;
        resources.Start("interval", 1);
        Narrow(steps);
        var done = resources.Start("interval", 1);
        var others = OrNull(() => Counterpart.Of(steps, tolerance));
        Narrow(others);
        var low = steps[0].Snapshots.Scheme.Terms.ErrsLow ? steps : others;
        for (var n = 0; n < low?.Length; n++)
        {
            var throughCorners = drops[n].Permeability(Math.Sqrt(CornerFlow.SquaredEnergy(low[n].Solution)));
            var width = intervals[n].AtMost - intervals[n].AtLeast;
            intervals[n] = intervals[n] with { IsWidenedByCorners = throughCorners > BlamedShare * width };
        }

        done();
        return intervals;
    }

    /// <summary>An interval from its ends as they were computed.</summary>
    internal static PermeabilityInterval WithRoundOff(double atLeast, double atMost) =>
        new((1 - RoundOff) * atLeast, (1 + RoundOff) * atMost);

    private static PermeabilityInterval WithoutSolving(Drop drop)
    {
        var means = drop.IsBlocked ? new(0, 0) : CardwellParsons.Of(drop);
        return WithRoundOff(means.AtLeast, means.AtMost);
    }

    private static PermeabilityInterval EndFrom(Step step, Drop drop) => step.Snapshots.Scheme.Terms.ErrsLow
        ? WithRoundOff(drop.Permeability(LeastEnergy(step)), double.PositiveInfinity)
        : WithRoundOff(0, drop.Permeability(ContinuousEnergy(step.Solution)));

    // Null where the machine's memory or double precision does not allow the work.
    private static T? OrNull<T>(Func<T> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (CemException fault) when (fault.Kind is FaultKind.Precision or FaultKind.Memory)
        {
            return null;
        }
    }

    // The fine solution has the least energy of all: E² − ‖e‖². The bound is η/(E − η), for an η ≥ ‖e‖.
    private static double LeastEnergy(Step step)
    {
        var share = double.IsFinite(step.ErrorBound) ? step.ErrorBound / (1 + step.ErrorBound) : 1;
        return step.Energy * Math.Sqrt(1 - share * share);
    }

    // Without jumps the face terms vanish, which leaves ∫κ∇v·∇v.
    private static double ContinuousEnergy(Solution solution) =>
        Solution.Of(solution.Snapshots, solution.Snapshots.Scheme.Terms.Conforming(solution)).Energy;
}
