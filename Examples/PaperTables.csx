// The six tables of Pun and Cheung's paper, with its settings. The media only resemble the paper's, so the digits differ.
// An argument sets the number of blocks along each axis, each 16 cells wide. The paper has 16.
#load "References.csx"
using CemFunctional;

var blocks = Args.Count > 0 ? int.Parse(Args[0]) : 16;
var cells = 16 * blocks;
var source = Source.From(p => Math.Pow((p.X - 0.5) * (p.X - 0.5) + (p.Y - 0.5) * (p.Y - 0.5), -0.25));

foreach (var (name, medium) in new[] { ("Channels", Media.Channels(cells)), ("Channelized", Media.Channelized(cells)) })
{
    var fine = new Problem(medium, Boundary.AllAround(0), source).Snapshots([blocks, blocks]);
    var reference = fine.SolveDirectly();
    var offline = fine.Auxiliary(Modes.Fixed(2)).Localize(Localization.Truncated(layers: 2)).Galerkin().Start();

    foreach (var (theta, iterations) in new[] { (0.0, 3), (0.3, 4), (0.6, 6) })
    {
        WriteLine($"{name}, θ = {theta}");
        WriteLine("step  unknowns   L² error  energy error");
        foreach (var step in offline.Unfold(Marking.Bulk(theta), Enrichment.Residual(layers: 3)).Take(iterations + 1))
        {
            var (l2, energy) = (step.Solution.L2Error(reference), step.Solution.EnergyError(reference));
            WriteLine($"{step.Iteration,4}{step.Dofs,10}{l2,11:0.00e+0}{energy,14:0.00e+0}");
        }
        WriteLine();
    }
}
