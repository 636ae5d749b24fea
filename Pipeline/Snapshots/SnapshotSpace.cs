using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The fine system Au = b, on the direct sum of the blocks' snapshot spaces.</summary>
[TypeFormatterSource]
public sealed record SnapshotSpace
{
    // Loads that differ by no more than this share are those of one source.
    private const double SameLoad = 1e-12;

    internal SnapshotSpace(Problem problem, Form form)
        : this(problem, form, CemFunctional.SourceLoad.Of(form.Fine, problem.Source), problem.Source, sampled: null)
    {
    }

    // The source is none for a load of the caller's. A datum that is given belongs to the same conditions.
    private SnapshotSpace(Problem problem, Form form, double[] sourceValues, Source? source, Datum? sampled)
    {
        var fine = form.Fine;
        var data = sampled?.Given ?? fine.Sample(problem);
        Problem = problem;
        Form = form;
        SourceValues = sourceValues.AsSpan().ContainsAnyExcept(0.0) ? sourceValues : [];
        LoadValues = Imbalance.Removed(fine, SourceValues, data, source);
        Datum = sampled is not null && fine.Regions.Weak is null ? sampled : new(fine, problem, data, LoadValues);
    }

    /// <summary>The problem.</summary>
    public Problem Problem { get; }

    /// <summary>The discretization.</summary>
    public Scheme Scheme => Form.Scheme;

    /// <summary>The blocks, and the patches that they make.</summary>
    public CoarseGrid Coarse => Form.Coarse;

    /// <summary>The number of fine unknowns, those that only inactive cells touch included.</summary>
    public int Dofs => Coarse.Whole.Dofs;

    /// <summary>b: the load of the source, the sides and the fixed cells together.</summary>
    public Field Load => -Residual(Field.Zero(Coarse));

    /// <summary>(f, w): the load of the source alone, which is what <see cref="WithLoad"/> replaces.</summary>
    public Field SourceLoad => Form.Fine.Layout.ToField(SourceValues);

    internal Form Form { get; }

    internal Datum Datum { get; }

    /// <summary>(f, w) at the nodes; empty if it is zero.</summary>
    internal double[] SourceValues { get; }

    /// <summary>The same with the sides' inflows, and balanced on each sealed region.</summary>
    internal double[] LoadValues { get; }

    /// <summary>Whether it has a source or an inflow.</summary>
    internal bool HasSource => LoadValues is not [];

    /// <summary>The axis and the size of a fall in pressure between two opposite sides, if nothing else drives a flow.</summary>
    internal (Axis Axis, double Size)? PureDrop
    {
        get
        {
            if (HasSource || Problem.PressureSides is not [var lower, var upper] || upper != lower.Opposite())
                return null;
            var isAlone = Form.Fine.Conditions.Outlets.Length == 2 && Datum.IsUniform((Outlet)lower)
                && Datum.IsUniform((Outlet)upper);
            var size = Datum.PressureOn((Outlet)lower) - Datum.PressureOn((Outlet)upper);
            return isAlone && size != 0 ? ((Axis)lower.Normal(), size) : null;
        }
    }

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

    /// <summary>Σ_K ∫κ∇v·∇w: the form without its face terms, reaction and conditions.</summary>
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
        var problem = Problem.With(source: source);
        return new(problem, Form, CemFunctional.SourceLoad.Of(Form.Fine, source), source, Datum);
    }

    /// <summary>The same rock and sides with any load in the source's place. Its problem's own source is none.</summary>
    /// <exception cref="CemException">The load is not finite, belongs to other blocks, or leaves a sealed region
    /// unbalanced.</exception>
    public SnapshotSpace WithLoad(Field load)
    {
        ThrowIfNull(load);
        Require(load.IsFinite, "load", $"The load is not finite. Look for a division by zero.");
        return new(Problem.With(source: Source.None), Form, Form.Fine.Layout.ToVector(load), source: null, Datum);
    }

    /// <summary>The same rock and source with other pressures and inflows. The form is shared, not built again.</summary>
    /// <remarks>A closed side may get an inflow, and the reverse.</remarks>
    /// <exception cref="CemException">
    /// Pressures or Robin conditions are on other sides than before, a leakance differs, or a sealed region is unbalanced.
    /// </exception>
    public SnapshotSpace WithBoundary(Boundary boundary)
    {
        ThrowIfNull(boundary);
        var problem = Problem.With(boundary: boundary);
        const string Cure = "Keep those sides and their leakances, or start from a new problem.";
        Require(Form.Fine.Conditions.Difference(new(problem)) is null, "pressure",
            $"The form was built for the sides {Problem.Boundary}, not {boundary}. {Cure}");
        return new(problem, Form, SourceValues, Problem.Source, sampled: null);
    }

    /// <summary>The same with other pressures in the same fixed cells.</summary>
    /// <exception cref="CemException">The cells, their order or their conductances differ from before.</exception>
    public SnapshotSpace WithFixedCells(IEnumerable<FixedCell> cells)
    {
        var problem = Problem.WithFixedCells(cells);
        Require(Form.Fine.Conditions.Difference(new(problem)) is null, "fixed",
            $"The form was built for other fixed cells. Change only their pressures, or start from a new problem.");
        return new(problem, Form, SourceValues, Problem.Source, sampled: null);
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
        var different = Problem.Medium != other.Problem.Medium ? "medium"
            : Form.Fine.Conditions.Difference(other.Form.Fine.Conditions)
            ?? (!HasSameData(other) ? "boundary" : !HasSameSource(other) ? "source" : null);
        Require(different is null, role,
            $"The {role} belongs to a problem with another {different}. Make both from one problem.");
    }

    /// <summary>The same conditions and load on other rock with the same active cells.</summary>
    internal SnapshotSpace On(Medium medium)
    {
        var problem = Problem.With(medium);
        return new(problem, new(problem, Scheme, Coarse.Counts, Form.Resources), SourceValues, Problem.Source, sampled: null);
    }

    /// <summary>The source's part of the balanced load, in a vector that the caller owns.</summary>
    internal double[] BalancedSource() => Datum.Given.PlusInflows(LoadValues, Form.Fine.Nodes.Count, factor: -1);

    /// <summary>Au − b at the nodes, where u is given relative to the datum; and the outflow through each outlet.</summary>
    internal (double[] Residual, Outflow[] Outflows) ResidualAboveDatum(double[] u) =>
        Form.Fine.Residual(u, LoadValues, Datum.AboveDatum);

    /// <summary>Σ_K wᵀM_K v, for a matrix on each block.</summary>
    internal double Integrate(Field v, Field w, Func<Block, Stencil> matrix)
    {
        var blocks = Coarse.Whole.Meet(v.Support).Meet(w.Support).Box;
        double OnBlock(GridIndex block) => Vectors.Dot(matrix(Form[block]).Apply(v.On(block)), w.On(block));
        return Vectors.Sum(Form.Workers.Map(blocks.Count, n => OnBlock(blocks[n])));
    }

    // A side without an active cell has no terms, and its pressure counts all the same.
    private bool HasSameData(SnapshotSpace other) => Datum.Given.Matches(other.Datum.Given)
        && Array.TrueForAll(Form.Fine.Conditions.Outlets, outlet => Datum.PressureOn(outlet) == other.Datum.PressureOn(outlet));

    // By the loads, since one source can be written in many ways.
    private bool HasSameSource(SnapshotSpace other) => SourceValues.AsSpan().SequenceEqual(other.SourceValues)
        || Vectors.SumOfSizes((SourceLoad - other.SourceLoad).Values) <= SameLoad * Vectors.SumOfSizes(SourceValues);
}
