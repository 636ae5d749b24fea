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

    // A velocity may cross a closed side too.
    private ImmutableArray<Side> CrossedSides =>
        Snapshots.Problem.HasConvection ? [.. Sides.Of(Snapshots.Problem.Grid)] : Snapshots.Problem.OpenSides;

    /// <summary>The flow out through a side, from the weak form. It includes what a velocity carries.</summary>
    public double Flow(Side side) =>
        !CrossedSides.Contains(side) || Drop.Of(Snapshots) is { IsBlocked: true } ? 0 : Flow((Outlet)side);

    /// <summary>Where the fluid of the sources goes. At any step of a run, nothing but round-off is left over.</summary>
    public WaterBalance Balance()
    {
        var inHeldCells = SourceLoad.InHeldCells(Fine, Snapshots.Problem).Values.Sum();
        var inflows = Vectors.Sum(Array.ConvertAll(Snapshots.Datum.Given.Inflows, inflow => inflow.Rate));
        var hasSource = Fine.Ranks.Any(Snapshots.SourceValues is not []) || Fine.Regions.AnySealed;
        var sides = 0.0;
        foreach (var side in CrossedSides)
            sides += Flow(side);
        return new()
        {
            Sources = (hasSource ? Fine.Ranks.Sum(Vectors.Sum(Snapshots.LoadValues) - inflows) : 0) + inHeldCells,
            Sides = sides,
            FixedCells = Flow(Outlet.FixedCells) + inHeldCells,
            Reaction = Flow(Outlet.Reaction),
        };
    }

    private double Flow(Outlet outlet)
    {
        Fine.Ranks.RequireSame((int)outlet);
        var isCorrected = CorrectedFlow is not null
            && (Snapshots.Problem.HasConvection || Fine.Conditions.Outlets.Contains(outlet));
        var known = Fine.Ranks.Sum(Snapshots.Datum.Given.KnownOutflows[(int)outlet]);
        return (isCorrected ? CorrectedFlow!(outlet) : PlainFlow(outlet)) + known;
    }
}
