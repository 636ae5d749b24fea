namespace CemFunctional;

/// <summary>The fine discretization. Every later stage runs on either.</summary>
public sealed record Scheme
{
    private readonly Func<Scheme> counterpart;

    private Scheme(IScheme terms, Func<Scheme> counterpart)
    {
        Terms = terms;
        this.counterpart = counterpart;
    }

    /// <summary>
    /// The two-point flux approximation (TPFA) of reservoir simulators, with one unknown a cell. It applies multipliers and
    /// fixed cells, and gives fluxes that balance in each cell. Its effective permeability errs low.
    /// </summary>
    public static Scheme TwoPoint { get; } = new(new TwoPointScheme(), () => Dg());

    /// <summary>Whether it balances every cell by itself. Otherwise a solution's <c>Flux</c> takes a further solve.</summary>
    public bool HasFluxes => Terms.HasFluxes;

    internal IScheme Terms { get; }

    /// <summary>γ; or 0 for the scheme that has none.</summary>
    internal double Penalty => (Terms as DgScheme)?.Penalty ?? 0;

    /// <summary>The scheme that errs the other way.</summary>
    internal Scheme Counterpart => counterpart();

    /// <summary>
    /// The paper's: Q1 blocks, joined by a symmetric interior penalty (SIPG). Its effective permeability errs high.
    /// </summary>
    /// <param name="penalty">γ in σ = γ·κ̄/(√d·hₙ). 4 is coercive for any medium.</param>
    /// <exception cref="CemException">The penalty is not positive and finite.</exception>
    public static Scheme Dg(double penalty = 4)
    {
        CemException.Require(penalty is > 0 and < double.PositiveInfinity, "penalty",
            $"The penalty is {penalty}. Give a positive number; 4 is always enough.");
        return new(new DgScheme(penalty), () => TwoPoint);
    }

    /// <summary>Whether both are the same scheme, with the same penalty.</summary>
    public bool Equals(Scheme? other) => Terms.Equals(other?.Terms);

    /// <inheritdoc/>
    public override int GetHashCode() => Terms.GetHashCode();

    /// <summary><c>dg</c> or <c>two-point</c>.</summary>
    public override string ToString() => Terms.Name;

    /// <summary>The default for some rock: a preferred scheme, or the two-point scheme where that cannot apply it.</summary>
    /// <remarks>
    /// Without a preference it is dg, but two-point for a segmented image with inactive cells, at whose corners dg would leak.
    /// Rock counts as one if its active cells have one κ, or if it has at most 16 values and cells that touch only at corners.
    /// </remarks>
    /// <param name="medium">The rock.</param>
    /// <param name="preferred">The scheme to take if it applies.</param>
    /// <param name="isSegmented">Whether the rock is known to be such an image, as one that was read with phases is.</param>
    public static Scheme For(Medium medium, Scheme? preferred = null, bool isSegmented = false)
    {
        ThrowIfNull(medium);
        return For(medium, problem: null, preferred, isSegmented);
    }

    /// <summary>The same for a problem on it, if one is given.</summary>
    internal static Scheme For(Medium rock, Problem? problem, Scheme? preferred, bool isSegmented = false)
    {
        if ((preferred ?? Dg()).Terms.Refusal(rock, problem) is not null)
            return TwoPoint;
        return preferred ?? (rock.TotalActiveCells < rock.Grid.TotalCells && (isSegmented || rock.IsSegmented) ? TwoPoint : Dg());
    }
}
