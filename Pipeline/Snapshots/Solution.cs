namespace CemFunctional;

/// <summary>A pressure that solves a problem, exactly or nearly, and what follows from it.</summary>
[TypeFormatterSource]
public sealed partial record Solution
{
    private readonly Memo<double> energy;
    private readonly Memo<double[][]> fluxes;

    private Solution(SnapshotSpace snapshots, Field centred)
    {
        Snapshots = snapshots;
        AboveDatum = centred;
        Residual = snapshots.ResidualAboveDatum(AboveDatum);
        energy = new(() => Math.Sqrt(Math.Max(0, SquaredEnergy())));
        fluxes = new(() => snapshots.Scheme.Terms.Fluxes(this));
    }

    /// <summary>The fine system.</summary>
    public SnapshotSpace Snapshots { get; }

    /// <summary>u. It has mean zero on each sealed region.</summary>
    public Field Pressure => Datum.Support.Dofs == 0 ? AboveDatum : AboveDatum + Datum;

    /// <summary>r = Au − b.</summary>
    public Field Residual { get; }

    /// <summary>E(u): √a(u,u), with the jumps on the sides taken against their pressures.</summary>
    public double Energy => energy.Value;

    internal Field AboveDatum { get; }

    /// <summary>Gives a side's flow in place of the plain integral, where a better one is known.</summary>
    internal Func<Side, double>? CorrectedFlow { get; init; }

    private Field Datum => Snapshots.Datum.Values;

    /// <summary>Whether both have equal fine systems and pressures.</summary>
    public bool Equals(Solution? other) => other is not null && Snapshots == other.Snapshots && AboveDatum == other.AboveDatum;

    /// <inheritdoc/>
    public override int GetHashCode() => Snapshots.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Solution with energy {Energy:G6} on {Snapshots.Problem.Grid}");

    /// <summary>From a pressure relative to the datum.</summary>
    internal static Solution Of(SnapshotSpace snapshots, Field aboveDatum) =>
        new(snapshots, snapshots.Datum.Centred(aboveDatum));

    /// <summary>A ratio in which no error at all counts as none, even of a zero solution.</summary>
    internal static double Relative(double error, double size) => error == 0 ? 0 : error / size;

    /// <summary>∫Φ over a side.</summary>
    internal double PlainFlow(Side side) => OutflowThrough(Snapshots.Form.SideFaces().Where(face => face.Side == side)).Flow;

    /// <summary>Subtracts a correction, or as much of it as lowers the energy error.</summary>
    internal Solution Improved(Field correction)
    {
        // A nearly singular solve can add a huge constant to a sealed region, whose round-off would swamp the test below.
        var centred = Snapshots.Datum.Centred(correction);
        var corrected = Minus(1, centred);

        // The squared error falls by c·r + c·r′. Only round-off in a nearly singular solve can make that negative.
        var products = Snapshots.Form.Dots(centred, Residual, corrected.Residual);
        var before = products[0];
        var after = products[1];
        if (before + after >= 0)
            return corrected;
        return before > 0 ? Minus(before / (before - after), centred) : this;
    }

    /// <summary>Subtracts a multiple of a function that has mean zero on each sealed region.</summary>
    internal Solution Minus(double factor, Field centred) =>
        new(Snapshots, Snapshots.Form.Combined(AboveDatum, -factor, centred));

    // E² = u·(r + f) − Σ∫pΦ over the sides, in which the large penalty terms never have to cancel.
    private double SquaredEnergy()
    {
        var products = Snapshots.Form.Dots(AboveDatum, Residual, Snapshots.SourceLoad);
        return Vectors.Sum(products) - OutflowThrough(Snapshots.Form.SideFaces()).Work;
    }

    private Outflow OutflowThrough(IEnumerable<Face> faces)
    {
        Outflow sum = default;
        foreach (var face in faces)
            sum += face.Outflow(AboveDatum, Snapshots.Datum.Pressures);
        return sum;
    }
}
