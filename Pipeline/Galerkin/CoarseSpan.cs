namespace CemFunctional;

/// <summary>Some functions φ with their Gram matrix in the form a, factorized.</summary>
/// <remarks>The functions are scaled to unit energy. A scale of zero leaves one out, and so does a pivot of round-off.</remarks>
internal abstract class CoarseSpan(Form form, GramMatrix gram)
{
    // As shares of Σ diag(K)·v²: the energy that round-off gives a constant, and the negative energy that it cannot explain.
    private const double EnergyOfConstant = 1e-22, ClearlyNegative = -1e-10;

    public int Count => Gram.Entries.Count;

    /// <summary>How many functions are independent of the others.</summary>
    public int Dofs => Gram.Rank;

    /// <summary>The same span, with every function written out as a field.</summary>
    public abstract CoarseSystem Written { get; }

    public GramMatrix Gram => gram;

    /// <summary>load(φ) for each function.</summary>
    public abstract double[] Tested(Field load);

    /// <summary>Σ coefficient·φ on all blocks.</summary>
    public abstract Field Combination(double[] coefficients);

    /// <summary>The v in the span with a(v,φ) = load(φ) for every function φ.</summary>
    public CoarseSolution Solve(Field load) => Solve(Tested(load));

    /// <summary>The same, from the values load(φ).</summary>
    public CoarseSolution Solve(double[] tested)
    {
        var coefficients = Gram.Solve(tested);
        return new(coefficients, SquaredEnergy: Vectors.Dot(tested, coefficients));
    }

    /// <summary>That v as a field.</summary>
    public Field Riesz(Field load) => Combination(Solve(load).Coefficients);

    /// <summary>As <see cref="Solve(double[])"/>, but with the problem's whole matrix, which may have convection.</summary>
    public CoarseSolution Correction(double[] tested)
    {
        if (form.Fine.IsSymmetric)
            return Solve(tested);
        var coefficients = Written.Unsymmetric.Solve(tested);
        return new(coefficients, Math.Abs(Vectors.Dot(tested, coefficients)));
    }

    /// <summary>The Gram matrix of a basis, without one function of each combination that is known to have no energy.</summary>
    /// <remarks>Round-off in such a combination grows with the contrast, so that no pivot could be trusted to find it.</remarks>
    protected static GramMatrix Deflated(ScaledRows entries, LocalizedBasis basis)
    {
        // The others make up for the largest term with the smallest coefficients.
        double SizeOf(Multiple term) => Math.Abs(term.Coefficient) * Math.Sqrt(Math.Abs(entries.Rows[term.Function].Values[0]));
        foreach (var combination in basis.NullCombinations())
            entries.Scales[combination.MaxBy(SizeOf)!.Function] = 0;
        return new(entries, basis.Auxiliary.Snapshots.Form.Workers);
    }

    /// <summary>1/√a(v,v), or zero for a function without energy. Its size is Σ diag(K)·v².</summary>
    protected static double UnitEnergyScale(Form form, double squaredEnergy, double size)
    {
        if (squaredEnergy < ClearlyNegative * size)
            throw form.NotCoercive();
        var hasEnergy = squaredEnergy > EnergyOfConstant * size && double.IsNormal(squaredEnergy);
        return hasEnergy ? 1 / Math.Sqrt(squaredEnergy) : 0;
    }
}

/// <summary>A function v by its coefficients, with a(v,v), which is its load's squared dual norm on the span.</summary>
internal sealed record CoarseSolution(double[] Coefficients, double SquaredEnergy);
