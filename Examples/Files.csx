// From a permeability file to results: the solution, a mode, the fine matrix, and a chart and a table that compare two markings.
// Then two well patterns on the same rock, saved together. Its arguments are the file and the folder to write to.
#load "References.csx"
using CemFunctional;

var (path, folder) = Args.Count == 2 ? (Args[0], Args[1]) : ("Examples/reservoir.grdecl", "results");

var file = PermeabilityFile.Load(path, new ReadOptions { Layer = 1 }).ThrowIfFail();
foreach (var warning in file.Warnings)
    WriteLine(warning);

var fine = new Problem(file.Medium.Refine(2), Boundary.Drop(Axis.X), Source.None).Snapshots(blocks: [8, 6]);
var start = fine.Auxiliary().Localize().Galerkin().Start();
var outcome = start.Unfold().Run();
WriteLine($"{outcome.Reason}. The effective permeability is {outcome.Solution.EffectivePermeability:F2}.");

var exact = fine.SolveDirectly();
Convergence[] runs =
[
    Convergence.Of("uniform", start.Unfold().Take(5), exact),
    Convergence.Of("bulk, θ = 0.3", start.Unfold(Marking.Bulk(0.3)).Take(12), exact),
];

OutputFolder.Save(folder,
    OutputFile.Npy(outcome.Solution), OutputFile.Vtr(outcome.Solution),
    OutputFile.Npy(start.Space.Functions[20], "basis"), OutputFile.Vtr(start.Space.Functions[20], "basis"),
    OutputFile.MatrixMarket(fine.ToMatrix()), OutputFile.Csv(runs), OutputFile.Svg(runs)).ThrowIfFail();

var csv = "case,i,j,rate\nwest,2,7,1\neast,30,18,1"u8.ToArray();
var patterns = WellPattern.Read("patterns.csv", csv, file.Medium).ThrowIfFail();
var cases = patterns.Select(pattern =>
{
    var source = pattern.Wells.Aggregate(Source.None, (sum, well) => sum + well.ToSource(file.Medium, refine: 2));
    return SolvedCase.Of(pattern.Name, start.Space.WithSource(source).Unfold().Run().Solution);
}).ToList();
var wells = OutputFile.WellsByCase(cases, patterns.SelectMany(pattern => pattern.Wells), unrefined: file.Medium);
OutputFolder.Save(Path.Combine(folder, "cases"), OutputFile.PressureByCase(cases), wells).ThrowIfFail();
WriteLine(string.Join(' ', Directory.GetFiles(folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)));
