// Online GMsFEM (Chung, Efendiev and Leung, 2015). Offline: χ times the lowest modes of each node's neighbourhood. Online: A⁻¹r
// on neighbourhoods that do not overlap, in four colours. With too few modes, the rate worsens with the contrast.
#load "References.csx"
using CemFunctional;

// A localization is asked block by block. Each block answers for the inner node at its lowest corner.
Localization ByNode(int modes) => Localization.From((auxiliary, node) => !auxiliary.Snapshots.Coarse.IsInner(node)
    ? []
    : auxiliary.Eigenpairs(auxiliary.Snapshots.Coarse.AroundNode(node), modes).Select(pair => auxiliary.Hat(node) * pair.Mode));

var colours = Marking.Uniform.InnerNodes().Where((step, node) => node.X % 2 + 2 * (node.Y % 2) == step.Iteration % 4);

WriteLine("contrast  modes  offline error  factor for each round of colours");
foreach (var contrast in new[] { 1e4, 1e6 })
{
    var problem = new Problem(Media.Channels(cells: 64, contrast), Boundary.Drop(Axis.X), Source.Constant(1));
    var fine = problem.Snapshots(Scheme.Dg(), blocks: [8, 8]);
    var exact = fine.SolveDirectly();
    var auxiliary = fine.Auxiliary(Modes.Fixed(1), Partition.Harmonic);
    foreach (var modes in new[] { 1, 5 })
    {
        var steps = auxiliary.Localize(ByNode(modes)).Unfold(colours, Enrichment.LocalSolution).Take(13).ToArray();
        var (first, last) = (steps[0].Solution.EnergyError(exact), steps[^1].Solution.EnergyError(exact));
        WriteLine($"{contrast,8:0e+0}{modes,7}{first,15:F3}{Math.Cbrt(last / first),8:F3}");
    }
}
