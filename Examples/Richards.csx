// Richards' equation, −∇·(κ·k(u)∇u) = 0 with Gardner's k(u) = exp(u − 1), by Picard iteration. Each iterate gives the rock a new
// κ. One run keeps the first functions, one enriches them at each iterate, and one rebuilds them. All are compared with fine
// solves.
#load "References.csx"
using CemFunctional;

var rock = Media.Channels(cells: 48, contrast: 1e3);
var fine = new Problem(rock, Boundary.Drop(Axis.X), Source.None).Snapshots(Scheme.TwoPoint, blocks: [8, 8]);
var offline = fine.Auxiliary(Modes.Below(1)).Localize(Localization.Blended(2)).Galerkin();

Medium Wetted(Solution last) => Medium
    .Create(rock.Grid, rock.Permeability(Axis.X).Zip(last.CellPressures(), (kappa, u) => kappa * Math.Exp(u - 1))).ThrowIfFail();

(Solution Last, int Iterations) Picard(Func<Medium, Solution> solve)
{
    var last = solve(rock);
    for (var iterations = 1; iterations <= 50; iterations++)
    {
        var next = solve(Wetted(last));
        if (fine.L2Norm(next.Pressure - last.Pressure) < 1e-5)
            return (next, iterations);
        last = next;
    }

    throw new InvalidOperationException("The Picard iteration did not converge.");
}

var exact = Picard(medium => fine.WithMedium(medium).SolveDirectly()).Last;
void Report(string name, Func<Medium, Solution> solve)
{
    var (last, iterations) = Picard(solve);
    var error = exact.Snapshots.EnergyNorm(last.Pressure - exact.Pressure) / exact.Energy;
    WriteLine($"{name,-9}{iterations,3} iterations, energy error {error:0.0e+0}");
}

Report("kept", medium => offline.WithMedium(medium).Solve());
Report("enriched", medium => offline.WithMedium(medium).Unfold().ElementAt(2).Solution);
Report("rebuilt", medium => offline.RebuiltFor(medium).Solve());
