namespace CemFunctional;

/// <summary>Makes a pressure that carries the data of the sides and fixed cells, by solves with one matrix.</summary>
/// <param name="made">The terms of that matrix.</param>
/// <param name="unitLifts">For each of its grounded rows, the lift of unit pressure on that alone; or none.</param>
/// <param name="liftOf">Makes the lift of any other load g in the same way.</param>
internal sealed class Lifting(TermSum made, Field[] unitLifts, Func<Field, Field> liftOf)
{
    // The other lifts take solves, which many sources with one set of data should not repeat.
    private Tuple<Field, Field>? last;

    public Field[] UnitLifts => unitLifts;

    public Func<Field, Field> LiftOf => liftOf;

    /// <summary>The lift of a problem's data at the nodes, relative to the offset. Its matrix may be another.</summary>
    public double[] Of(SnapshotSpace snapshots)
    {
        var (layout, offset) = (snapshots.Terms.Layout, snapshots.Offset);
        var lift = Vectors.Zeros(layout.Nodes.Count);
        bool HasUnitLift(BudgetRow row) => unitLifts is not [] && offset.IsUniform(row);

        // The offset's share of the reaction cancels against the source, so it is solved for along with that.
        static bool IsLoad(BudgetRow row) => row == BudgetRow.Reaction;
        foreach (var (row, unitLift) in made.GroundedRows.Zip(unitLifts))
        {
            if (HasUnitLift(row) && !IsLoad(row))
                Vectors.AddProduct(lift, offset.Spread(row), layout.ToVector(unitLift));
        }

        if (OtherLoad(offset.Terms, row => HasUnitLift(row) || IsLoad(row)) is not { } load)
            return lift;
        var known = last is { } earlier && earlier.Item1 == load ? earlier : last = new(load, liftOf(load));
        return layout.Nodes.Combined(lift, 1, layout.ToVector(known.Item2), into: lift);
    }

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
