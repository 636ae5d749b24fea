namespace CemFunctional;

/// <summary>For a connected set of unknowns, its conductance to the ground and the sum of its diagonal.</summary>
internal readonly record struct Grounding(double Ground, double Trace)
{
    /// <summary>Round-off in the diagonal acts like a conductance of about a thousandth of this share of the trace.</summary>
    public const double Negligible = 1e-13;

    /// <summary>Whether a factorization must take the constant for a null vector, as no pivot could be trusted.</summary>
    public bool Floats => Ground <= Negligible * Trace;

    /// <summary>Whether it does not float, but comes so close that a solve through its factor loses half its digits.</summary>
    public bool IsFaint => !Floats && Ground <= 1e-7 * Trace;

    public static Grounding operator +(Grounding first, Grounding second) =>
        new(first.Ground + second.Ground, first.Trace + second.Trace);
}
