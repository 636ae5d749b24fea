// The paper's theorems, asked of three bases that are written by hand. Two have faults that no law of soundness can see.
#load "References.csx"
using CemFunctional;
using CemFunctional.Laws;

Localization Solving(int layers, Func<AuxiliarySpace, Field, Field> load) => Localization.From((auxiliary, block) =>
    auxiliary.Eigenfunctions(block)
        .Select(mode =>
            auxiliary.SolveConstrained(auxiliary.Snapshots.Coarse.AroundBlock(block, layers), load(auxiliary, mode))));

var candidates = new Dictionary<string, Func<int, Localization>>
{
    ["truncated"] = layers => Solving(layers, (auxiliary, mode) => auxiliary.WeightedLoad(mode)),
    ["without the s-weight"] = layers => Solving(layers, (_, mode) => mode),
    ["raw modes"] = _ => Localization.From((auxiliary, block) => auxiliary.Eigenfunctions(block)),
};

foreach (var (name, basis) in candidates)
{
    var paper = new Strategy { Localization = Localization.Truncated(2) };
    try
    {
        Law.DecaysWithLayers(new Strategy(), basis).Check(cases: 3);
        Law.SpansTheSame(new Strategy { Localization = basis(2) }, paper).Check(cases: 3);
        WriteLine($"{name}: the laws hold.");
    }
    catch (LawException broken)
    {
        WriteLine($"{name}: {broken.Message}");
    }
}
