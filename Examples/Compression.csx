// Holds a budget of unknowns. Once a step is over it, the online functions of each patch are merged into the one combination that
// the solution uses, which costs no accuracy. If that is not enough, the weakest are dropped. The run goes on from there.
#load "References.csx"
using CemFunctional;

var fine = new Problem(Media.Channels(cells: 96), Boundary.Drop(Axis.X), Source.None).Snapshots(blocks: [8, 8]);
var exact = fine.SolveDirectly();
var offline = fine.Auxiliary().Localize().Galerkin();
var budget = offline.Dofs + 81;

Step Compressed(Step step)
{
    if (step.Dofs <= budget)
        return step;
    var coefficients = step.Space.Coefficients(step.Solution).Skip(offline.Functions.Length).ToArray();
    var merged = step.Space.OnlineFunctions
        .Select((function, n) => coefficients[n] * function)
        .GroupBy(term => term.Support, (patch, terms) => terms.Aggregate((sum, term) => sum + term));
    return step.WithSpace(offline.WithFunctions(merged.OrderByDescending(fine.EnergyNorm).Take(budget - offline.Dofs)));
}

var steps = offline.Start().Unfold(step => step.Next(Marking.Bulk(0.1)).Map(Compressed));

WriteLine($"The budget is {budget} unknowns.");
foreach (var step in steps.Take(9))
    WriteLine($"step {step.Iteration}: {step.Dofs} unknowns, error {step.Solution.EnergyError(exact):0.0e+0}");
