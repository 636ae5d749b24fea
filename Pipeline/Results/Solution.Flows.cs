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

    /// <summary>The flow out through a side. It includes what a velocity carries, and is that of the balanced fluxes.</summary>
    public double Flow(Side side) =>
        side is < Side.XMin or > Side.ZMax || Drop.Of(Snapshots) is { IsBlocked: true } ? 0 : Budget[(BudgetRow)side];

    /// <summary>Where the fluid of the sources goes. At any step of a run, nothing but round-off is left over.</summary>
    public WaterBalance Balance()
    {
        var hasSource = Fine.Ranks.Any(Snapshots.SourceValues is not []) || Fine.Regions.AnySealed;
        return new()
        {
            Sources = (hasSource ? Fine.Ranks.Sum(Vectors.Sum(Snapshots.BalancedSource())) : 0) - Budget[BudgetRow.Sources],
            Sides = Vectors.Sum(Array.ConvertAll(Sides.Of(Snapshots.Problem.Grid), Flow)),
            FixedCells = Budget[BudgetRow.FixedCells],
            Reaction = Budget[BudgetRow.Reaction],
        };
    }
}
