using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>
    /// The estimated error is within the tolerance; or, where that was asked for, the proven bound is. So are the readings.
    /// </summary>
    Converged,

    /// <summary>The iterations ran out. Allow more, mark more nodes, or add online layers.</summary>
    IterationLimit,

    /// <summary>
    /// The strategy had nothing left to add, as when a budget is spent, or the estimate stopped falling. Round-off floors it at
    /// up to 3e-15 times the contrast, and a truncated basis with too few layers stalls far above that.
    /// </summary>
    Stalled,

    /// <summary>The rule in <see cref="Stopping.When"/> held.</summary>
    Requested,

    /// <summary>
    /// The caller ended the steps before their unfold did, as with <c>Take</c>. The strategy has more to add.
    /// </summary>
    CutShort,
}

/// <summary>When a run ends. It does so at the first step that meets any of these rules.</summary>
public sealed record Stopping
{
    /// <summary>
    /// The estimated relative energy error to reach; 1e-4 by default. With 0, only an exact solution converges.
    /// </summary>
    /// <remarks>
    /// Every flow and rate must also be within ten times that share of the largest one, and every well's pressure within ten
    /// times that share of the solution's range.
    /// </remarks>
    /// <exception cref="CemException">It is negative or not finite.</exception>
    public double Tolerance
    {
        get;
        init
        {
            Require(value is >= 0 and < double.PositiveInfinity, "tolerance",
                $"The tolerance is {value}. Give a fraction, such as 1e-4.");
            field = value;
        }
    } = 1e-4;

    /// <summary>
    /// Whether the proven <see cref="Step.ErrorBound"/> must meet the tolerance. In conjugate gradients it always must.
    /// </summary>
    /// <remarks>The bound is taken only at steps whose estimate says that it may be met, and at the last.</remarks>
    public bool Certify { get; init; }

    /// <summary>The most steps to take after the first. Unless it is set, it is 50, and conjugate gradients take 500.</summary>
    /// <exception cref="CemException">It is negative.</exception>
    public int Iterations
    {
        get => GivenIterations ?? Estimator.Residual.Iterations;
        init
        {
            Require(value >= 0, "iterations", $"A run cannot have {value} iterations. Give 0 or more.");
            GivenIterations = value;
        }
    }

    /// <summary>
    /// How many steps without a new smallest estimate count as a stall. Unless it is set, it is 5, and conjugate gradients wait
    /// 100.
    /// </summary>
    /// <exception cref="CemException">It is below 1.</exception>
    public int Patience
    {
        get => GivenPatience ?? Estimator.Residual.Patience;
        init
        {
            Require(value >= 1, "patience", $"A run cannot stall after {value} steps. Give 1 or more.");
            GivenPatience = value;
        }
    }

    /// <summary>A further rule of your own.</summary>
    public Func<Step, bool>? When { get; init; }

    /// <summary>Wells whose pressure will be read, beside the problem's own. Their rates do not count.</summary>
    public ImmutableArray<Source> Gauges
    {
        get;
        init
        {
            Require(!value.IsDefault && !value.Contains(null!), "well", $"A gauge is null. Give wells, or leave the gauges out.");
            field = value;
        }
    } = [];

    /// <summary>
    /// Whether the flux through each face counts among the flows, as it should for a solution that is to be traced.
    /// </summary>
    public bool Traces { get; init; }

    /// <summary>Whether flows, rates and pressures count, as by default. Turn it off to count steps to an energy error.</summary>
    public bool JudgesReadings { get; init; } = true;

    internal int? GivenIterations { get; private init; }

    internal int? GivenPatience { get; private init; }

    /// <summary>Whether both have the same rules.</summary>
    public bool Equals(Stopping? other) => other is not null && Gauges.SequenceEqual(other.Gauges) && When == other.When
        && (Tolerance, Certify, Traces, JudgesReadings) == (other.Tolerance, other.Certify, other.Traces, other.JudgesReadings)
        && (GivenIterations, GivenPatience) == (other.GivenIterations, other.GivenPatience);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Tolerance, Certify, GivenIterations, GivenPatience);

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"{(Certify ? "proven " : "")}tolerance {Tolerance}, {Iterations} iterations")
        + (When is null ? "" : ", custom rule");
}
