namespace CemFunctional;

/// <summary>A pressure that solves a problem, exactly or nearly, and what follows from it.</summary>
[TypeFormatterSource]
public sealed partial record Solution
{
    private readonly Outflow[] outflows;
    private readonly Memo<Field> aboveDatum, residual;
    private readonly Memo<double[][]> fluxes;

    private Solution(SnapshotSpace snapshots, double[] centred)
    {
        Snapshots = snapshots;
        Values = centred;
        (ResidualValues, outflows) = snapshots.ResidualAboveDatum(centred);
        Energy = Math.Sqrt(Math.Max(0, SquaredEnergy()));
        aboveDatum = new(() => Fine.Layout.ToField(Values));
        residual = new(() => Fine.Layout.ToField(ResidualValues));
        fluxes = new(() => snapshots.Scheme.Terms.Fluxes(this));
    }

    /// <summary>The fine system.</summary>
    public SnapshotSpace Snapshots { get; }

    /// <summary>u. It has mean zero on each sealed region.</summary>
    public Field Pressure => Datum.Support.Dofs == 0 ? AboveDatum : AboveDatum + Datum;

    /// <summary>r = Au − b.</summary>
    public Field Residual => residual.Value;

    /// <summary>E(u): √a(u,u), with the jumps on the sides taken against their pressures.</summary>
    public double Energy { get; }

    /// <summary>u less the datum, at the nodes. The fields are made of this and of the next when they are asked for.</summary>
    internal double[] Values { get; }

    internal double[] ResidualValues { get; }

    internal Field AboveDatum => aboveDatum.Value;

    internal FineSystem Fine => Snapshots.Form.Fine;

    /// <summary>Gives a side's flow in place of the plain integral, where a better one is known.</summary>
    internal Func<Side, double>? CorrectedFlow { get; init; }

    private Field Datum => Snapshots.Datum.Values;

    /// <summary>Whether both have equal fine systems and pressures.</summary>
    public bool Equals(Solution? other) =>
        other is not null && Snapshots == other.Snapshots && Values.AsSpan().SequenceEqual(other.Values);

    /// <inheritdoc/>
    public override int GetHashCode() => Snapshots.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Solution with energy {Energy:G6} on {Snapshots.Problem.Grid}");

    /// <summary>From a pressure relative to the datum.</summary>
    internal static Solution Of(SnapshotSpace snapshots, Field aboveDatum) =>
        Of(snapshots, snapshots.Form.Fine.Layout.ToVector(aboveDatum));

    /// <summary>The same from its values at the nodes, which it takes over.</summary>
    internal static Solution Of(SnapshotSpace snapshots, double[] aboveDatum) =>
        new(snapshots, snapshots.Form.Fine.Regions.Centre(aboveDatum));

    /// <summary>A ratio in which no error at all counts as none, even of a zero solution.</summary>
    internal static double Relative(double error, double size) => error == 0 ? 0 : error / size;

    /// <summary>∫Φ over a side.</summary>
    internal double PlainFlow(Side side) => outflows[(int)side].Flow;

    /// <summary>Subtracts a correction, or as much of it as lowers the energy error.</summary>
    internal Solution Improved(Field correction)
    {
        // A nearly singular solve can add a huge constant to a sealed region, whose round-off would swamp the test below.
        var centred = Fine.Regions.Centre(Fine.Layout.ToVector(correction));
        var corrected = Minus(1, centred);

        // The squared error falls by c·r + c·r′. Only round-off in a nearly singular solve can make that negative.
        var before = Fine.Nodes.Dot(centred, ResidualValues);
        var after = Fine.Nodes.Dot(centred, corrected.ResidualValues);
        if (before + after >= 0)
            return corrected;
        return before > 0 ? Minus(before / (before - after), centred) : this;
    }

    /// <summary>Subtracts a multiple of a vector that has mean zero on each sealed region.</summary>
    internal Solution Minus(double factor, double[] centred) => new(Snapshots, Fine.Nodes.Combined(Values, -factor, centred));

    // E² = u·(r + f) − Σ∫pΦ over the sides, in which the large penalty terms never have to cancel.
    private double SquaredEnergy()
    {
        var ofSource = Snapshots.HasSource ? Fine.Nodes.Dot(Values, Snapshots.SourceValues) : 0;
        return Fine.Nodes.Dot(Values, ResidualValues) + ofSource - Vectors.Sum(Array.ConvertAll(outflows, side => side.Work));
    }
}
