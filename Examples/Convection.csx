// Convection and diffusion, −∇·(κ∇u) + ∇·(bu) = f, in the same unfold. The error need not fall at every step.
#load "References.csx"
using CemFunctional;

var rock = Media.Channels(cells: 64, contrast: 1e4);
var still = new Problem(rock, Boundary.Drop(Axis.X), Source.Constant(1));

void Follow(string name, Problem problem, Marking marking)
{
    var fine = problem.Snapshots(blocks: [8, 8]);
    var exact = fine.SolveDirectly();
    var outcome = fine.Auxiliary().Localize().Unfold(marking).Run(new Stopping { Tolerance = 1e-4 });
    var (last, error) = (outcome.Last, outcome.Solution.EnergyError(exact));
    WriteLine(
        $"{name,-22}{outcome.Reason} in {last.Iteration,2} steps, estimate {last.EstimatedError:0.0e+0}, error {error:0.0e+0}");
}

// The velocity is a function.
Follow("slow", still.WithVelocity(_ => new(80, 60)), Marking.Uniform);
Follow("fast", still.WithVelocity(_ => new(2400, 1800)), Marking.Uniform);

// Or it is another solution's fluxes: here a tracer enters with the water that a pressure drop drives through the channels.
var flow = new Problem(rock, Boundary.Drop(Axis.X), Source.None).Solve(Scheme.TwoPoint).Solution;
var diffusivity = Medium.Create(rock.Grid, _ => 0.1).ThrowIfFail();
var inlet = Boundary.Closed.With(Side.XMin, SideCondition.Pressure(p => p.Y < 0.5 ? 1 : 0));
var tracer = new Problem(diffusivity, inlet, Source.None).WithFluxesOf(flow);
Follow("tracer, bulk marking", tracer, Marking.Bulk(0.05));
WriteLine(tracer.Solve().Solution.Balance());
