// The wave equation ρu″ = ∇·(κ∇u) by central differences, in one fixed multiscale space and on the fine grid. The space holds no
// fast oscillation, so it is stable with a step at which the fine grid is not. Its discrete energy is conserved.
#load "References.csx"
using CemFunctional;
using static LanguageExt.List;
using static LanguageExt.Prelude;

var problem = new Problem(Media.Channels(cells: 64, contrast: 100), Boundary.AllAround(), Source.None);
var fine = problem.Snapshots(Scheme.TwoPoint, blocks: [8, 8]);
var mass = fine.Mass();
var space = fine.Auxiliary(Modes.Fixed(4)).Localize(Localization.Blended(layers: 3)).Galerkin();
var pulse = space.Riesz(mass.Apply(fine.Interpolate(p => Math.Exp(-20 * (Math.Pow(p.X - 0.5, 2) + Math.Pow(p.Y - 0.5, 2))))));
const double Dt = 4e-3, FineDt = Dt / 10;

// M·(cₙ₊₁ − 2cₙ + cₙ₋₁) = −Δt²·A·cₙ, from rest.
var (a, m) = (space.ToMatrix(), space.ToMatrix(mass));
var divide = space.Factorize(mass, alpha: 1, stiffness: 0);
var first = divide(space.ToVector(mass.Apply(pulse)));
var coarse = unfold((Before: first - Dt * Dt / 2 * divide(a * first), Now: first),
    c => Some((c.Now, 2 * c.Now - c.Before - Dt * Dt * divide(a * c.Now))));

var divideFine = fine.Factorize(mass, alpha: 1, stiffness: 0);
Field Acceleration(Field u) => -divideFine(fine.Apply(u));
var exact = unfold((Before: pulse + FineDt * FineDt / 2 * Acceleration(pulse), Now: pulse),
    u => Some((u.Now, 2 * u.Now - u.Before + FineDt * FineDt * Acceleration(u.Now))))
    .Where((_, n) => n % 250 == 0).Take(5).ToArray();

WriteLine("time    error          energy");
foreach (var (n, (before, now)) in coarse.Where((_, n) => n % 25 == 0).Take(5).Index())
{
    var speed = (now - before) / Dt;
    var energy = (speed * (m * speed) + now * (a * before)) / 2;
    var error = fine.L2Norm(space.ToField(now) - exact[n].Now) / fine.L2Norm(pulse);
    WriteLine($"{25 * n * Dt,4:F1}{error,9:0.0e+0}{energy,16:0.000000000e+0}");
}
