namespace CemFunctional;

/// <summary>A pressure that solves a problem, exactly or nearly, and what follows from it.</summary>
[TypeFormatterSource]
public sealed partial record Solution
{
    private readonly Memo<Field> aboveOffset, residual;
    private readonly Memo<CellPressures> inCells;
    private readonly Memo<BalancingFlow> balancing;
    private readonly Memo<double> dualNorm;
    private readonly Memo<Budget> budget;
    private readonly Memo<double[][]> fluxes;

    private Solution(SnapshotSpace snapshots, double[] centred)
    {
        Snapshots = snapshots;

        // Two ranks can round one update differently, and the residual must be that of one function.
        Values = Fine.Nodes.UpdateCopies(centred);
        (ResidualValues, var plainOutflows, var work) = snapshots.Offset.Terms.Residual(centred, snapshots.LoadValues);

        // E² = u·(r + f) − ∫pΦ, in which the large penalty terms never have to cancel.
        var ofSource = snapshots.HasSource ? Fine.Nodes.OwnDot(Values, snapshots.LoadValues) : 0;
        Energy = Math.Sqrt(Math.Max(0, Fine.Ranks.Sum(Fine.Nodes.OwnDot(Values, ResidualValues) + ofSource - work)));
        aboveOffset = new(() => Fine.Layout.ToField(Values));
        residual = new(() => snapshots.WholeLayout.ToField(ResidualValues));
        inCells = new(() => new(this));
        balancing = new(() => Fine.Multigrid.Balance(ResidualValues));
        dualNorm = new(() => Balancing.Norm);
        budget = new(() => Workers.Shielded(() => new Budget(this, plainOutflows)));
        fluxes = new(() => Workers.Shielded(() => snapshots.Scheme.Terms.Fluxes(this)));
    }

    /// <summary>The fine system.</summary>
    public SnapshotSpace Snapshots { get; }

    /// <summary>u. It has mean zero on each sealed region.</summary>
    /// <exception cref="CemException">Several ranks share the grid. Take <see cref="CellPressures()"/> there.</exception>
    public Field Pressure
    {
        get
        {
            Snapshots.Form.RequireWhole();
            return OwnPressure;
        }
    }

    /// <summary>r = Au − b, or (A + C)u − b.</summary>
    public Field Residual => residual.Value;

    /// <summary>E(u): √a(u,u), with u − p in place of u wherever a condition gives a pressure p.</summary>
    public double Energy { get; }

    /// <summary>The pressure in any one of this rank's cells.</summary>
    internal CellPressures InCells => inCells.Value;

    /// <summary>u less the offset, at the nodes. The fields are made of this and of the next when they are asked for.</summary>
    internal double[] Values { get; }

    internal double[] ResidualValues { get; }

    internal Field AboveOffset => aboveOffset.Value;

    /// <summary>u on this rank's cells.</summary>
    internal Field OwnPressure => Offset.Support.Dofs == 0 ? AboveOffset : AboveOffset + Offset;

    internal FineSystem Fine => Snapshots.Form.Fine;

    /// <summary>A flow on L whose divergence is the residual. The fluxes of u less this flow balance at every node.</summary>
    internal BalancingFlow Balancing => balancing.Value;

    /// <summary>The root of that flow's energy, which is at least √(rᵀL⁻¹r).</summary>
    internal double DualNorm => dualNorm.Value;

    internal Budget Budget => budget.Value;

    private Field Offset => Snapshots.Offset.Values;

    /// <summary>Whether both have equal fine systems and pressures.</summary>
    public bool Equals(Solution? other) =>
        other is not null && Snapshots == other.Snapshots && Values.AsSpan().SequenceEqual(other.Values);

    /// <inheritdoc/>
    public override int GetHashCode() => Snapshots.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Solution with energy {Energy:G6} on {Snapshots.Problem.Grid}");

    /// <summary>From a pressure relative to the offset.</summary>
    internal static Solution Of(SnapshotSpace snapshots, Field aboveOffset) =>
        Of(snapshots, snapshots.Form.Fine.Layout.ToVector(aboveOffset));

    /// <summary>The same from its values at the nodes, which it takes over.</summary>
    internal static Solution Of(SnapshotSpace snapshots, double[] aboveOffset) =>
        new(snapshots, snapshots.Form.Fine.Regions.Centre(aboveOffset));

    /// <summary>The same for a caller's pressure, whose level in a weak region may be wrong and is kept.</summary>
    internal static Solution AsGiven(SnapshotSpace snapshots, Field pressure)
    {
        var values = snapshots.Form.Fine.Layout.ToVector(pressure - snapshots.Offset.Values);
        return snapshots.Form.Fine.Regions.AnyWeak ? new(snapshots, values) : Of(snapshots, values);
    }

    /// <summary>Finds the dual norms of several solutions on one model side by side, which is faster than each in turn.</summary>
    internal static void FindDualNorms(Solution[] all)
    {
        var norms = all.Length > 1
            ? all[0].Fine.Multigrid.DualNormBounds(Array.ConvertAll(all, each => each.ResidualValues))
            : [];
        for (var n = 0; n < norms.Length; n++)
            all[n].dualNorm.Offer(norms[n]);
    }

    /// <summary>A ratio in which no error at all counts as none, even of a zero solution.</summary>
    internal static double Relative(double error, double size) => error == 0 ? 0 : error / size;

    /// <summary>Subtracts a correction, or as much of it as lowers the energy error.</summary>
    internal Solution Improved(Field correction)
    {
        // A nearly singular solve can add a huge constant to a sealed region, whose round-off would swamp the test below.
        var centred = Fine.Regions.Centre(Fine.Layout.ToVector(correction));
        var corrected = Minus(1, centred);

        // With convection, a Galerkin solution need not be the nearest in any norm.
        if (!Fine.IsSymmetric)
            return corrected;

        // The squared error falls by c·r + c·r′. Only round-off in a nearly singular solve can make that negative.
        var before = Fine.Nodes.Dot(centred, ResidualValues);
        var after = Fine.Nodes.Dot(centred, corrected.ResidualValues);
        if (before + after >= 0)
            return corrected;
        return before > 0 ? Minus(before / (before - after), centred) : this;
    }

    /// <summary>Subtracts a multiple of a vector that has mean zero on each sealed region.</summary>
    internal Solution Minus(double factor, double[] centred) => new(Snapshots, Fine.Nodes.Combined(Values, -factor, centred));

    /// <summary>The product whose square is E², with another solution on the same form. Neither may have a source.</summary>
    internal double EnergyProduct(Solution other)
    {
        Term Added(Term own, Term others) => own with
        {
            Pressures = [.. own.Pressures.Zip(others.Pressures, (p, q) => p + q)],
            Jumps = new(own.Jumps.X + others.Jumps.X, own.Jumps.Y + others.Jumps.Y, own.Jumps.Z + others.Jumps.Z),
        };
        var terms = Snapshots.Offset.Terms;
        terms = terms with { Others = [.. terms.Others.Zip(other.Snapshots.Offset.Terms.Others, Added)] };
        var ofSum = terms.SquaredEnergy(Fine.Nodes.Combined(Values, 1, other.Values));
        return (ofSum - Energy * Energy - other.Energy * other.Energy) / 2;
    }

    /// <summary>E with the reaction's part measured from its mean pressure, so that no common level swells it.</summary>
    internal double EnergyAboutMean()
    {
        if (!Snapshots.Problem.HasReaction)
            return Energy;
        var (terms, regions) = (Snapshots.Offset.Terms, Fine.Regions);
        Term AboutMean(Term term)
        {
            var (sums, weights) = (regions.Sum(term, node => Values[node]), regions.Sum(term, _ => 1));
            double Mean(GroundEdge edge) => sums[regions[edge.Node]] / weights[regions[edge.Node]];
            return term with { Pressures = Array.ConvertAll(term.Ground, Mean) };
        }

        var others = Array.ConvertAll(terms.Others, term => term.Row == BudgetRow.Reaction ? AboutMean(term) : term);
        return Math.Sqrt(Math.Max(0, (terms with { Others = others }).SquaredEnergy(Values)));
    }
}
