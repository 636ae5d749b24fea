using LanguageExt;

namespace CemFunctional;

/// <summary>An enrichment that is chosen anew at each step.</summary>
internal sealed class ChosenByStep(Func<Step, Enrichment> choose) : IAdvance
{
    public Footprint Footprint => Footprint.OnNodes();

    public ImmutableArray<Field> Functions(Step step, IReadOnlyList<GridIndex> nodes) => At(step).Rule.Functions(step, nodes);

    public Option<Step> Advance(Step step, Marking marking) => At(step).Advance(step, marking);

    private Enrichment At(Step step) => choose(step) ?? throw new CemException(
        "enrichment", Invariant($"Enrichment.ByStep gave null for step {step.Iteration}. Give an enrichment."));
}
