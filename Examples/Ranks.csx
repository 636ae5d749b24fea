// One solve that all ranks share, as docs/cluster.md describes. Without a launcher it runs as one process.
// For a file, give PermeabilityFile.Load the options new ReadOptions { Ranks = ranks }.
#load "References.csx"
using CemFunctional;

var ranks = Ranks.Launched().ThrowIfFail();
var medium = Medium.Create(Grid.Shared(ranks, [40, 40, 40]), point => point.Z < 0.5 ? 1 : 4).ThrowIfFail().SharedAmong(ranks);

var outcome = new Problem(medium, Boundary.Drop(Axis.Z), Source.None).Solve(Scheme.TwoPoint, tolerance: 1e-6);
var effective = outcome.Solution.EffectivePermeability;
var interval = outcome.Last.PermeabilityBounds();

// A cell array has this rank's cells alone.
var mean = ranks.Gather(outcome.Solution.CellPressures().Sum()).Sum() / medium.Grid.TotalCells;

if (ranks.Rank == 0)
    WriteLine($"{outcome.Reason} on {ranks.Count}: {effective:F6}, within {interval}. The mean pressure is {mean:F4}.");
