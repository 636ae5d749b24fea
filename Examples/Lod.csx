// Localized orthogonal decomposition (Målqvist and Peterseim, 2014). The fine scales are the functions that are L²-orthogonal to
// every hat. Each hat loses its a-projection onto them, which is computed on a patch.
#load "References.csx"
using CemFunctional;

var rock = Medium.Create(Grid.Uniform([40, 40]), p => Math.Exp(Math.Sin(47 * p.X + 13 * p.Y) + Math.Cos(59 * p.Y))).ThrowIfFail();
var fine = new Problem(rock, Boundary.Drop(Axis.X), Source.None).Snapshots(Scheme.TwoPoint, blocks: [8, 8]);
var (coarse, exact, auxiliary, mass) = (fine.Coarse, fine.SolveDirectly(), fine.Auxiliary(), fine.Mass());
var moments = coarse.Nodes.Select(node => mass.Apply(auxiliary.Hat(node))).ToArray();

// A localization is asked block by block. The last blocks answer for the last nodes too.
var nodesOf = coarse.Nodes.ToLookup(node => new GridIndex(Math.Min(node.X, 7), Math.Min(node.Y, 7)));

WriteLine("layers  energy error");
foreach (var layers in new[] { 1, 2, 3, 4 })
{
    var fineScales =
        coarse.Nodes.ToDictionary(node => node, node => fine.FormOn(coarse.AroundNode(node, layers)).Constrained(moments));
    Field Corrected(GridIndex node) => auxiliary.Hat(node) - fineScales[node].Solve(fine.Apply(auxiliary.Hat(node)));

    // The lift is the fine-scale response to the sides' load, which the hats split among the patches.
    var lod = Localization.From((_, block) => nodesOf[block].Select(Corrected))
        .WithLift((_, load) =>
            coarse.Nodes.Aggregate(0 * load, (sum, node) => sum + fineScales[node].Solve(auxiliary.Hat(node) * load)));
    WriteLine($"{layers,6}{auxiliary.Localize(lod).Galerkin().Solve().EnergyError(exact),14:0.00e+0}");
}
