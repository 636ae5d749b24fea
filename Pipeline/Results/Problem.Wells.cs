using static CemFunctional.CemException;

namespace CemFunctional;

public sealed partial record Problem
{
    /// <summary>The same problem with wells, in the two-point scheme. Give them last, after any fixed cells.</summary>
    /// <remarks>
    /// A well at a pressure ties its cells to that. Of a well at a rate q, the pressure is eliminated, which leaves links
    /// WᵢWⱼ/ΣW among its cells and sources q·Wᵢ/ΣW. So the problem's medium, source and fixed cells all hold the wells' terms.
    /// </remarks>
    /// <param name="wells">The wells.</param>
    /// <param name="mobility">
    /// A factor on every transmissibility and index, such as a Darcy constant over a viscosity. It sets the unit of all rates.
    /// </param>
    /// <exception cref="CemException">
    /// Two wells have one name, a cell is outside the grid or inactive, or the mobility is not positive and finite.
    /// </exception>
    public Problem WithWells(IEnumerable<CompletedWell> wells, double mobility = 1)
    {
        ThrowIfNull(wells);
        RequireNoWells("wells");
        Grid.RequireWhole("wells", "Wells with one pressure");
        CompletedWell[] given = [.. wells];
        Require(mobility is > 0 and < double.PositiveInfinity, "viscosity",
            $"The mobility is {mobility}. Give a positive number.");
        Require(!HasConvection && given is not []
            && !given.Contains(null), "wells", $"Give some wells, to a problem with no velocity.");
        foreach (var alike in given.GroupBy(well => well.Name))
            RequireSound([.. alike]);

        var atRates = Array.FindAll(given, well => well.Rate is not null);
        Link[] links = [.. atRates.SelectMany(well => LinksOf(well, mobility))];
        var medium = links is [] && mobility == 1 ? Medium : Medium.With(Scheme.TwoPointTies(Medium, mobility, links));
        var source = atRates.Aggregate(Source, (sum, well) => sum + Source.Of(SharesOf(well), well.Rate!.Value));
        var ties =
            from well in given
            where well.Pressure is not null
            from each in well.Completions
            select new FixedCell(each.Cell, well.Pressure!.Value, mobility * each.Index);
        return With(medium, source: source) with
        {
            FixedCells = FixedCells.AddRange(ties),
            Wells = [.. given],
            Mobility = mobility,
            WellLinks = links.Length
        };
    }

    private static Well[] SharesOf(CompletedWell well) =>
        [.. well.Completions.Select(each => new Well(each.Cell, each.Index / well.TotalIndex))];

    private static IEnumerable<Link> LinksOf(CompletedWell well, double mobility) =>
        from first in SharesOf(well).Index()
        from second in well.Completions.Skip(first.Index + 1)
        where first.Item.Cell != second.Cell
        select new Link(first.Item.Cell, second.Cell, mobility * first.Item.Rate * second.Index);

    private void RequireSound(CompletedWell[] alike)
    {
        var name = alike[0].Name;
        Require(alike.Length == 1, "wells", $"There are {alike.Length} wells named '{name}'. Give each its own name.");
        foreach (var (cell, _) in alike[0].Completions)
        {
            Require(Grid.Shape.Holds(cell) && Medium.IsActive(Grid.Number(cell)), "wells",
                $"Well '{name}' is open to {Grid.Name(cell)}, which is outside the grid or inactive. Leave that cell out.");
        }
    }
}
