namespace CemFunctional.Cli;

/// <summary>The table that <c>cem upscale</c> prints, with the columns that apply.</summary>
internal sealed class UpscaleTable(Job job, bool isCertified, bool hasBounds, bool hasPores, bool hasMeans)
{
    public void PrintHeads() => Print(column => column.Head);

    public void Print(Upscaled row)
    {
        Print(column => column.Text(row));
        if (row.WhyZero is { } cause)
            job.Say($"      It is 0, since {cause}.");
    }

    private void Print(Func<Column, string> text) =>
        job.Say(string.Concat(Columns().Select(each => text(each).PadLeft(each.Width))));

    private IEnumerable<Column> Columns()
    {
        yield return new("axis", 4, row => row.Axis.Name());
        if (hasMeans)
            yield return new("harmonic mean", 15, row => Words.Quantity(row.Means.Harmonic));
        yield return new("effective", 14, row => Words.Quantity(row.Effective));
        if (hasMeans)
            yield return new("arithmetic mean", 17, row => Words.Quantity(row.Means.Arithmetic));
        if (hasBounds)
        {
            yield return new("at least", 13, row => Words.AtLeast(row.Bracket.Interval!.AtLeast));
            yield return new("at most", 13, row => Words.AtMost(row.Bracket.Interval!.AtMost));
        }
        if (hasPores)
        {
            yield return new("tortuosity", 12, row => Words.Quantity(row.Tortuosity!.Value));
            yield return new("formation factor", 18, row => Words.Quantity(row.FormationFactor!.Value));
        }
        if (job.Arguments.Has(Flags.Within))
            yield return new("refine", 8, row => Invariant($"{row.Ways}"));
        yield return new("estimated error", 17, row => Words.Error(row.Estimate));
        if (isCertified)
            yield return new("solver's bound", 16, row => row.Solve.Bound is { } bound ? Words.UpperBound(bound) : "");
        yield return new("seconds", 9, _ => Invariant($"{job.Clock.Elapsed:0.00}"));
    }

    private sealed record Column(string Head, int Width, Func<Upscaled, string> Text);
}
