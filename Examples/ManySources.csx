// Moves a producing well across one model. The offline space is built once, since it does not depend on the source.
// Each well is solved twice: from the offline space, and from the space that the wells before it have enriched.
#load "References.csx"
using CemFunctional;

var model = new Problem(Media.Channels(cells: 64), Boundary.Closed, Source.None);
var offline = model.Snapshots(blocks: [8, 8]).Auxiliary().Localize().Galerkin();
var injector = new GridIndex(4, 4);

RunOutcome Solve(GalerkinSpace space, GridIndex producer) => space
    .WithSource(Source.Well(injector, rate: 1) + Source.Well(producer, rate: -1))
    .Unfold(Marking.Bulk(0.1))
    .Run(new Stopping { Tolerance = 1e-3 });

var carried = offline;
WriteLine("producer     pressure drop  steps afresh  steps carried  unknowns carried");
for (var x = 10; x < 64; x += 10)
{
    var producer = new GridIndex(x, 58);
    var (afresh, onward) = (Solve(offline, producer).Last, Solve(carried, producer).Last);
    carried = onward.Space;

    var drop = onward.Solution.CellPressure(injector) - onward.Solution.CellPressure(producer);
    WriteLine($"{producer,-11}{drop,15:F5}{afresh.Iteration,14}{onward.Iteration,15}{onward.Dofs,18}");
}
