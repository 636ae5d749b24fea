// The heat equation ρu′ = ∇·(κ∇u) + f by backward Euler, in one fixed multiscale space and on the fine grid. Each is an unfold.
#load "References.csx"
using CemFunctional;
using static LanguageExt.List;
using static LanguageExt.Prelude;

var problem = new Problem(Media.Channels(cells: 96), Boundary.Drop(Axis.X), Source.Constant(4));
var fine = problem.Snapshots(blocks: [8, 8]);
var mass = fine.Mass(problem.Medium.Permeability(Axis.X).Select(kappa => kappa > 1 ? 0.3 : 0.1));
const double Dt = 1e-4;

// The space has the offline basis, and two steps' online functions for the steady state.
var space = fine.Auxiliary(Modes.Fixed(4)).Localize(Localization.Blended(layers: 2)).Unfold().ElementAt(2).Space;
var initial = fine.Interpolate(p => 1 - p.X);

// (A + M/Δt)·cₙ₊₁ = b + M·cₙ/Δt, where u = lift + Σcφ. The first c is the projection of the initial value.
var m = space.ToMatrix(mass);
var b = space.RightHandSide();
var solve = space.Factorize(mass, alpha: 1 / Dt);
var first = space.Factorize(mass, alpha: 1, stiffness: 0)(space.ToVector(mass.Apply(initial - space.Lift)));
var coarse = unfold(first, c => Some(solve(b + m * c / Dt)));

var load = fine.Load;
var solveFine = fine.Factorize(mass, alpha: 1 / Dt);
var exact = unfold(initial, u => Some(solveFine(load + mass.Apply(u) / Dt))).Take(201).ToArray();

WriteLine($"{space.Dofs} unknowns in place of {fine.Dofs}");
WriteLine("  time  change   error");
foreach (var (n, c) in coarse.Take(201).Index().Where(step => step.Index is 10 or 50 or 200))
{
    var error = fine.L2Norm(space.ToSolution(c).Pressure - exact[n]) / fine.L2Norm(exact[n]);
    WriteLine($"{n * Dt,6:F3}{fine.L2Norm(exact[n] - initial) / fine.L2Norm(exact[n]),8:F3}{error,8:0.0e+0}");
}
