// Model problem 2 of Ye and Chung (2023), with inflow sides and the weight 24κ/H². The argument is their MediumC.npy, which is
// indexed [x, y]. Without it, a small built-in medium stands in, and the errors are not comparable with theirs.
#load "References.csx"
using CemFunctional;

Medium Transposed(CellField file) => Medium.Create(Grid.Uniform([400, 400]),
    Enumerable.Range(0, 400 * 400).Select(cell => file.Values[cell / 400 + cell % 400 * 400] >= 2 ? 1e4 : 1)).ThrowIfFail();
var medium = Args.Count > 0 ? Transposed(CellField.Load(Args[0]).ThrowIfFail()) : Media.Channels(cells: 80, contrast: 1e4);
var blocks = medium.Grid.Cells[0] / 5;

bool InBar(double along, double across) => Math.Abs(along - 0.5) < 3 / 8.0 && Math.Abs(across - 0.5) < 1 / 8.0;
var cross = Source.From(p => InBar(p.X, p.Y) || InBar(p.Y, p.X) ? 1 : 0);
var sides = Boundary.Closed.With(Side.YMax, 0)
    .With(Side.XMin, SideCondition.Inflow(-1))
    .With(Side.XMax, SideCondition.Inflow(1))
    .With(Side.YMin, SideCondition.Inflow(p => p.X < 0.5 ? 1 : 0));

var fine = new Problem(medium, sides, cross).Snapshots([blocks, blocks]);
var exact = fine.SolveDirectly();
var modes = fine.Auxiliary(Modes.Fixed(3), Partition.Hats.WithWeight((kappa, size) => 24 * kappa / (size * size)));

WriteLine($"The energy is {exact.Energy:F5}; theirs is 0.22056.");
WriteLine("layers  absolute error   theirs");
foreach (var (layers, theirs) in new[] { (1, 0.0940), (2, 0.0772), (3, 0.00696), (4, 0.00031) })
{
    var solution = modes.Localize(Localization.Truncated(layers)).Galerkin().Solve();
    WriteLine($"{layers,6}{solution.EnergyError(exact) * exact.Energy,16:F5}{theirs,9:F5}");
}
