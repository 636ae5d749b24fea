// Non-local multicontinuum upscaling (Chung, Efendiev, Leung, Vasilyeva and Wang, 2018). The constraints are the mean pressures
// of the channels and of the matrix in each block, so each coarse unknown is one of those means.
#load "References.csx"
using CemFunctional;

var rock = Media.Channels(cells: 48, contrast: 1e3);
var fine = new Problem(rock, Boundary.Drop(Axis.X), Source.None).Snapshots(Scheme.TwoPoint, blocks: [8, 8]);
var (coarse, exact, one) = (fine.Coarse, fine.SolveDirectly(), fine.Interpolate(_ => 1));

// A mass with a continuum's indicator as its weight gives the load that integrates over that continuum.
Field Integral(bool channels) => fine.Mass(rock.Permeability(Axis.X).Select(kappa => kappa > 1 == channels ? 1.0 : 0)).Apply(one);
Field[] continua = [Integral(channels: false), Integral(channels: true)];
IEnumerable<Field> Means(GridIndex block) => continua.Select(load => load.RestrictedTo(coarse.AroundBlock(block)))
    .Where(load => load.Dot(one) > 0).Select(load => load / load.Dot(one));

var auxiliary = fine.Auxiliary(Modes.From((_, block) => Means(block), name: "continua"));

WriteLine("layers  constrained  relaxed  blended  a mean, less its unknown");
foreach (var layers in new[] { 1, 2, 3, 4 })
{
    var forms = coarse.Blocks.ToDictionary(block => block, block => fine.FormOn(coarse.AroundBlock(block, layers))
        .Constrained(coarse.AroundBlock(block, layers).Blocks.OrderBy(other => other != block).SelectMany(Means)));
    var nlmc = Localization.From((_, block) => Enumerable.Range(0, Means(block).Count()).Select(forms[block].Minimizer))
        .WithLift((_, load) => coarse.Blocks
            .Aggregate(0 * load, (sum, block) => sum + forms[block].Solve(load.RestrictedTo(coarse.AroundBlock(block)))));
    var space = auxiliary.Localize(nlmc).Galerkin();
    var solution = space.Solve();
    var defect = Means(new(0, 0)).First().Dot(solution.Pressure) - space.Coefficients(solution)[0];

    // The built-in bases take the same constraints as a penalty.
    double Error(Localization kind) => auxiliary.Localize(kind).Galerkin().Solve().EnergyError(exact);
    var (relaxed, blended) = (Error(Localization.Truncated(layers)), Error(Localization.Blended(layers)));
    WriteLine($"{layers,6}{solution.EnergyError(exact),13:F4}{relaxed,9:F4}{blended,9:F4}{defect,10:F6}");
}
