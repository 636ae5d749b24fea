using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The fine system Au = b, on the direct sum of the blocks' snapshot spaces.</summary>
[TypeFormatterSource]
public sealed record SnapshotSpace
{
    // Loads that differ by no more than this share are those of one source.
    private const double SameLoad = 1e-12;

    internal SnapshotSpace(Problem problem, Form form, Datum datum)
        : this(problem, form, datum,
            Imbalance.Removed(form.Fine, CemFunctional.SourceLoad.Of(form.Fine, problem.Source), problem.Source))
    {
    }

    private SnapshotSpace(Problem problem, Form form, Datum datum, double[] sourceValues)
    {
        Problem = problem;
        Form = form;
        Datum = datum;
        SourceValues = sourceValues;
    }

    /// <summary>The problem.</summary>
    public Problem Problem { get; }

    /// <summary>The discretization.</summary>
    public Scheme Scheme => Form.Scheme;

    /// <summary>The blocks, and the patches that they make.</summary>
    public CoarseGrid Coarse => Form.Coarse;

    /// <summary>The number of fine unknowns, those that only inactive cells touch included.</summary>
    public int Dofs => Coarse.Whole.Dofs;

    /// <summary>b: the load of the source and of the sides' pressures.</summary>
    public Field Load => -Residual(Field.Zero(Coarse));

    internal Form Form { get; }

    internal Datum Datum { get; }

    /// <summary>(f, w) at the nodes; empty if it is zero.</summary>
    internal double[] SourceValues { get; }

    internal Field SourceLoad => Form.Fine.Layout.ToField(SourceValues);

    internal bool HasSource => SourceValues is not [];

    /// <summary>The load a(v, ·), that is Av.</summary>
    public Field Apply(Field v)
    {
        ThrowIfNull(v);
        return Form.Apply(v);
    }

    /// <summary>Au − b for a pressure u.</summary>
    public Field Residual(Field pressure)
    {
        ThrowIfNull(pressure);
        var layout = Form.Fine.Layout;
        return layout.ToField(ResidualAboveDatum(layout.ToVector(pressure - Datum.Values)).Residual);
    }

    /// <summary>a(v, w).</summary>
    public double EnergyProduct(Field v, Field w)
    {
        ThrowIfNull(v);
        ThrowIfNull(w);
        return v.Support.Dofs <= w.Support.Dofs ? Apply(v).Dot(w) : Apply(w).Dot(v);
    }

    /// <summary>√a(v, v).</summary>
    public double EnergyNorm(Field v)
    {
        ThrowIfNull(v);
        return Math.Sqrt(Math.Max(0, EnergyProduct(v, v)));
    }

    /// <summary>Σ_K ∫κ∇v·∇w: the form without its face terms.</summary>
    public double VolumeProduct(Field v, Field w)
    {
        ThrowIfNull(v);
        ThrowIfNull(w);
        return Integrate(v, w, block => block.Stiffness);
    }

    /// <summary>∫vw over the active cells.</summary>
    public double L2Product(Field v, Field w)
    {
        ThrowIfNull(v);
        ThrowIfNull(w);
        return Integrate(v, w, block => block.Mass(block.Volumes()));
    }

    /// <summary>√∫v² over the active cells.</summary>
    public double L2Norm(Field v)
    {
        ThrowIfNull(v);
        return Math.Sqrt(L2Product(v, v));
    }

    /// <summary>The field with a function's values at the fine nodes of a patch, or of all blocks.</summary>
    public Field Interpolate(Func<Point, double> function, CoarsePatch? support = null)
    {
        ThrowIfNull(function);
        return Field.Build(Coarse.Whole.Meet(support ?? Coarse.Whole), new(Threads: 1), (block, values) =>
        {
            for (var unknown = 0; unknown < values.Length; unknown++)
                values[unknown] = function(Coarse.Position(block, unknown));
        });
    }

    /// <summary>The load that gives a function's value at a point: a unit source there.</summary>
    /// <exception cref="CemException">The point lies outside the box.</exception>
    public Field PointLoad(Point point) => Field.Evaluation(Coarse, point);

    /// <summary>The field whose values are in the order of <see cref="Field.ToVector"/>.</summary>
    /// <exception cref="CemException">The vector does not have <see cref="Dofs"/> entries.</exception>
    public Field ToField(Vector<double> values)
    {
        ThrowIfNull(values);
        Require(values.Count == Dofs, "values",
            $"The vector has {values.Count} entries. Give one for each of the {Dofs} fine unknowns.");
        return new(Coarse.Whole, values.ToArray());
    }

    /// <summary>
    /// A as a sparse matrix, in the order of <see cref="Field.ToVector"/>. Unknowns of no active cell have zero rows.
    /// </summary>
    public Matrix<double> ToMatrix() => FineMatrix.Of(Form);

    /// <summary>The form ∫ρvw, as for a time derivative.</summary>
    /// <param name="weights">ρ as a cell array, such as porosity or density; 1 by default.</param>
    /// <exception cref="CemException">There is not one weight a cell, or an active cell's is not positive and finite.</exception>
    public MassForm Mass(IEnumerable<double>? weights = null) => new(Form, weights?.ToImmutableArray());

    /// <summary>Factorizes stiffness·A + α·M once, and returns the function from a load to its solution.</summary>
    /// <exception cref="CemException">α is not positive, the stiffness is negative, or the mass belongs to other
    /// blocks.</exception>
    public Func<Field, Field> Factorize(MassForm mass, double alpha, double stiffness = 1)
    {
        ThrowIfNull(mass);
        return DirectSolve.Shifted(Form, mass, alpha, stiffness);
    }

    /// <summary>The same rock and sides with another source. The form is shared, not built again.</summary>
    /// <exception cref="CemException">
    /// The source does not fit the medium, is not finite, or leaves a sealed region unbalanced.
    /// </exception>
    public SnapshotSpace WithSource(Source source)
    {
        ThrowIfNull(source);
        return new(new(Problem.Medium, Problem.Boundary, source), Form, Datum);
    }

    /// <summary>The same rock and sides with any load in the source's place. Its problem's own source is none.</summary>
    /// <exception cref="CemException">The load is not finite, belongs to other blocks, or leaves a sealed region
    /// unbalanced.</exception>
    public SnapshotSpace WithLoad(Field load)
    {
        ThrowIfNull(load);
        Require(load.IsFinite, "load", $"The load is not finite. Look for a division by zero.");
        var balanced = Imbalance.Removed(Form.Fine, Form.Fine.Layout.ToVector(load), source: null);
        return new(new(Problem.Medium, Problem.Boundary, Source.None), Form, Datum, balanced);
    }

    /// <summary>The same rock and source with other pressures on the same sides. The form is shared, not built again.</summary>
    /// <exception cref="CemException">The boundary has pressures on other sides than before.</exception>
    public SnapshotSpace WithBoundary(Boundary boundary)
    {
        ThrowIfNull(boundary);
        var problem = new Problem(Problem.Medium, boundary, Problem.Source);
        var original = Problem.Boundary;
        Require(problem.PressureSides.SequenceEqual(Problem.PressureSides), "pressure",
            $"The form was built for the sides {original}, not {boundary}. Keep those sides, or start from a new problem.");
        return new(problem, Form, new(Form.Fine, boundary), SourceValues);
    }

    /// <summary>Solves the fine system by a sparse Cholesky factorization, for use as the reference.</summary>
    /// <exception cref="CemException">The penalty is too weak, or the contrast is beyond double precision.</exception>
    public Solution SolveDirectly() => DirectSolve.Of(this);

    /// <summary>Whether both have equal problems, schemes, blocks and loads.</summary>
    public bool Equals(SnapshotSpace? other) => other is not null && Problem == other.Problem && Scheme == other.Scheme
        && Coarse == other.Coarse && SourceValues.AsSpan().SequenceEqual(other.SourceValues);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Problem, Coarse);

    /// <inheritdoc/>
    public override string ToString() => Invariant($"SnapshotSpace of {Dofs} unknowns on {Coarse}");

    /// <exception cref="CemException">The other has different blocks, rock, pressures or source.</exception>
    internal void RequireSameProblem(SnapshotSpace other, string role)
    {
        Coarse.Whole.RequireSameGrid(other.Coarse.Whole);
        bool HasSamePressure(Side side) => Problem.Boundary.Pressure(side) == other.Problem.Boundary.Pressure(side);
        var different = Problem.Medium != other.Problem.Medium ? "medium"
            : !Array.TrueForAll(Sides.Of(Problem.Grid), HasSamePressure) ? "boundary"
            : !HasSameSource(other) ? "source"
            : null;
        Require(different is null, role,
            $"The {role} belongs to a problem with another {different}. Make both from one problem.");
    }

    /// <summary>g for unit pressure on each of the problem's Dirichlet sides.</summary>
    internal Field[] UnitSideLoads() => [.. Problem.PressureSides.Select(Form.UnitLoad)];

    /// <summary>Au − b at the nodes, where u is given relative to the datum; and the outflow through each side.</summary>
    internal (double[] Residual, Outflow[] Outflows) ResidualAboveDatum(double[] u)
    {
        var residual = Vectors.Unset(u.Length);
        Form.Fine.WriteInnerTerms(residual, u, SourceValues);
        return (residual, Form.Fine.AddSideTerms(residual, u, Datum.AboveDatum));
    }

    /// <summary>Σ_K wᵀM_K v, for a matrix on each block.</summary>
    internal double Integrate(Field v, Field w, Func<Block, Stencil> matrix)
    {
        var blocks = Coarse.Whole.Meet(v.Support).Meet(w.Support).Box;
        double OnBlock(GridIndex block) => Vectors.Dot(matrix(Form[block]).Apply(v.On(block)), w.On(block));
        return Vectors.Sum(Form.Workers.Map(blocks.Count, n => OnBlock(blocks[n])));
    }

    // By the loads, since one source can be written in many ways.
    private bool HasSameSource(SnapshotSpace other) => SourceValues.AsSpan().SequenceEqual(other.SourceValues)
        || Vectors.SumOfSizes((SourceLoad - other.SourceLoad).Values) <= SameLoad * Vectors.SumOfSizes(SourceValues);
}
