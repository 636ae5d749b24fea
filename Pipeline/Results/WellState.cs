namespace CemFunctional;

/// <summary>What a well does in a solution. A positive rate goes into the rock.</summary>
public sealed record WellState
{
    internal WellState(CompletedWell well, double pressure, ImmutableArray<double> rates)
    {
        Well = well;
        Pressure = pressure;
        Rates = rates;
    }

    /// <summary>The well.</summary>
    public CompletedWell Well { get; }

    /// <summary>Its one pressure.</summary>
    public double Pressure { get; }

    /// <summary>The rate of each of its completions.</summary>
    public ImmutableArray<double> Rates { get; }

    /// <summary>Their sum.</summary>
    public double Rate => Well.Rate ?? Rates.Sum();

    /// <summary>Whether both have equal wells, pressures and rates.</summary>
    public bool Equals(WellState? other) => Well == other?.Well && Pressure == other.Pressure && Rates.SequenceEqual(other.Rates);

    /// <inheritdoc/>
    public override int GetHashCode() => Well.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Well '{Well.Name}' has rate {Rate:G6} at pressure {Pressure:G6}");
}
