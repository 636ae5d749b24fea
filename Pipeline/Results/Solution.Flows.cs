namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>E²·length/(area·Δp²), if two opposite sides have different pressures and nothing else drives the flow.</summary>
    public double? EffectivePermeability
    {
        get
        {
            if (Snapshots.Problem.PressureSides is not [var lower, var upper])
                return null;
            if (upper != lower.Opposite() || Snapshots.HasSource)
                return null;
            var pressures = Snapshots.Levels.Pressures;
            var drop = pressures.On(lower) - pressures.On(upper);
            if (drop == 0)
                return null;
            var size = Snapshots.Problem.Grid.Size;
            var length = size[lower.Normal()];
            var area = size.Aggregate(1.0, (volume, extent) => volume * extent) / length;
            return Math.Pow(Energy / drop, 2) * length / area;
        }
    }

    /// <summary>
    /// The flow out through a side, from the weak form. The flows through all sides add up to the sources, but for round-off.
    /// </summary>
    public double Flow(Side side)
    {
        if (!Snapshots.Problem.PressureSides.Contains(side))
            return 0;
        return CorrectedFlow is null ? PlainFlow(side) : CorrectedFlow(side);
    }
}
