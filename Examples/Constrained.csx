// A localization of one's own: the constrained basis of the original CEM-GMsFEM (Chung, Efendiev and Leung, 2018). ψ has the
// least energy on its patch with s(ψ,φ) = 1 for its own mode and 0 for all others. The built-in truncated basis relaxes that to a
// penalty.
#load "References.csx"
using CemFunctional;
using MathNet.Numerics.LinearAlgebra;

// On the constraint the penalty in B is constant, so ψ = B⁻¹Q·μ, with the Lagrange multiplier μ from QᵀB⁻¹Q·μ = e.
Localization Constrained(int layers) => Localization.From((auxiliary, block) =>
{
    var patch = auxiliary.Snapshots.Coarse.AroundBlock(block, layers);
    var ownFirst = patch.Blocks.OrderBy(other => other != block);
    var q = ownFirst.SelectMany(other => auxiliary.Eigenfunctions(other)).Select(auxiliary.WeightedLoad).ToArray();
    var x = q.Select(load => auxiliary.SolveConstrained(patch, load)).ToArray();
    var multipliers = Matrix<double>.Build.Dense(q.Length, q.Length, (i, j) => q[i].Dot(x[j])).Inverse();
    return auxiliary.Eigenfunctions(block)
        .Select((mode, own) => x.Select((solved, j) => multipliers[j, own] * solved).Aggregate((sum, term) => sum + term));
}, name: $"constrained, {layers} layers");

var problem = new Problem(Media.Channels(cells: 64, contrast: 1e3), Boundary.AllAround(), Source.Constant(1));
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
