namespace CemFunctional;

/// <summary>A solution's net rates: what the sources put in, and what leaves each way. A negative outflow enters.</summary>
public sealed record WaterBalance
{
    internal WaterBalance()
    {
    }

    /// <summary>The inflow from the source and the wells.</summary>
    public double Sources { get; internal init; }

    /// <summary>The outflow through all sides. <see cref="Solution.Flow(Side)"/> gives each side's.</summary>
    public double Sides { get; internal init; }

    /// <summary>The outflow into the fixed cells.</summary>
    public double FixedCells { get; internal init; }

    /// <summary>∫cu, which the reaction takes.</summary>
    public double Reaction { get; internal init; }

    /// <summary>The sources less all outflows.</summary>
    public double LeftOver => Sources - Sides - FixedCells - Reaction;

    /// <inheritdoc/>
    public override string ToString() => Invariant(
        $"sources {Sources:G6}; out at sides {Sides:G6}, fixed cells {FixedCells:G6}, reaction {Reaction:G6}")
        + Invariant($"; left over {LeftOver:G2}");
}
