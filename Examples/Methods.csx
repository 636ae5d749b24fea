// A whole method as one value, as the cem command runs it: the defaults for a problem, some changes, and many sources.
#load "References.csx"
using CemFunctional;

var problem = new Problem(Media.Channels(cells: 96), Boundary.AllAround(), Source.Constant(1));

var method = Method.For(problem) with { Scheme = Scheme.TwoPoint, Stopping = new Stopping { Tolerance = 1e-6, Certify = true } };
var outcome = method.Run(problem);
WriteLine($"{method.Name}: {outcome.Reason}, proven bound {outcome.Last.ErrorBound:0.0e+0}");

var sweep = Method.Sweep(problem.Medium);
var wells = Enumerable.Range(1, 4).Select(n => Source.Well(new GridIndex(20 * n, 48), rate: 1));
foreach (var each in sweep.RunEach(sweep.Snapshots(problem), wells))
    WriteLine($"{sweep.Name}: {each.Reason}, proven bound {each.Last.ErrorBound:0.0e+0}");
