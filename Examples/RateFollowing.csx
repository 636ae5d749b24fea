// A strategy with memory, and no mutable variable: θ follows the rate that the last steps showed. It marks more nodes when the
// error falls more slowly than a target, and fewer when it falls faster.
#load "References.csx"
using CemFunctional;

const double Target = 0.4;

// The history is part of the step, so θ is a fold over it.
double Theta(Step step)
{
    var errors = step.History.Select(row => row.EstimatedError).ToArray();
    var rates = errors.Skip(1).Select((error, k) => error / errors[k]);
    return rates.Aggregate(0.7, (theta, rate) => Math.Clamp(theta * Math.Pow(Target / rate, 2), 0.01, 0.9));
}

var following = Marking.ByStep(step => Marking.Bulk(Theta(step)));

var problem = new Problem(Media.Channels(cells: 96), Boundary.AllAround(), Source.Constant(1));
var steps = problem.Snapshots(blocks: [8, 8]).Auxiliary().Localize().Unfold(following);

WriteLine("step  unknowns      θ   rate");
foreach (var step in steps.Skip(1).Take(10))
{
    var rate = step.History[^1].EstimatedError / step.History[^2].EstimatedError;
    WriteLine($"{step.Iteration,4}{step.Dofs,10}{Theta(step),7:F2}{rate,7:F2}");
}
