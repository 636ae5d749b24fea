using static System.ArgumentOutOfRangeException;

namespace CemFunctional.Laws;

// The paper's theorems, as claims about any basis.
public sealed partial record Law
{
    /// <summary>
    /// The functions approach the span of the global basis B⁻¹Q exponentially: with m layers, for m of 2 and 3, each is within
    /// factorᵐ⁻¹ of it, relative to its own energy norm. By default it is checked on <see cref="Problems.WithManyBlocks"/>.
    /// </summary>
    /// <param name="strategy">Gives the scheme, the modes and the partition.</param>
    /// <param name="localization">The basis for a number of layers.</param>
    /// <param name="factor">What each layer must gain.</param>
    /// <exception cref="ArgumentOutOfRangeException">The factor is not between 0 and 1.</exception>
    public static Law DecaysWithLayers(Strategy strategy, Func<int, Localization> localization, double factor = 0.4)
    {
        ThrowIfNull(strategy);
        ThrowIfNull(localization);
        ThrowIfLessThan(factor, 0);
        ThrowIfGreaterThanOrEqual(factor, 1);
        void Claim(Trial trial) => trial.DecaysWithLayers(localization, factor);
        return OnManyBlocks(new(strategy with { Steps = 0 }, Claim, nameof(DecaysWithLayers), (localization, factor)));
    }

    /// <summary>
    /// The offline error is of first order in H, whatever the contrast: ‖e‖ ≤ constant·(‖f/√κ̃‖ + H·E(u)), where κ̃ is about κ/H²
    /// and H is a block's share of the box. By default it is checked on <see cref="Problems.WithManyBlocks"/>.
    /// </summary>
    /// <param name="strategy">The strategy whose offline space is meant.</param>
    /// <param name="constant">For the global basis, 1/√Λ will do. The default needs about two layers.</param>
    /// <exception cref="ArgumentOutOfRangeException">The constant is negative.</exception>
    public static Law IsFirstOrder(Strategy strategy, double constant = 1)
    {
        ThrowIfNull(strategy);
        ThrowIfLessThan(constant, 0);
        return OnManyBlocks(
            new(strategy with { Steps = 0 }, trial => trial.IsFirstOrder(constant), nameof(IsFirstOrder), constant));
    }

    /// <summary>
    /// The squared error falls by a factor of at most θ + slack, on average over the strategy's steps. A strategy without a
    /// marking gets <see cref="Marking.Bulk"/>. By default it is checked on <see cref="Problems.WithManyBlocks"/>.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The slack is negative.</exception>
    /// <exception cref="CemException">θ is not between 0 and 1.</exception>
    public static Law HasRateNear(Strategy strategy, double theta, double slack = 0.25)
    {
        ThrowIfNull(strategy);
        ThrowIfLessThan(slack, 0);
        var bulk = Marking.Bulk(theta);
        var marked = strategy with { Marking = strategy.Marking ?? bulk };
        return OnManyBlocks(new(marked, trial => trial.HasRateNear(theta, slack), nameof(HasRateNear), (theta, slack)));
    }

    /// <summary>
    /// Each offline function of either strategy lies in the span of the other's, but for a share of its energy norm. By default
    /// it is checked on <see cref="Problems.WithManyBlocks"/>.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The tolerance is negative.</exception>
    /// <exception cref="ArgumentException">The other names another scheme.</exception>
    public static Law SpansTheSame(Strategy strategy, Strategy other, double tolerance = 1e-6)
    {
        ThrowIfNull(strategy);
        ThrowIfNull(other);
        ThrowIfLessThan(tolerance, 0);
        RequireOneScheme(strategy, other, nameof(other));
        void Claim(Trial trial) => trial.SpansTheSame(other, tolerance);
        return OnManyBlocks(new(strategy with { Steps = 0 }, Claim, nameof(SpansTheSame), (other, tolerance)));
    }

    private static Law OnManyBlocks(Law law) => law with { UsualProblems = () => Problems.WithManyBlocks() };
}
