using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The fine system Au = b, on the direct sum of the blocks' snapshot spaces.</summary>
[TypeFormatterSource]
public sealed partial record SnapshotSpace
{
    private readonly Discretization parts;

    // A load of the caller's, which stands in the source's place.
    private readonly Field? givenLoad;

    internal SnapshotSpace(Problem problem, Discretization parts, Form form, Field? givenLoad)
    {
        this.parts = parts;
        this.givenLoad = givenLoad;
        Problem = problem;
        Form = form;
        var fine = form.Fine;
        Array.ForEach(Terms.Others, term => term.RequireFit(fine.Regions));
        var source = givenLoad is null ? parts.SourceLoad : fine.Layout.ToVector(givenLoad);
        SourceValues = fine.Ranks.Any(source.AsSpan().ContainsAnyExcept(0.0)) ? source : [];
        LoadValues = Imbalance.Removed(problem, Terms, fine, SourceValues, isCallers: givenLoad is not null);
        HasSource = fine.Ranks.Any(LoadValues is not []);
        Offset = new(problem, Terms, fine.Regions, LoadValues);
    }

    /// <summary>The problem.</summary>
    public Problem Problem { get; }

    /// <summary>The discretization.</summary>
    public Scheme Scheme => Form.Scheme;

    /// <summary>The blocks, and the patches that they make. On a shared grid, this rank's box is the one block.</summary>
    public CoarseGrid Coarse => Form.Coarse;

    /// <summary>The number of fine unknowns, those that only inactive cells touch included.</summary>
    /// <remarks>On a shared grid it counts this rank's, and those that it has copies of.</remarks>
    public int Dofs => Form.Fine.Nodes.Lattice.Count;

    /// <summary>The number of fine unknowns on all ranks together.</summary>
    public long TotalDofs => Form.Fine.Nodes.Owned.Places;

    /// <summary>b: the load of the source, the sides and the fixed cells together.</summary>
    /// <remarks>
    /// It is the right-hand side for <see cref="ToMatrix"/>. For <see cref="WithLoad"/> take <see cref="SourceLoad"/>.
    /// </remarks>
    public Field Load => -Residual(Field.Zero(Coarse));

    /// <summary>(f, w): the load of the problem's <see cref="Problem.Source"/>, which <see cref="WithLoad"/> replaces.</summary>
    public Field SourceLoad =>
        SourceValues is [] && Problem.Wells.IsEmpty ? WholeLayout.ToField([]) : PlusWellRates(SourceValues);

    internal Form Form { get; }

    /// <summary>The terms, with the problem's data.</summary>
    internal TermSum Terms => parts.Terms;

    internal PressureOffset Offset { get; }

    /// <summary>(f, w) at the nodes; empty if it is zero.</summary>
    internal double[] SourceValues { get; }

    /// <summary>The same with the terms' inflows, and balanced on each sealed region.</summary>
    internal double[] LoadValues { get; }

    /// <summary>Whether it has a source or an inflow.</summary>
    internal bool HasSource { get; }

    /// <summary>The layout, for a member that gives or takes a field.</summary>
    /// <exception cref="CemException">Several ranks share the grid.</exception>
    internal NodeLayout WholeLayout
    {
        get
        {
            Form.RequireWhole();
            return Form.Fine.Layout;
        }
    }

    /// <summary>The axis and the size of a fall in pressure between two opposite sides, if nothing else drives a flow.</summary>
    internal (Axis Axis, double Size)? PureDrop
    {
        get
        {
            if (HasSource || !Terms.IsSymmetric || !Problem.Wells.IsEmpty)
                return null;
            if (Problem.PressureSides is not [var lower, var upper] || upper != lower.Opposite())
                return null;
            var isAlone = Terms.GroundedRows.Length == 2 && Offset.IsUniform((BudgetRow)lower)
                && Offset.IsUniform((BudgetRow)upper);
            var size = Offset.PressureOn((BudgetRow)lower) - Offset.PressureOn((BudgetRow)upper);
            return isAlone && size != 0 ? ((Axis)lower.Normal(), size) : null;
        }
    }

    /// <summary>The load a(v, ·), that is Av; with convection, (A + C)v.</summary>
    public Field Apply(Field v)
    {
        ThrowIfNull(v);
        return Terms.AddUnsymmetric(Form.Apply(v), v);
    }

    /// <summary>Au − b for a pressure u.</summary>
    public Field Residual(Field pressure)
    {
        ThrowIfNull(pressure);
        return Terms.Layout.ToField(Offset.Terms.Residual(Terms.Layout.ToVector(pressure - Offset.Values), LoadValues).Residual);
    }

    /// <summary>a(v, w). Convection is no part of it.</summary>
    public double EnergyProduct(Field v, Field w)
    {
        ThrowIfNull(v);
        ThrowIfNull(w);
        return v.Support.Dofs <= w.Support.Dofs ? Form.Apply(v).Dot(w) : Form.Apply(w).Dot(v);
    }

    /// <summary>The part of a(v, w) that one component of κ contributes in each cell, as a cell array.</summary>
    /// <remarks>
    /// It is the derivative of a(v, w) by the logarithm of that κ. The dg penalty follows a block's largest κ, and where several
    /// cells have that value they share its part.
    /// </remarks>
    /// <exception cref="CemException">The grid has no such axis, or the medium has given transmissibilities.</exception>
    public ImmutableArray<double> EnergyProductByCell(Field v, Field w, Axis axis)
    {
        ThrowIfNull(v);
        ThrowIfNull(w);
        return ProductByCell(new(v, HasData: false), new(w, HasData: false), axis);
    }

    /// <summary>The form a on the functions of a patch, with its inverse, constraints and eigenproblems.</summary>
    /// <param name="patch">The patch.</param>
    /// <param name="free">Whether nothing flows across its edge. Otherwise the functions are zero beyond it.</param>
    public PatchForm FormOn(CoarsePatch patch, bool free = false)
    {
        ThrowIfNull(patch);
        Form.RequireWhole();
        return new(this, Coarse.Whole.Meet(patch), free ? Cut.Neumann : Cut.Dirichlet);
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
        return Integrate(v, w, block => block.Mass(block.Integrals()));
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
        Form.RequireWhole();
        return Field.Build(Coarse.Whole.Meet(support ?? Coarse.Whole), new(Threads: 1), (block, values) =>
        {
            for (var unknown = 0; unknown < values.Length; unknown++)
                values[unknown] = function(Coarse.Position(block, unknown));
        });
    }

    /// <summary>The load that gives a function's value at a point: a unit source there.</summary>
    /// <exception cref="CemException">The point lies outside the box.</exception>
    public Field PointLoad(Point point) => Field.Evaluation(WholeLayout.Coarse, point);

    /// <summary>The field whose values are in the order of <see cref="Field.ToVector"/>.</summary>
    /// <exception cref="CemException">The vector does not have <see cref="Dofs"/> entries.</exception>
    public Field ToField(Vector<double> values)
    {
        ThrowIfNull(values);
        Form.RequireWhole();
        Require(values.Count == Dofs, "values",
            $"The vector has {values.Count} entries. Give one for each of the {Dofs} fine unknowns.");
        return new(Coarse.Whole, values.ToArray());
    }

    /// <summary>
    /// A, or A + C, as a sparse matrix, in the order of <see cref="Field.ToVector"/>. Unknowns of no active cell have zero rows.
    /// </summary>
    public Matrix<double> ToMatrix() => FineMatrix.Of(Form);

    /// <summary>The form ∫ρvw, as for a time derivative.</summary>
    /// <param name="weights">ρ as a cell array, such as porosity or density; 1 by default.</param>
    /// <exception cref="CemException">There is not one weight a cell, or an active cell's is negative or not finite.</exception>
    public MassForm Mass(IEnumerable<double>? weights = null) => new(Form, weights?.ToImmutableArray());

    /// <summary>Factorizes stiffness·A + α·M once, and returns the function from a load to its solution.</summary>
    /// <remarks>
    /// On a sealed region that α·M does not touch, the load must sum to zero, and the solution's level is arbitrary.
    /// </remarks>
    /// <exception cref="CemException">
    /// α or the stiffness is negative, both are 0, the mass belongs to other blocks, or the problem has convection.
    /// </exception>
    public Func<Field, Field> Factorize(MassForm mass, double alpha, double stiffness = 1)
    {
        ThrowIfNull(mass);
        return DirectSolve.Shifted(Form, mass, alpha, stiffness);
    }

    /// <summary>Solves the fine system by a sparse factorization, for use as the reference.</summary>
    /// <exception cref="CemException">The penalty is too weak, or the contrast is beyond double precision.</exception>
    public Solution SolveDirectly() => DirectSolve.Of(this);

    /// <summary>Whether both have equal problems, schemes, blocks and loads.</summary>
    public bool Equals(SnapshotSpace? other) => other is not null && Problem == other.Problem && Scheme == other.Scheme
        && Coarse == other.Coarse && SourceValues.AsSpan().SequenceEqual(other.SourceValues);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Problem, Coarse);

    /// <inheritdoc/>
    public override string ToString() => Invariant($"SnapshotSpace of {TotalDofs} unknowns on {Coarse}");

    /// <summary>The source's part of the balanced load, in a vector that the caller owns.</summary>
    internal double[] BalancedSource() => Terms.PlusInflows(LoadValues, factor: -1);

    /// <summary>
    /// The same as a rate into each cell. What the problem's source does not explain, a node's cells share by volume.
    /// </summary>
    internal double[] SourceByCell()
    {
        var (layout, rock, rest) = (Terms.Layout, Problem.Rock, BalancedSource());
        if (Problem.GivenSource == Source.None && Vectors.SumOfSizes(rest) <= SameLoad * Vectors.SumOfSizes(LoadValues))
            return new double[rock.Grid.CellCount];
        var volumes = CemFunctional.SourceLoad.Of(layout, rock.Geometry, Source.Constant(1));
        Vectors.AddMultiple(rest, -1, parts.SourceLoad);
        var density = layout.ToField([.. rest.Zip(volumes, (rate, volume) => rate / volume)]).MeansOnCells();
        var given = CemFunctional.SourceLoad.InCells(layout, rock.Geometry, Problem.GivenSource);
        double Rate(GridIndex cell, int number) => rock.IsActive(number) ? given(cell) + density[number] * rock.Volume(cell) : 0;
        return [.. layout.OnCells(cell => Rate(cell, rock.Grid.Number(cell)))];
    }

    /// <inheritdoc cref="EnergyProductByCell"/>
    internal ImmutableArray<double> ProductByCell(Argument v, Argument w, Axis axis)
    {
        _ = Problem.Rock.Permeability(axis);
        Form.RequireWhole();
        Problem.Rock.RequireRock("medium", "differentiated by κ");
        Require(!Problem.Boundary.IsPeriodic, "sides", $"Periodic sides have no sensitivities. Use linear sides, or a drop.");
        Coarse.Whole.RequireSameGrid(v.Values.Support);
        Coarse.Whole.RequireSameGrid(w.Values.Support);
        return [.. Scheme.Terms.ProductByCell(this, v, w, (int)axis)];
    }

    /// <summary>Σ_K wᵀM_K v, for a matrix on each block.</summary>
    internal double Integrate(Field v, Field w, Func<Block, Stencil> matrix)
    {
        var blocks = Coarse.Whole.Meet(v.Support).Meet(w.Support).Box;
        double OnBlock(GridIndex block) => Vectors.Dot(matrix(Form[block]).Apply(v.On(block)), w.On(block));
        return Vectors.Sum(Form.Workers.Map(blocks.Count, n => OnBlock(blocks[n])));
    }

    // A load, which may be empty, and that of the wells at a rate.
    private Field PlusWellRates(double[] load) => WholeLayout.ToField(Terms.PlusInflows(load, counts: row => !row.IsSide()));
}
