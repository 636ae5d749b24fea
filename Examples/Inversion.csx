// Finds the permeability of 16 zones from the pressures in 64 cells, by Gauss–Newton steps on ln κ. A reading's gradient by every
// cell's κ takes two solves: the pressure, and that of a unit well at the reading.
#load "References.csx"
using CemFunctional;
using MathNet.Numerics.LinearAlgebra;

var grid = Grid.Uniform([24, 24]);
int Zone(int cell) => grid.Cell(cell).X / 6 + 4 * (grid.Cell(cell).Y / 6);
var cells = Enumerable.Range(0, grid.CellCount).ToArray();
var gauges = cells.Select(grid.Cell).Where(cell => cell.X % 3 == 1 && cell.Y % 3 == 1).ToArray();
var (truth, guess) = (Vector<double>.Build.Dense(16, zone => Math.Sin(3 * zone)), Vector<double>.Build.Dense(16));
Medium Rock(Vector<double> logs) => Medium.Create(grid, cells.Select(cell => Math.Exp(logs[Zone(cell)]))).ThrowIfFail();
var start = new Problem(Rock(guess), Boundary.Drop(Axis.X), Source.Constant(4)).Snapshots(Scheme.TwoPoint);
Solution Solve(Vector<double> logs) => start.WithMedium(Rock(logs)).SolveDirectly();
Vector<double> Readings(Solution solution) => Vector<double>.Build.DenseOfEnumerable(gauges.Select(solution.CellPressure));

Matrix<double> Jacobian(Solution solution)
{
    var fine = solution.Snapshots;
    var whole = fine.FormOn(fine.Coarse.Whole);
    return Matrix<double>.Build.DenseOfRows(gauges.Select(gauge =>
    {
        var adjoint = whole.Solve(fine.WithSource(Source.Well(gauge, rate: 1)).SourceLoad);
        var (x, y) = (solution.Sensitivities(adjoint, Axis.X), solution.Sensitivities(adjoint, Axis.Y));
        return cells.GroupBy(Zone).OrderBy(zone => zone.Key).Select(zone => zone.Sum(cell => x[cell] + y[cell]));
    }));
}

var nudge = Vector<double>.Build.Dense(16, zone => zone == 5 ? 1e-5 : 0);
var byDifferences = (Readings(Solve(guess + nudge)) - Readings(Solve(guess - nudge))) / 2e-5;
WriteLine($"Finite differences are off by {(Jacobian(Solve(guess)).Column(5) - byDifferences).L2Norm():0.0e+0}.");

var measured = Readings(Solve(truth));
for (var step = 1; step <= 6; step++)
{
    var solution = Solve(guess);
    guess += Jacobian(solution).QR().Solve(measured - Readings(solution));
    WriteLine($"After step {step}, ln κ is off by at most {(guess - truth).InfinityNorm():0.0e+0}.");
}
