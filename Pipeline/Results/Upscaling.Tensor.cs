namespace CemFunctional;

/// <summary>The conditions under which a full tensor is found.</summary>
public enum TensorSides
{
    /// <summary>The pressure on every side is the coordinate along an axis. This gives the largest tensor.</summary>
    Linear,

    /// <summary>
    /// Opposite sides are joined, as if the box tiled all space, and the pressure rises by its length along an axis.
    /// </summary>
    Periodic,
}

public static partial class Upscaling
{
    /// <summary>The full effective tensor, from one solve an axis. The solves share one set-up.</summary>
    /// <param name="medium">The rock.</param>
    /// <param name="sides">The conditions.</param>
    /// <param name="method">
    /// How to solve; by default the medium's own. No patch reaches round periodic sides, so they take <see cref="Method.Sweep"/>.
    /// </param>
    /// <exception cref="CemException">
    /// The medium is made from transmissibilities, the method needs patches on periodic sides, or a run does not fit in memory.
    /// </exception>
    public static PermeabilityTensor EffectiveTensor(this Medium medium, TensorSides sides, Method? method = null)
    {
        ThrowIfNull(medium);
        CemException.Require(Enum.IsDefined(sides), "sides", $"There are no sides {sides}. Choose Linear or Periodic.");
        var isLinear = sides == TensorSides.Linear;
        bool IsBlocked(Axis axis) => !isLinear && !Percolation.WindsRound(medium, axis);
        Drop Along(Axis axis) =>
            new(medium, axis, medium.Grid.Size[(int)axis], IsBlocked(axis)) { IsLinearOnAllSides = isLinear };

        // Where nothing can flow the energy is zero, and no solve could meet a tolerance relative to it. So the fluid rests.
        Boundary Conditions(Drop drop) => isLinear
            ? Boundary.Everywhere(SideCondition.Pressure(Coordinates[(int)drop.Axis]))
            : Boundary.Periodic(drop.Axis, drop.IsBlocked ? 0 : drop.Size);

        Drop[] drops = [.. medium.Grid.Axes.Select(Along)];
        method ??= isLinear ? Method.For(medium, scheme: null) : Method.Sweep(medium);
        var outcomes = method.RunEach(new Problem(medium, Conditions(drops[0]), Source.None), drops[1..].Select(Conditions));
        return new(outcomes, drops);
    }

    private static Func<Point, double>[] Coordinates { get; } = [point => point.X, point => point.Y, point => point.Z];
}
