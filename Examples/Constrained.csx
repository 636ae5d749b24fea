// A localization of one's own: the constrained basis of the original CEM-GMsFEM (Chung, Efendiev and Leung, 2018). ψ has the
// least energy on its patch with s(ψ,φ) = 1 for its own mode and 0 for all others. The built-in truncated basis relaxes that to a
// penalty.
#load "References.csx"
using CemFunctional;

// The form on a block's patch, with the constraints of the block's own modes first.
PatchForm Around(AuxiliarySpace auxiliary, GridIndex block, int layers)
{
    var patch = auxiliary.Snapshots.Coarse.AroundBlock(block, layers);
    var modes = patch.Blocks.OrderBy(other => other != block).SelectMany(other => auxiliary.Eigenfunctions(other));
    return auxiliary.Snapshots.FormOn(patch).Constrained(modes.Select(auxiliary.WeightedLoad));
}

// The lift solves the same local problems, each with its block's part of the sides' load.
Localization Constrained(int layers) => Localization
    .From((auxiliary, block) =>
        Enumerable.Range(0, auxiliary.Eigenvalues(block).Length).Select(Around(auxiliary, block, layers).Minimizer))
    .WithLift((auxiliary, load) => auxiliary.Snapshots.Coarse.Blocks
        .Select(block => (block, part: load.RestrictedTo(auxiliary.Snapshots.Coarse.AroundBlock(block))))
        .Where(own => own.part.Dot(own.part) > 0)
        .Aggregate(0 * load, (sum, own) => sum + Around(auxiliary, own.block, layers).Solve(own.part)));

var problem = new Problem(Media.Channels(cells: 48, contrast: 1e3), Boundary.Drop(Axis.X), Source.None);
var fine = problem.Snapshots(blocks: [8, 8]);
var exact = fine.SolveDirectly();
var modes = fine.Auxiliary(Modes.Fixed(3));
double Error(LocalizedBasis basis) => basis.Galerkin().Solve().EnergyError(exact);

WriteLine("layers  constrained  relaxed  s(ψ,φ)");
foreach (var layers in new[] { 1, 2, 3, 4 })
{
    var basis = modes.Localize(Constrained(layers));
    var product = modes.WeightedProduct(basis.Functions[0], modes.Eigenfunctions(new(0, 0))[0]);
    WriteLine($"{layers,6}{Error(basis),13:F4}{Error(modes.Localize(Localization.Truncated(layers))),9:F4}{product,8:F4}");
}
