// Checks two strategies on generated problems, in 2D and 3D. One keeps the laws, and one has a fault that a single run hides.
#load "References.csx"
using CemFunctional;
using CemFunctional.Laws;

var marking = Marking.FractionOfMaximum(0.5);
var enrichment = Enrichment.From((step, node) =>
    [step.Auxiliary.Hat(node) * step.Auxiliary.SolveLocal(step.Coarse.AroundNode(node, layers: 1), step.Solution.Residual)]);

var passed = StrategyLaws.Check(marking, enrichment);
WriteLine($"The laws hold on {passed} problems.");

// Sound is not good. This law asks for a result, on settings of our choice.
var strategy = new Strategy(marking, enrichment) { Steps = 4, Modes = Modes.Below(1), Scheme = Scheme.TwoPoint };
WriteLine(Law.Reaches(strategy, tolerance: 0.1).Check(cases: 25, seed: 1));

// This takes the middle of a 2D grid of 8 by 8 blocks for granted.
var careless = marking.Union(Marking.From((step, candidates) => [new GridIndex(4, 4)]));
try
{
    StrategyLaws.Check(careless, enrichment);
}
catch (LawException broken)
{
    WriteLine(broken.Message);
}
