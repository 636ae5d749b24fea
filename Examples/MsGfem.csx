// The multiscale spectral generalized finite element method (Babuška and Lipton, 2011; Ma, Scheichl and Dodwell, 2022). Around
// each node it takes the harmonic functions that have the least energy on a wide patch, for what they keep once they are cut by
// the hat.
#load "References.csx"
using CemFunctional;

var problem = new Problem(Media.Channels(cells: 48, contrast: 1e4), Boundary.Drop(Axis.X), Source.None);
var fine = problem.Snapshots(Scheme.TwoPoint, blocks: [8, 8]);
var (coarse, exact, auxiliary) = (fine.Coarse, fine.SolveDirectly(), fine.Auxiliary());
var inner = coarse.Nodes.ToDictionary(node => node, node => fine.FormOn(coarse.AroundNode(node, layers: 1)));

// Randomized snapshots: noise, smoothed by one solve and made harmonic inside. Each node has its own seed.
Field[] LocalBasis(GridIndex node)
{
    var (wide, hat, random) = (coarse.AroundNode(node, layers: 2), auxiliary.Hat(node), new Random(100 * node.X + node.Y));
    var free = fine.FormOn(wide, free: true);
    Field Harmonic(Field v) => v - inner[node].Solve(fine.Apply(v));
    var smooth = Enumerable.Range(0, 12).Select(_ => fine.Interpolate(_ => random.NextDouble() - 0.5, wide))
        .Select(noise => auxiliary.SolveConstrained(wide, auxiliary.WeightedLoad(noise)));
    var snapshots = smooth.Append(fine.Interpolate(_ => 1, wide)).Select(Harmonic);
    return [.. free.Eigenpairs(v => hat * fine.Apply(hat * v), snapshots).Select(pair => hat * pair.Mode)];
}

// A localization is asked block by block. The last blocks answer for the last nodes too.
var bases = coarse.Nodes.ToLookup(node => new GridIndex(Math.Min(node.X, 7), Math.Min(node.Y, 7)), LocalBasis);
Field Lift(AuxiliarySpace _, Field load) =>
    coarse.Nodes.Aggregate(0 * load, (sum, node) => sum + auxiliary.Hat(node) * inner[node].Solve(load));

WriteLine("functions a node  unknowns  energy error");
foreach (var count in new[] { 1, 2, 4, 8 })
{
    var msGfem = Localization.From((_, block) => bases[block].SelectMany(basis => basis.Take(count))).WithLift(Lift);
    var space = auxiliary.Localize(msGfem).Galerkin();
    WriteLine($"{count,16}{space.Dofs,10}{space.Solve().EnergyError(exact),14:0.00e+0}");
}
