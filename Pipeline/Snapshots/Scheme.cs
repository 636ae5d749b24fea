namespace CemFunctional;

/// <summary>The fine discretization. Every later stage runs on either.</summary>
public sealed record Scheme
{
    private Scheme(IScheme terms) => Terms = terms;

    /// <summary>
    /// The scheme of reservoir simulators: one unknown a cell, tied to its neighbours by harmonic means. It applies multipliers,
    /// and gives fluxes that balance in each cell. Its effective permeability errs low.
    /// </summary>
    public static Scheme TwoPoint { get; } = new(new TwoPointScheme());

    internal IScheme Terms { get; }

    /// <summary>The scheme that errs the other way.</summary>
    internal Scheme Counterpart => this == TwoPoint ? Dg() : TwoPoint;

    /// <summary>The paper's: Q1 on each block, joined by an interior penalty. Its effective permeability errs high.</summary>
    /// <param name="penalty">γ in σ = γ·κ̄/(√d·hₙ). 4 is coercive for any medium.</param>
    /// <exception cref="CemException">The penalty is not positive and finite.</exception>
    public static Scheme Dg(double penalty = 4)
    {
        CemException.Require(penalty is > 0 and < double.PositiveInfinity, "penalty",
            $"The penalty is {penalty}. Give a positive number; 4 is always enough.");
        return new(new DgScheme(penalty));
    }

    /// <summary><c>dg</c> or <c>two-point</c>.</summary>
    public override string ToString() => Terms.Name;

    /// <summary>The paper's, unless the medium has what only the two-point scheme can apply.</summary>
    internal static Scheme DefaultFor(Medium medium, double penalty = 4)
    {
        var dg = Dg(penalty);
        return medium.HasMultipliers || medium.HasTies ? TwoPoint : dg;
    }
}
