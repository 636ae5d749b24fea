// The sweep, which is conjugate gradients with a multigrid cycle: a run to a proven error, the same by hand, deflated by a space,
// mixed with the paper's enrichment, and the cycle as the preconditioner of an iteration of one's own.
#load "References.csx"
using CemFunctional;

var problem = new Problem(Media.Channels(cells: 128, contrast: 1e6), Boundary.AllAround(), Source.Constant(1));
var method = Method.Sweep(problem.Medium) with { Blocks = [8, 8], Stopping = new Stopping { Tolerance = 1e-6 } };
var whole = method.Run(problem).Last;

var fine = problem.Snapshots(blocks: [8, 8]);
var byHand = fine.Unfold(Enrichment.Sweep).Run(new Stopping { Tolerance = 1e-6 }).Last;

var space = fine.Auxiliary(Modes.Coupled(0.1)).Localize(Localization.Glued).Galerkin();
var swept = space.Unfold(Enrichment.Sweep).Run(new Stopping { Tolerance = 1e-6 }).Last;

var alternating = Enrichment.ByStep(step => step.Iteration % 2 == 0 ? Enrichment.Residual() : Enrichment.Sweep);
var mixed = space.Unfold(alternating).Run(new Stopping { Tolerance = 1e-6, Certify = true }).Last;

// Steepest descent, along the sweep of the residual.
Field Descend(Field pressure)
{
    var residual = fine.Residual(pressure);
    var direction = space.Sweep(residual);
    return pressure - residual.Dot(direction) / fine.EnergyProduct(direction, direction) * direction;
}

var own = Enumerable.Range(0, 40).Aggregate(space.Solve().Pressure, (pressure, _) => Descend(pressure));
var exact = fine.SolveDirectly();

void Print(string name, int steps, Field pressure)
{
    var error = fine.EnergyNorm(pressure - exact.Pressure) / exact.Energy;
    WriteLine($"{name,-18}{steps,6}{error,12:0.0e+0}{space.ErrorBound(pressure),14:0.0e+0}");
}

WriteLine("                   steps  true error  proven bound");
foreach (var (name, last) in new[] { ("the method", whole), ("by hand", byHand), ("deflated", swept), ("alternating", mixed) })
    Print(name, last.Iteration, last.Solution.Pressure);
Print("steepest descent", 40, own);
