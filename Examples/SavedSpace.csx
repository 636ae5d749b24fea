// Trains a space on three wells, saves it, and reuses it at other rates and side pressures.
#load "References.csx"
using CemFunctional;

GridIndex[] wells = [new(20, 20), new(70, 30), new(40, 80)];
Source Rates(params double[] rates) => Source.Sum(wells.Zip(rates, Source.Well));
var problem = new Problem(Media.Channels(cells: 96), Boundary.Drop(Axis.X), Source.None);

// Each run starts from the space that the one before it has left.
var offline = problem.Snapshots().Auxiliary().Localize().Galerkin();
var trained = new[] { Rates(0, 0, 0), Rates(1, 0, 0), Rates(0, 1, 0), Rates(0, 0, 1) }
    .Aggregate(offline, (space, source) => space.WithSource(source).Unfold().Run().Last.Space);

var folder = Args.FirstOrDefault() ?? "results";
OutputFolder.Save(folder, SavedSpace.Of(trained).ToFile("trained.npz")).ThrowIfFail();

var other = problem.With(boundary: Boundary.Closed.With(Side.XMin, 3).With(Side.XMax, 2), source: Rates(2, -1, 0.5)).Snapshots();
var loaded = SavedSpace.Load(Path.Combine(folder, "trained.npz")).ThrowIfFail().For(other);

var reference = other.SolveDirectly();
WriteLine("space    unknowns     error");
foreach (var (name, space) in new[] { ("offline", offline.With(other.Problem)), ("loaded", loaded) })
    WriteLine($"{name,-8}{space.Dofs,9}{space.Solve().EnergyError(reference),10:0.0e+0}");
