// A step never changes, so strategies can branch from it, even on several threads, without computing it again.
#load "References.csx"
using CemFunctional;

var problem = new Problem(Media.Channels(cells: 64), Boundary.AllAround(0), Source.Constant(1));
var fork = problem.Snapshots(blocks: [8, 8]).Auxiliary().Localize().Unfold().ElementAt(1);

var bulk = Marking.Bulk(0.3);
var residual = Enrichment.Residual();
var twoFunctions = Enrichment.From((step, node) =>
[
    step.Auxiliary.SolveConstrained(step.Coarse.AroundNode(node), step.LocalResidual(node)),
    step.Auxiliary.SolveLocal(step.Coarse.AroundNode(node), step.Solution.Residual),
]);

(string Name, Marking Marking, Enrichment Enrichment)[] strategies =
[
    ("uniform", Marking.Uniform, residual),
    ("bulk", bulk, residual),
    ("bulk, local solutions", bulk, Enrichment.LocalSolution),
    ("bulk, two functions", bulk, twoFunctions),
    ("bulk, then uniform", Marking.ByStep(step => step.Iteration < 3 ? bulk : Marking.Uniform), residual),
    ("bulk and a corner", bulk.Union(Marking.Largest(3).Within(p => p.X < 0.25 && p.Y < 0.25)), residual),
    ("bulk, on a budget", bulk.CappedAt(fork.Dofs + 50), residual),
];

var outcomes = strategies.AsParallel().AsOrdered()
    .Select(strategy => (strategy.Name, fork.Unfold(strategy.Marking, strategy.Enrichment).Run()));

WriteLine($"{"the fork",-24}{fork}");
foreach (var (name, outcome) in outcomes)
    WriteLine($"{name,-24}{outcome}");
