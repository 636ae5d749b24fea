namespace CemFunctional;

/// <summary>The sweep and the bound of a form, on a glued span of coupled modes. Each is built when it is first needed.</summary>
internal sealed class GluedTools
{
    private readonly Memo<Sweep> sweep;
    private readonly Memo<ErrorBound> bound;

    public GluedTools(Memo<GluedSpan> span)
    {
        sweep = new(() => new(span.Value));
        bound = new(() => new(span.Value));
    }

    public Sweep Sweep => sweep.Value;

    public ErrorBound Bound => bound.Value;
}
