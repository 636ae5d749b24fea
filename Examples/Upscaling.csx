// A checkerboard of 1 and 9, whose true effective permeability is 3: both schemes' values, and the interval that holds the truth.
// Then a fault that lets little through, and the fluxes that a transport code would take.
#load "References.csx"
using CemFunctional;

var board = Medium.Create(Grid.Uniform([2, 2]), [1, 9, 9, 1]).ThrowIfFail();

WriteLine("refine  two-point       dg  at least  at most");
foreach (var ways in new[] { 1, 4, 16, 64 })
{
    var problem = new Problem(board.Refine(ways), Boundary.Drop(Axis.X), Source.None);
    var low = problem.Solve(Scheme.TwoPoint).Solution.EffectivePermeability;
    var outcome = problem.Solve(Scheme.Dg());
    var truth = outcome.Last.PermeabilityBounds();
    WriteLine($"{ways,6}{low,11:F4}{outcome.Solution.EffectivePermeability,9:F4}{truth.AtLeast,10:F4}{truth.AtMost,9:F4}");
}

var faulted = board.WithMultipliers(Axis.X, [0.01, 1, 0, 1]).ThrowIfFail();
var fluxes = new Problem(faulted, Boundary.Drop(Axis.X), Source.None).Solve().Solution.Flux(Axis.X);
WriteLine($"Through the fault: {fluxes[1]:F4} in the lower row, and {fluxes[4]:F4} in the upper.");
