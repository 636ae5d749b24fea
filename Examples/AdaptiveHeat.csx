// Online adaptivity in time. A step of backward Euler for u′ = ∇·(κ∇u) + f is an ordinary problem with the reaction 1/Δt, so the
// modes, the patch solves and the indicators all see the mass term.
#load "References.csx"
using CemFunctional;

var steady = new Problem(Media.Channels(cells: 64), Boundary.Drop(Axis.X), Source.Constant(4));

WriteLine("    Δt  time step  enrichments  gain of the first   error");
foreach (var dt in new[] { 1e-3, 1e-6 })
{
    var fine = steady.WithReaction(1 / dt).Snapshots(blocks: [8, 8]);
    var offline = fine.Auxiliary().Localize().Galerkin();
    var mass = fine.Mass();
    Field LoadAfter(Field last) => fine.SourceLoad + mass.Apply(last) / dt;

    // Each time step starts from the offline space, and enriches it until the error is small.
    var pressure = fine.Interpolate(p => Math.Exp(-40 * (Math.Pow(p.X - 0.5, 2) + Math.Pow(p.Y - 0.5, 2))));
    var exact = pressure;
    for (var n = 1; n <= 3; n++)
    {
        var outcome = offline.WithLoad(LoadAfter(pressure)).Unfold().Run(new Stopping { Tolerance = 1e-6 });
        pressure = outcome.Solution.Pressure;
        exact = fine.WithLoad(LoadAfter(exact)).SolveDirectly().Pressure;

        var gain = outcome.History[0].EstimatedError / outcome.History[1].EstimatedError;
        var error = fine.L2Norm(pressure - exact) / fine.L2Norm(exact);
        WriteLine($"{dt,6:0e+0}{n,11}{outcome.Last.Iteration,13}{gain,19:F0}{error,8:0e+0}");
    }
}
