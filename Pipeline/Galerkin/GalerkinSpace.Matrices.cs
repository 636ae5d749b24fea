using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.CemException;

namespace CemFunctional;

// The coarse system for users' own linear algebra. A pressure is Lift + Σcⱼφⱼ, over all of the Functions.
public sealed partial record GalerkinSpace
{
    /// <summary>
    /// The pressure that carries the sides' values. Every solution is this plus a combination of the functions.
    /// </summary>
    public Field Lift => LiftAboveOffset + Snapshots.Offset.Values;

    private Field LiftAboveOffset => Snapshots.WholeLayout.ToField(Basis.Lift());

    /// <summary>The sparse coarse matrix of all <see cref="Functions"/>: row i has φᵢᵀAφⱼ, or φᵢᵀ(A + C)φⱼ.</summary>
    /// <remarks>It is singular if <see cref="Dofs"/> is below their number, as in a closed box.</remarks>
    public Matrix<double> ToMatrix() => FineMatrix.Sparse(System.Count, System.Entries());

    /// <summary>The coarse mass matrix m(φᵢ,φⱼ), likewise.</summary>
    /// <exception cref="CemException">The mass belongs to other blocks.</exception>
    public Matrix<double> ToMatrix(MassForm mass)
    {
        ThrowIfNull(mass);
        mass.RequireFit(Snapshots.Form, alpha: 1, stiffness: 0);
        return FineMatrix.Sparse(System.Count, System.Shifted(mass, alpha: 1, stiffness: 0).Entries());
    }

    /// <summary>
    /// b(φᵢ) − a(lift,φᵢ): the right-hand side for <see cref="ToMatrix()"/> that gives this problem's solution.
    /// </summary>
    public Vector<double> RightHandSide() => -ToVector(Solution.Of(Snapshots, Basis.Lift()).Residual);

    /// <summary>A load applied to each of the <see cref="Functions"/>.</summary>
    /// <remarks>For the problem's own load take <see cref="RightHandSide"/>, since this leaves the lift out.</remarks>
    public Vector<double> ToVector(Field load)
    {
        ThrowIfNull(load);
        return Vector<double>.Build.Dense(System.Tested(OnOwnGrid(load)));
    }

    /// <summary>The combination of the <see cref="Functions"/> with given coefficients, without the lift.</summary>
    /// <exception cref="CemException">There is not one coefficient for each function.</exception>
    public Field ToField(Vector<double> coefficients)
    {
        ThrowIfNull(coefficients);
        return System.Combination(OneForEachFunction(coefficients));
    }

    /// <summary>The solution whose pressure is the lift plus that combination.</summary>
    /// <inheritdoc cref="ToField" path="/exception"/>
    public Solution ToSolution(Vector<double> coefficients)
    {
        ThrowIfNull(coefficients);
        return Solution.Of(Snapshots, LiftAboveOffset + ToField(coefficients));
    }

    /// <summary>The coefficients of a solution in this space; of any other, those of the nearest in energy.</summary>
    /// <exception cref="CemException">The solution belongs to another problem, or to other blocks.</exception>
    public Vector<double> Coefficients(Solution solution)
    {
        ThrowIfNull(solution);
        Snapshots.RequireSameProblem(solution.Snapshots, "solution");
        var load = Snapshots.Form.Apply(solution.AboveOffset - LiftAboveOffset);
        return Vector<double>.Build.Dense(System.Solve(load).Coefficients);
    }

    /// <summary>
    /// Factorizes the coarse stiffness·A + α·M once, and returns the function from a right-hand side to coefficients.
    /// </summary>
    /// <remarks>The factor is sparse, and leaves dependent functions out.</remarks>
    /// <inheritdoc cref="SnapshotSpace.Factorize" path="/exception"/>
    public Func<Vector<double>, Vector<double>> Factorize(MassForm mass, double alpha, double stiffness = 1)
    {
        ThrowIfNull(mass);
        mass.RequireFit(Snapshots.Form, alpha, stiffness);

        // A alone is factorized already, and only that factor knows the constants that have no energy.
        var matrix = alpha == 0 ? Span.Gram : new(System.Shifted(mass, alpha, stiffness), Snapshots.Form.Workers);
        var scale = alpha == 0 ? stiffness : 1;
        return load =>
        {
            ThrowIfNull(load);
            return Vector<double>.Build.Dense(matrix.Solve(OneForEachFunction(load))) / scale;
        };
    }

    private double[] OneForEachFunction(Vector<double> values)
    {
        Require(values.Count == System.Count, "coefficients",
            $"There are {values.Count} coefficients. Give one for each of the {System.Count} functions.");
        return values.ToArray();
    }
}
