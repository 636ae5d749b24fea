// The paper's truncated basis against the blended one, on the same modes and supports, as the contrast grows.
#load "References.csx"
using CemFunctional;

// Four winding channels that stop short of the sides.
bool InChannel(Point p) => p.X is > 0.1 and < 0.9 && Math.Abs((4 * p.Y + 0.2 * Math.Sin(9 * p.X)) % 1 - 0.5) < 0.06;

WriteLine("Relative energy error after three uniform steps");
WriteLine("contrast  truncated    blended");
foreach (var contrast in new[] { 1e2, 1e4, 1e6, 1e8 })
{
    var medium = Medium.Create(Grid.Uniform([64, 64]), p => InChannel(p) ? contrast : 1).ThrowIfFail();
    var fine = new Problem(medium, Boundary.AllAround(0), Source.Constant(1)).Snapshots(blocks: [8, 8]);
    var (modes, reference) = (fine.Auxiliary(), fine.SolveDirectly());

    double Error(Localization localization) => modes.Localize(localization).Unfold().ElementAt(3).Solution.EnergyError(reference);

    var (truncated, blended) = (Error(Localization.Truncated(layers: 1)), Error(Localization.Blended(layers: 1)));
    WriteLine($"{contrast,8:0e+0}{truncated,11:0.0e+0}{blended,11:0.0e+0}");
}
