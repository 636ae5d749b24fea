// How fast the error falls in 3D for each θ, with online functions that take no factor of a patch.
#load "References.csx"
using CemFunctional;

var medium = Medium.Create(Grid.Uniform([18, 18, 18]),
    point => Math.Exp(4 * Math.Sin(19 * point.X + 7 * point.Z) * Math.Sin(23 * point.Y) * Math.Cos(17 * point.Z))).ThrowIfFail();
var fine = new Problem(medium, Boundary.AllAround(), Source.Constant(1)).Snapshots(Scheme.TwoPoint, blocks: [6, 6, 6]);
var (space, reference) = (fine.Auxiliary().Localize().Galerkin(), fine.SolveDirectly());

WriteLine("theta  unknowns  true error  proven bound   rate");
var runs = new List<Convergence>();
foreach (var theta in new[] { 0, 0.3, 0.6 })
{
    var steps = space.Unfold(Marking.Bulk(theta), Enrichment.Split).Take(5);
    var run = Convergence.Of($"θ = {theta}", steps, reference, TimeProvider.System);
    var (first, last) = (run.Rows[0], run.Rows[^1]);

    // The mean factor by which a step lowers the squared error.
    var rate = Math.Pow(last.EnergyError.Value / first.EnergyError.Value, 2.0 / last.Step.Iteration);
    WriteLine($"{theta,5:0.0}{last.Step.Dofs,10}{last.EnergyError,12:0.0e+0}{last.Step.EstimatedError,14:0.0e+0}{rate,7:0.000}");
    runs.Add(run);
}

OutputFolder.Save(Args.FirstOrDefault() ?? "results", OutputFile.Csv(runs), OutputFile.Svg(runs)).ThrowIfFail();
