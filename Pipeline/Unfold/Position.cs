using LanguageExt;

namespace CemFunctional;

/// <summary>Where an unfold stands: at a step, after some steps in a row that moved the solution by round-off alone.</summary>
internal sealed class Position
{
    // A step is still if it moves the solution by less than changing each unknown by this share would.
    private const double ValueRoundOff = 1e-14;

    // A larger move, as a share of the energy, is never taken for round-off.
    private const double LargestStillMove = 1e-4;

    // The still steps in a row that end an unfold: once the estimate too is near round-off, and otherwise.
    private const int StillAtFloor = 5, StillAboveFloor = 25;

    // The estimate is near round-off within this many still moves.
    private const double Floor = 1e3;

    private readonly Step step;
    private readonly Func<Step, Option<Step>> rule;
    private readonly int still;
    private readonly Memo<bool> isLast;

    public Position(Step step, Func<Step, Option<Step>> rule, int still = 0)
    {
        this.step = step;
        this.rule = rule;
        this.still = still;
        isLast = new(HasNoNext);
    }

    /// <summary>The step, able to say whether the unfold ends with it.</summary>
    public Step Step => step with { Ending = isLast };

    /// <summary>The next position, or none at round-off or if the rule gives no step.</summary>
    public Option<Position> Next()
    {
        var isExhausted = still >= StillAboveFloor || (still >= StillAtFloor && IsAtFloor(step));
        var next = isExhausted ? Option<Step>.None : rule(step);
        isLast.Offer(next.IsNone);
        return next.Map(after => new Position(after, rule, IsStill(after) ? still + 1 : 0));
    }

    private bool HasNoNext()
    {
        try
        {
            return Next().IsNone;
        }
        catch (Exception fault) when (fault is not (OperationCanceledException or OutOfMemoryException))
        {
            // A rule need not be defined beyond the steps that its caller takes. One that fails there has not ended the unfold.
            return false;
        }
    }

    private static bool IsAtFloor(Step step) => step.EstimatedError * step.Energy <= Floor * RoundOff(step.Solution);

    private static double RoundOff(Solution solution) => ValueRoundOff * solution.Fine.DiagonalNorm(solution.Values);

    // A strategy that knows its move spares most steps a pass over the grid.
    private bool IsStill(Step after)
    {
        var hasMovedFar = after.Iteration > step.Iteration && after.Krylov.Previous?.Gain > LargestStillMove * after.Energy;
        return !hasMovedFar && IsStill(step.Solution, after.Solution);
    }

    // ‖u′ − u‖² = (u′ − u)·(r′ − r).
    private static bool IsStill(Solution before, Solution after)
    {
        if (before.Snapshots.Coarse != after.Snapshots.Coarse || before.Values.Length != after.Values.Length)
            return false;
        var square = after.Fine.Nodes.Sum(run =>
        {
            using var temporary = Store.Temporary();
            var change = temporary.Unset(after.Values.AsSpan(run).Length);
            var image = temporary.Unset(change.Count);
            Vectors.Combine(change, after.Values.AsSpan(run), -1, before.Values.AsSpan(run));
            Vectors.Combine(image, after.ResidualValues.AsSpan(run), -1, before.ResidualValues.AsSpan(run));
            return Vectors.Dot(change, image);
        });
        var move = Math.Sqrt(Math.Abs(square));
        return move <= LargestStillMove * after.Energy && move <= RoundOff(after);
    }
}
