using static CemFunctional.CemException;

namespace CemFunctional;

public sealed partial record Problem
{
    /// <summary>The same problem with the convection term ∇·(bu), where b is a multiple of another solution's fluxes.</summary>
    /// <remarks>
    /// They balance in every cell. Where that solution has a producer, give this problem a reaction that takes the fluid out.
    /// </remarks>
    /// <exception cref="CemException">
    /// The solution has no fluxes, or another grid, other active cells or other links; or the factor is not finite.
    /// </exception>
    public Problem WithFluxesOf(Solution flow, double factor = 1)
    {
        ThrowIfNull(flow);
        Grid.RequireWhole("velocity", "Convection");
        var rock = flow.Snapshots.Problem.Medium;
        Require(double.IsFinite(factor), "factor", $"The factor is {factor}. Give a finite number.");
        Require(rock.Grid == Grid && rock.HasLinksOf(Medium)
                && Enumerable.Range(0, Grid.CellCount).All(cell => rock.IsActive(cell) == Medium.IsActive(cell)),
            "velocity", $"The flow has another grid, other active cells or other links. Make both media alike in these.");
        var fluxes = Grid.Axes.SelectMany(axis => flow.Flux(axis)).Concat(flow.LinkFluxes());
        return With(new Convection([.. fluxes.Select(flux => factor * flux)]));
    }
}
