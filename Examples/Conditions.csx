// An aquifer with recharge, a leaky side, a lake and a river; then its full tensor, and a coarse model of it.
#load "References.csx"
using CemFunctional;

var rock = Media.Channels(cells: 64, contrast: 100);
var sides = Boundary.Closed
    .With(Side.XMin, SideCondition.Pressure(p => 10 + p.Y))
    .With(Side.YMax, SideCondition.Inflow(perArea: 2))
    .With(Side.XMax, SideCondition.Robin(leakance: 5, pressure: 8));
var lake = new FixedCell(new(20, 40), Pressure: 9);
var river = Enumerable.Range(0, 64).Select(y => new FixedCell(new(45, y), Pressure: 8.5, Conductance: 0.1));
var problem = new Problem(rock, sides, Source.Well(new(30, 10), -3)).WithFixedCells([lake, .. river]);

var outcome = problem.Solve();
WriteLine(outcome.Solution.Balance());

// The enriched space takes a dry year without being built again.
var dry = outcome.Last.Space.WithBoundary(sides.With(Side.YMax, SideCondition.Inflow(0.5))).Unfold().Run();
WriteLine(dry.Solution.Balance());

var tensor = rock.EffectiveTensor(TensorSides.Periodic);
WriteLine($"{tensor.PrincipalValues[0]:F3} along {tensor.PrincipalAxes[0]}; kxx lies in {tensor.DiagonalBounds()[0]}");

var model = rock.Coarsen([8, 8]);
WriteLine($"The first coarse cell has kx = {model.Medium.Permeability(Axis.X)[0]:F3}, truly {model.Bounds(Axis.X)[0]}");
