namespace CemFunctional;

/// <summary>A problem as a scheme has discretized it: diffusion and some other terms, on one layout.</summary>
internal sealed record TermSum(Diffusion Diffusion, Term[] Others)
{
    public NodeLayout Layout => Diffusion.Layout;

    public Term[] All => [Diffusion, .. Others];

    public bool IsSymmetric => Array.TrueForAll(Others, term => term.IsSymmetric);

    /// <summary>The rows of the budget that have ground edges on some rank, in order.</summary>
    public BudgetRow[] GroundedRows =>
        Array.FindAll(BudgetRows.All, row => Array.Exists(Others, term => term.IsGrounded && term.Row == row));

    /// <summary>The edges of L that the other terms add to the diffusion's.</summary>
    public FarEdge[] Edges
    {
        get
        {
            var edges = new List<FarEdge>();
            Array.ForEach(Others, term => edges.AddRange(term.Edges));
            return [.. edges];
        }
    }

    /// <summary>The form a: the symmetric terms, with zero for all data.</summary>
    public TermSum Homogeneous => WithPressures(_ => []);

    /// <summary>Those with a matrix.</summary>
    private Term[] Operators => Array.FindAll(Others, term => term.HasMatrix);

    public bool IsDirichlet(Side side) => Array.Exists(Others, term => term.IsDirichlet && term.Row == (BudgetRow)side);

    /// <summary>The symmetric terms with other pressures, and without inflows or jumps.</summary>
    public TermSum WithPressures(Func<Term, double[]> pressures) => new(Diffusion, Array.ConvertAll(
        Array.FindAll(Operators, term => term.IsSymmetric),
        term => term with { Pressures = pressures(term), Inflows = [], Jumps = default }));

    /// <summary>The same with the pressure 1 in one row of the budget, and 0 in all others.</summary>
    public TermSum WithUnitPressure(BudgetRow row) =>
        WithPressures(term => term.Row == row ? [.. Enumerable.Repeat(1.0, term.Ground.Length)] : []);

    /// <summary>a(u,u), with u − p in the place of u wherever a term gives p.</summary>
    public double SquaredEnergy(double[] u)
    {
        var (image, _, work) = Residual(u, load: []);
        return Layout.Nodes.Ranks.Sum(Layout.Nodes.OwnDot(u, image) - work);
    }

    /// <summary>Au − load − g; and this rank's part of each row's outflow, and of the work against given pressures.</summary>
    /// <remarks>g is the load of the pressures. The inflows count only as part of the load, which may be empty.</remarks>
    public (double[] Residual, double[] Outflows, double Work) Residual(double[] u, double[] load)
    {
        var (residual, outflows, work) = (Vectors.Unset(u.Length), new double[BudgetRows.Count], 0.0);
        Diffusion.WriteResidual(residual, u, load);
        foreach (var term in Others)
            work += term.AddResidual(residual, u, outflows);
        return (Layout.Nodes.AddCopies(residual), outflows, work);
    }

    /// <summary>g, which is the negative of the residual of zero.</summary>
    public double[] Load()
    {
        var (zero, residual) = (Vectors.Zeros(Layout.Nodes.Count), Vectors.Zeros(Layout.Nodes.Count));
        foreach (var term in Others)
            term.AddResidual(residual, zero, outflows: new double[BudgetRows.Count]);
        return Layout.Nodes.Combined(zero, -1, residual, into: residual);
    }

    /// <summary>A load, which may be empty, and a multiple of some rows' inflows, in a vector that the caller owns.</summary>
    public double[] PlusInflows(double[] load, double factor = 1, Predicate<BudgetRow>? counts = null)
    {
        var sum = load is [] ? Vectors.Zeros(Layout.Nodes.Count) : [.. load];
        foreach (var term in Array.FindAll(Others, term => counts?.Invoke(term.Row) ?? true))
        {
            foreach (var (node, rate, _) in term.Inflows)
                sum[node] += factor * rate;
        }

        return sum;
    }

    /// <summary>Each node's conductance to the ground in L, and then zeros for the hubs.</summary>
    public double[] Ground()
    {
        var sums = Vectors.Zeros(Layout.Nodes.Count + Others.Sum(term => term.Hubs));
        Array.ForEach(Others, term => term.AddGround(sums));
        return Layout.Nodes.AddCopies(sums);
    }

    /// <summary>Only for the maker of an image: adds the product of the terms that are not symmetric with v.</summary>
    public Field AddUnsymmetric(Field image, Field v)
    {
        Array.ForEach(Others, term => term.AddImage(image, v));
        return image;
    }

    /// <summary>The name of the first term, after the diffusion, whose matrix or data differ from another sum's.</summary>
    /// <param name="other">The other sum.</param>
    /// <param name="inData">Whether the pressures and the sides' inflows count too.</param>
    public string? Difference(TermSum other, bool inData)
    {
        bool Counts(Term term) =>
            term.HasMatrix || (inData && term.Row.IsSide() && Array.Exists(term.Inflows, each => each.Rate != 0));
        bool AreAlike(Term one, Term two) => one.HasMatrixOf(two) && (!inData || (one.Jumps == two.Jumps
            && one.Pressures.AsSpan().SequenceEqual(two.Pressures) && one.Inflows.AsSpan().SequenceEqual(two.Inflows)));
        string? Unmatched(Term[] own, Term[] others) => Array.Find(own,
            term => Counts(term) && !Array.Exists(others, like => like.Name == term.Name && AreAlike(term, like)))?.Name;
        return Layout.Nodes.Ranks.FirstText(Unmatched(Others, other.Others) ?? Unmatched(other.Others, Others));
    }
}
