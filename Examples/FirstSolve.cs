// FirstSolve.csx as a file-based app, which needs no tool but the SDK: dotnet run Examples/FirstSolve.cs
#:project ../Pipeline/CemFunctional.csproj
#:property PublishAot=false
using CemFunctional;
using static System.Console;

var problem = new Problem(Media.Channels(cells: 128, contrast: 1e4), Boundary.Drop(Axis.X), Source.None);

var outcome = problem
    .Snapshots(blocks: [8, 8])
    .Auxiliary(Modes.Below(0.5))
    .Localize(Localization.Blended())
    .Unfold(Marking.Bulk(theta: 0.1), Enrichment.Residual())
    .Run(new Stopping { Tolerance = 1e-4 }, step => WriteLine(step));

WriteLine($"{outcome.Reason}. The effective permeability is {outcome.Solution.EffectivePermeability:F4}.");
