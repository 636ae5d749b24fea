// A marking for the pressure in one cell, written from scratch, against bulk marking. The target is 0.01% in that cell.
#load "References.csx"
using CemFunctional;

double Rock(Point p) => Math.Pow(100, Math.Sin(23 * p.X + 3 * Math.Sin(7 * p.Y)) * Math.Sin(19 * p.Y + 2 * Math.Sin(11 * p.X)));
var medium = Medium.Create(Grid.Uniform([96, 96]), Rock).ThrowIfFail();
var fine = new Problem(medium, Boundary.AllAround(0), Source.Constant(1)).Snapshots(blocks: [12, 12]);
var start = fine.Auxiliary().Localize().Galerkin().Start();
var gauge = new GridIndex(70, 28);

// Let z be the pressure from a unit well at the gauge, with the sides at 0. The error there is −r·z, a sum over the nodes.
var dual = start.Space.WithBoundary(fine.Problem.Boundary.Zeroed()).WithSource(Source.Well(gauge, rate: 1)).Unfold().ElementAt(2);
var z = dual.Solution.Pressure;
var goalOriented = Marking.From((step, candidates) =>
{
    var weight = z - step.Space.Riesz(fine.Apply(z));   // r vanishes on the space, so only the rest of z counts
    return candidates.Select(c => c.Node).OrderByDescending(node => Math.Abs(step.LocalResidual(node).Dot(weight))).Take(15);
});

// The error at a point can dip by luck, so a marking has arrived only once the error stays below the target.
var exact = fine.SolveDirectly().CellPressure(gauge);
bool OnTarget(Step step) => Math.Abs(step.Solution.CellPressure(gauge) / exact - 1) < 1e-4;
Step Arrival(Marking marking) =>
    start.Unfold(marking).TakeWhile(step => step.Dofs < 700).Reverse().TakeWhile(OnTarget).LastOrDefault();

void Show(object name, Step step) =>
    WriteLine(step is null ? $"{name,-16}not within 700 unknowns" : $"{name,-16}{step.Dofs} unknowns in {step.Iteration} steps");

Show("goal-oriented", Arrival(goalOriented));
Show("its dual solve", dual);
foreach (var marking in new[] { 0, 0.1, 0.3, 0.6, 0.8 }.Select(Marking.Bulk).Append(Marking.Largest(15)))
    Show(marking, Arrival(marking));
