// Offline adaptivity, after Chung, Efendiev and Li (2014): the blocks with the largest δ²/λ get one more mode, where δ is the
// residual's dual norm on the block and λ its first eigenvalue left out. It is set against one more mode in every block.
#load "References.csx"
using CemFunctional;

double Bump(Point p) => Math.Exp(-200 * (Math.Pow(p.X - 0.3, 2) + Math.Pow(p.Y - 0.6, 2)));
var fine = new Problem(Media.Channels(cells: 64), Boundary.AllAround(), Source.From(Bump)).Snapshots(blocks: [8, 8]);
var exact = fine.SolveDirectly();

GalerkinSpace Offline(Modes modes) => fine.Auxiliary(modes).Localize(Localization.Blended(layers: 3)).Galerkin();

Step WithMoreModes(Step step)
{
    var (auxiliary, residual) = (step.Auxiliary, step.Solution.Residual);
    double Need(GridIndex block) =>
        auxiliary.SolveLocal(step.Coarse.AroundBlock(block), residual).Dot(residual) / auxiliary.NextEigenvalue(block);
    var neediest = step.Coarse.Blocks.OrderByDescending(Need).Take(4).ToHashSet();
    return step.Next(Offline(Modes.PerBlock(block => auxiliary.Eigenvalues(block).Length + (neediest.Contains(block) ? 1 : 0))));
}

void Print(string name, Step step) =>
    WriteLine($"{name,-10}{step.Iteration,5}{step.Dofs,10}{step.Solution.EnergyError(exact),9:F4}");

var start = Offline(Modes.Default).Start();
WriteLine("           step  unknowns    error");
foreach (var step in start.Unfold(step => WithMoreModes(step)).Take(7))
    Print("adaptive", step);
Print("uniform", start.Next(Offline(Modes.PerBlock(block => start.Auxiliary.Eigenvalues(block).Length + 1))));
