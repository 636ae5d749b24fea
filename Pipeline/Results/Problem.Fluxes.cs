using static CemFunctional.CemException;

namespace CemFunctional;

public sealed partial record Problem
{
    /// <summary>The same problem with the convection term ∇·(bu), where b is a multiple of another solution's fluxes.</summary>
    /// <remarks>
    /// They balance in every cell. Where that solution has a producer, give this problem a reaction that takes the fluid out.
    /// What flows from cell to cell through a well counts only if this problem's medium has that well's links.
    /// </remarks>
    /// <exception cref="CemException">
    /// The solution has no fluxes, or another grid, other active cells or other links; or the factor is not finite.
    /// </exception>
    public Problem WithFluxesOf(Solution flow, double factor = 1)
    {
        ThrowIfNull(flow);
        Require(double.IsFinite(factor), "factor", $"The factor is {factor}. Give a finite number.");
        var other = flow.Snapshots.Problem;
        static bool AreAlike(Medium one, Medium two) =>
            one.Links.SequenceEqual(two.Links, (a, b) => (a.From, a.To) == (b.From, b.To));
        return WithConvection(problem =>
        {
            var linked = AreAlike(other.Medium, problem.Medium) ? problem.Medium : problem.Rock;
            Require(other.Grid == problem.Grid && other.Rock.Activity.AsSpan().SequenceEqual(problem.Rock.Activity)
                    && (AreAlike(linked, other.Medium) || AreAlike(linked, other.Rock)),
                "velocity", $"The flow has another grid, other active cells or other links. Make both media alike in these.");
            var fluxes = problem.Grid.Axes.SelectMany(axis => flow.Flux(axis))
                .Concat(flow.LinkFluxes().Take(linked.Links.Length));
            return new([.. fluxes.Select(flux => factor * flux)], linked.Links);
        });
    }
}
