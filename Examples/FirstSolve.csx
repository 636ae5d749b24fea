// Drives a flow across a medium of contrast 10,000, and enriches the space until the estimated error is below 0.01%.
#load "References.csx"
using CemFunctional;

var problem = new Problem(Media.Channels(cells: 128, contrast: 1e4), Boundary.Drop(Axis.X), Source.None);

var outcome = problem
    .Snapshots(blocks: [8, 8])
    .Auxiliary(Modes.Below(0.5))
    .Localize(Localization.Blended())
    .Unfold(Marking.Bulk(theta: 0.1), Enrichment.Residual())
    .Run(new Stopping { Tolerance = 1e-4 }, step => WriteLine(step));

WriteLine($"{outcome.Reason}. The effective permeability is {outcome.Solution.EffectivePermeability:F4}.");
