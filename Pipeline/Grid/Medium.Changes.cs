namespace CemFunctional;

// How a medium differs from another on the same grid.
public sealed partial record Medium
{
    /// <summary>Whether both have one grid, and let fluid through the same cells, faces and links.</summary>
    internal bool HasOpeningsOf(Medium other)
    {
        if (Grid != other.Grid || HasTies != other.HasTies || !isActive.AsSpan().SequenceEqual(other.isActive))
            return false;
        for (var axis = 0; axis < Grid.Dimension; axis++)
        {
            if (!HaveSameZeros(Conducting(axis), other.Conducting(axis))
                || !HaveSameZeros(GivenMultipliers(axis).AsSpan(), other.GivenMultipliers(axis).AsSpan())
                || (HasTies && !HaveSameZeros(Transmissibilities!.ToNext(axis), other.Transmissibilities!.ToNext(axis))))
            {
                return false;
            }
        }

        return HasLinksOf(other);
    }

    /// <summary>Whether both have links between the same cells, in the same order.</summary>
    internal bool HasLinksOf(Medium other) =>
        Links.Select(link => (link.From, link.To)).SequenceEqual(other.Links.Select(link => (link.From, link.To)));

    /// <summary>Whether any of some cells has another κ, or another multiplier on its upper faces.</summary>
    internal bool DiffersFrom(Medium other, Box cells)
    {
        foreach (var line in cells.Lines())
        {
            var (first, count) = (Grid.Shape.Number(line), cells.Shape.X);
            bool Differ(ImmutableArray<double> own, ImmutableArray<double> others) => own.IsEmpty || others.IsEmpty
                ? own.Length != others.Length && (own.IsEmpty ? others : own).AsSpan(first, count).ContainsAnyExcept(1.0)
                : !own.AsSpan(first, count).SequenceEqual(others.AsSpan(first, count));
            for (var axis = 0; axis < Grid.Dimension; axis++)
            {
                if (Differ(components[axis], other.components[axis])
                    || Differ(GivenMultipliers(axis), other.GivenMultipliers(axis)))
                    return true;
            }
        }

        return false;
    }

    // An empty array stands for ones.
    private static bool HaveSameZeros(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        if (first.IsEmpty || second.IsEmpty)
            return !first.Contains(0.0) && !second.Contains(0.0);
        for (var n = 0; n < first.Length; n++)
        {
            if (first[n] == 0 != (second[n] == 0))
                return false;
        }

        return true;
    }
}
