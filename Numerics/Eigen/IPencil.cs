namespace CemFunctional.Numerics;

/// <summary>The symmetric, semi-definite matrices of Kφ = λSφ, by what a shift-and-invert eigensolver needs of them.</summary>
/// <remarks>A row in which S has no diagonal entry is no unknown: loads are zero there.</remarks>
internal interface IPencil
{
    /// <summary>σ, best no larger than the eigenvalues sought. It may be 0 if every null vector of K is known.</summary>
    double Shift { get; }

    /// <summary>How many iterations will do, if rough pairs will. The others are iterated to convergence.</summary>
    int? RoughIterations => null;

    /// <summary>The diagonal of S.</summary>
    ReadOnlySpan<double> MassDiagonal { get; }

    /// <summary>y += S·x.</summary>
    void ApplyMass(Panel y, Panel x);

    /// <summary>Replaces loads by solutions of (K + σS)x = load. With σ = 0 any solution will do.</summary>
    void SolveShifted(Panel loads, Workers worker);
}
