using static CemFunctional.CemException;

namespace CemFunctional;

// The wells, and the views that show them as links, sources and fixed cells. No stage uses those views.
public sealed partial record Problem
{
    /// <summary>The grid and κ. With wells it is made on demand, and has their links and the mobility too.</summary>
    /// <remarks>On a shared grid it is the rock alone.</remarks>
    public Medium Medium => MediumWithWells.Value;

    /// <summary>f, with the share that each cell has of a well at a rate.</summary>
    public Source Source => Wells.IsEmpty ? GivenSource : Source.Sum(Wells
        .Where(well => well.Rate is not null).Select(well => Source.Of(well.Shares(), well.Rate!.Value)).Prepend(GivenSource));

    /// <summary>The cells that are held at a pressure or joined to one, and then those of the wells at a pressure.</summary>
    /// <remarks>Only <see cref="Scheme.TwoPoint"/> applies them.</remarks>
    public ImmutableArray<FixedCell> FixedCells => GivenFixedCells.AddRange(
        from well in Wells
        where well.Pressure is not null
        from each in well.Completions
        select new FixedCell(each.Cell, well.Pressure!.Value, Mobility * each.Index));

    /// <summary>The wells that <see cref="WithWells"/> has given it.</summary>
    public ImmutableArray<CompletedWell> Wells { get; private init; } = [];

    /// <summary>The factor on those wells' indices and on all transmissibilities.</summary>
    internal double Mobility { get; private init; } = 1;

    /// <summary>Whether <see cref="Medium"/> has more than the rock.</summary>
    internal bool WellsChangeMedium => Mobility != 1 || Wells.Any(well => well.Rate is not null && well.Pairs().Any());

    private Memo<Medium> MediumWithWells { get; init; }

    /// <summary>The same problem with these wells, in place of any that it had. They take the two-point scheme.</summary>
    /// <remarks>
    /// A well at a pressure joins its cells to that. Of a well at a rate q, the pressure is eliminated, which leaves links
    /// WᵢWⱼ/ΣW among its cells and sources q·Wᵢ/ΣW. <see cref="Medium"/>, <see cref="Source"/> and <see cref="FixedCells"/> show
    /// these terms.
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
        CompletedWell[] given = [.. wells];
        Require(mobility is > 0 and < double.PositiveInfinity, "viscosity",
            $"The mobility is {mobility}. Give a positive number.");
        Require(!given.Contains(null), "wells", $"One of the wells is null. Leave it out.");
        Grid.Ranks.RequireAlike("wells", given.SelectMany(well => well.Completions
            .SelectMany(each => new[] { each.Cell.X, each.Cell.Y, each.Cell.Z, each.Index })
            .Concat([well.Rate ?? double.NaN, well.Pressure ?? double.NaN, mobility])));
        foreach (var alike in given.GroupBy(well => well.Name))
            RequireSound([.. alike]);
        var plain = this with { Wells = [.. given], Mobility = mobility };
        var changed = plain with { MediumWithWells = new(plain.WrittenOut) };
        return Velocity is null ? changed : changed.WithConvection(Velocity);
    }

    private Medium WrittenOut() => !WellsChangeMedium || Grid.IsShared
        ? Rock
        : Rock.With(new CellConnections(Rock, Mobility, Rock.Transmissibilities).Written(
            from well in Wells
            where well.Rate is not null
            from pair in well.Pairs()
            let first = well.Completions[pair.First]
            let second = well.Completions[pair.Second]
            select new Link(first.Cell, second.Cell, Mobility * (first.Index / well.TotalIndex) * second.Index)));

    private void RequireSound(CompletedWell[] alike)
    {
        var (name, cells) = (alike[0].Name, Array.ConvertAll([.. alike[0].Completions], each => each.Cell));
        Require(alike.Length == 1, "wells", $"There are {alike.Length} wells named '{name}'. Give each its own name.");
        if (Array.IndexOf(Rock.AreActive(cells), false) is >= 0 and var n)
        {
            throw new CemException("wells",
                $"Well '{name}' is open to {Grid.Name(cells[n])}, which is outside the grid or inactive. Leave that cell out.");
        }
    }
}
