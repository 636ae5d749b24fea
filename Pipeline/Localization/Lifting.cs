namespace CemFunctional;

/// <summary>Makes a pressure that carries the data of the sides and fixed cells, by solves with one matrix.</summary>
/// <param name="made">The terms of that matrix.</param>
/// <param name="unitLifts">For each of its grounded rows, the lift of unit pressure on that alone; or none.</param>
/// <param name="liftOf">Makes the lift of any other load g in the same way.</param>
/// <param name="known">Some other load and its lift, if those are at hand.</param>
internal sealed class Lifting(TermSum made, Field[] unitLifts, Func<Field, Field> liftOf, Tuple<Field, Field>? known = null)
{
    // The other lifts take solves, which many sources with one set of data should not repeat.
    private Tuple<Field, Field>? last = known;

    public Field[] UnitLifts => unitLifts;

    public Func<Field, Field> LiftOf => liftOf;

    public TermSum Terms => made;

    /// <summary>The lift of a problem's data at the nodes, relative to the offset. Its matrix may be another.</summary>
    public double[] Of(SnapshotSpace snapshots)
    {
        var (layout, offset) = (snapshots.Terms.Layout, snapshots.Offset);
        var lift = Vectors.Zeros(layout.Nodes.Count);
        foreach (var (row, unitLift) in made.GroundedRows.Zip(unitLifts))
        {
            if (offset.IsUniform(row) && !IsLoad(row))
                Vectors.AddProduct(lift, offset.Spread(row), layout.ToVector(unitLift));
        }

        return Rest(offset) is { } rest ? layout.Nodes.Combined(lift, 1, layout.ToVector(rest.Item2), into: lift) : lift;
    }

    /// <summary>The load of the data that no unit lift carries, and its lift; none if there are no such data.</summary>
    public Tuple<Field, Field>? Rest(PressureOffset offset)
    {
        if (OtherLoad(offset.Terms, row => (unitLifts is not [] && offset.IsUniform(row)) || IsLoad(row)) is not { } load)
            return null;
        return last is { } earlier && earlier.Item1 == load ? earlier : last = new(load, liftOf(load));
    }

    // The offset's share of the reaction cancels against the source, so it is solved for along with that.
    private static bool IsLoad(BudgetRow row) => row == BudgetRow.Reaction;

    // The load of a pressure grows with κ, so it is taken with the terms that the solves have. A term that they lack has no lift.
    private Field? OtherLoad(TermSum given, Predicate<BudgetRow> isLifted)
    {
        bool IsLike(Term own, Term other) => (own.Name, own.Row, own.Layout) == (other.Name, other.Row, other.Layout)
            && own.Ground.Select(edge => edge.Node).SequenceEqual(other.Ground.Select(edge => edge.Node));
        var terms = made.WithPressures(
            term => isLifted(term.Row) ? [] : Array.Find(given.Others, other => IsLike(term, other))?.Pressures ?? []);
        var hasInflows = Array.Exists(given.Others, term => term.Row.IsSide() && term.Inflows is not []);
        return hasInflows || !Array.TrueForAll(terms.Others, term => Vectors.AreZero(term.Pressures))
            ? made.Layout.ToField(terms.Load()) + given.Layout.ToField(given.PlusInflows([], counts: BudgetRows.IsSide))
            : null;
    }
}
