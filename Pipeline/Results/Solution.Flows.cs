namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>E²·length/(area·Δp²), if two opposite sides have different pressures and nothing else drives the flow.</summary>
    /// <remarks>It is 0 where no path through cell faces joins them, though the dg scheme lets fluid through a corner.</remarks>
    public double? EffectivePermeability => Drop.Of(Snapshots) switch
    {
        null => null,
        { IsBlocked: true } => 0,
        var drop => drop.Permeability(Energy),
    };

    /// <summary>
    /// The flow out through a side, from the weak form. The flows through all sides add up to the sources, but for round-off.
    /// </summary>
    public double Flow(Side side)
    {
        if (!Snapshots.Problem.PressureSides.Contains(side) || Drop.Of(Snapshots) is { IsBlocked: true })
            return 0;
        return CorrectedFlow is null ? PlainFlow(side) : CorrectedFlow(side);
    }
}
