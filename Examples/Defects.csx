// Monte Carlo over rock with local defects. Each sample blocks a few cells, and only the functions near them are made again.
#load "References.csx"
using CemFunctional;

var rock = Media.Channels(cells: 96, contrast: 1e3);
GalerkinSpace Fresh(Medium medium) =>
    new Problem(medium, Boundary.Drop(Axis.X), Source.None).Snapshots(blocks: [16, 16]).Auxiliary().Localize().Galerkin();
var offline = Fresh(rock);

Medium WithDefect(int seed)
{
    var random = new Random(seed);
    var (x, y) = (random.Next(96), random.Next(96));
    bool IsNear(GridIndex cell) => Math.Abs(cell.X - x) <= 2 && Math.Abs(cell.Y - y) <= 2;
    var values = rock.Permeability(Axis.X).Select((kappa, cell) => IsNear(rock.Grid.Cell(cell)) ? 0.01 : kappa);
    return Medium.Create(rock.Grid, values).ThrowIfFail();
}

double Permeability(GalerkinSpace space) => space.Solve().EffectivePermeability.Value;
var samples = Enumerable.Range(1, 20).Select(seed => Permeability(offline.RebuiltFor(WithDefect(seed)))).ToArray();
var mean = samples.Average();
var deviation = Math.Sqrt(samples.Sum(sample => Math.Pow(sample - mean, 2)) / (samples.Length - 1));
WriteLine($"Without a defect k is {Permeability(offline):F4}. With one it is {mean:F4}, give or take {deviation:F4}.");

var rebuilt = offline.RebuiltFor(WithDefect(1));
var remade = rebuilt.Functions.Except(offline.Functions).Count();
WriteLine($"The first sample made {remade} of {rebuilt.Dofs} functions again.");
WriteLine($"It differs from a fresh build by {rebuilt.Solve().EnergyError(Fresh(WithDefect(1)).Solve()):0.0e+0}.");
