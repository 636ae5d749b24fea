// Two-level additive Schwarz with a CEM coarse space. The local solves are the preconditioner, and conjugate gradients are
// deflated by the space that they start from. With constants alone for modes, the steps grow with the contrast.
#load "References.csx"
using CemFunctional;

Field LocalSolves(Step step, Field residual) => step.Coarse.Nodes
    .Select(node => step.Auxiliary.SolveLocal(step.Coarse.AroundNode(node), residual))
    .Aggregate((sum, local) => sum + local);

var schwarz = Enrichment.Preconditioned(LocalSolves, name: "additive Schwarz");
var constants = Localization.From((auxiliary, block) => auxiliary.Eigenfunctions(block).Take(1));
var byEnergy = new Stopping { Tolerance = 1e-6, JudgesReadings = false };

WriteLine("contrast  steps with CEM  steps with constants  proven bound");
foreach (var contrast in new[] { 1e2, 1e4, 1e6 })
{
    var problem = new Problem(Media.Channels(cells: 96, contrast), Boundary.Drop(Axis.X), Source.Constant(1));
    var modes = problem.Snapshots(blocks: [8, 8]).Auxiliary();
    var cem = modes.Localize(Localization.Blended()).Unfold(schwarz).Run(byEnergy).Last;
    var plain = modes.Localize(constants).Unfold(schwarz).Run(byEnergy).Last;
    WriteLine($"{contrast,8:0e0}{cem.Iteration,16}{plain.Iteration,22}{cem.ErrorBound,14:0.0e+0}");
}
