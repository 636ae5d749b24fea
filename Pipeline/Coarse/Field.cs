using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional;

/// <summary>
/// A function of the fine space, zero outside its support: multilinear on each cell and free to jump between blocks, or in the
/// two-point scheme constant on each cell.
/// </summary>
/// <remarks>
/// A field is its values at the fine nodes. Loads and residuals are fields too, whose values are what they give on each node's
/// shape function; <see cref="Dot"/> applies one to a function.
/// </remarks>
[TypeFormatterSource]
public sealed partial record Field
{
    /// <summary>Takes ownership of values that run through the support block by block.</summary>
    internal Field(CoarsePatch support, ArraySegment<double> values)
    {
        Support = support;
        Values = values;
    }

    /// <summary>A zero field, for its maker to fill.</summary>
    internal Field(CoarsePatch support)
        : this(support, Vectors.Zeros(support.Dofs))
    {
    }

    /// <summary>The blocks outside of which it is zero.</summary>
    public CoarsePatch Support { get; }

    internal ArraySegment<double> Values { get; }

    internal bool IsFinite => Values.All(double.IsFinite);

    /// <summary>The sum.</summary>
    public static Field operator +(Field first, Field second)
    {
        ThrowIfNull(first);
        ThrowIfNull(second);
        return first.Plus(1, second);
    }

    /// <summary>The difference.</summary>
    public static Field operator -(Field first, Field second)
    {
        ThrowIfNull(first);
        ThrowIfNull(second);
        return first.Plus(-1, second);
    }

    /// <summary>The negative.</summary>
    public static Field operator -(Field field)
    {
        ThrowIfNull(field);
        return -1 * field;
    }

    /// <summary>A multiple.</summary>
    public static Field operator *(double factor, Field field)
    {
        ThrowIfNull(field);
        return new Field(field.Support).Add(factor, field);
    }

    /// <summary>A multiple.</summary>
    public static Field operator *(Field field, double factor)
    {
        ThrowIfNull(field);
        return factor * field;
    }

    /// <summary>A fraction.</summary>
    public static Field operator /(Field field, double divisor)
    {
        ThrowIfNull(field);
        return 1 / divisor * field;
    }

    /// <summary>The product node by node, as with a hat.</summary>
    public static Field operator *(Field first, Field second)
    {
        ThrowIfNull(first);
        ThrowIfNull(second);
        var product = new Field(first.Support.Meet(second.Support));
        foreach (var block in product.Support.Box)
            Vectors.AddProduct(product.On(block), first.On(block), second.On(block));
        return product;
    }

    /// <summary>The sum over fine nodes of both values: a load or residual applied to a function.</summary>
    public double Dot(Field other)
    {
        ThrowIfNull(other);
        var sum = 0.0;
        foreach (var block in Support.Common(other.Support))
            sum += Vectors.Dot(On(block), other.On(block));
        return sum;
    }

    /// <summary>The same values on a patch, and zero elsewhere.</summary>
    public Field RestrictedTo(CoarsePatch patch)
    {
        ThrowIfNull(patch);
        return CopyOn(Support.Meet(patch));
    }

    /// <summary>
    /// The values of all fine unknowns: block after block, with x fastest among the blocks and within each of them.
    /// <see cref="SnapshotSpace.ToField"/> reads them.
    /// </summary>
    /// <remarks>
    /// This is not the order of a cell array. <see cref="CoarseGrid.UnknownsOfCell"/> says where a cell's values stand.
    /// </remarks>
    public Vector<double> ToVector() => Vector<double>.Build.Dense(CopyOn(Support.Coarse.Whole).Values.ToArray());

    /// <summary>Whether both have the same support and values.</summary>
    public bool Equals(Field? other) => Support == other?.Support && Values.AsSpan().SequenceEqual(other.Values);

    /// <inheritdoc/>
    public override int GetHashCode() => Support.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() =>
        Values.Count == 0 ? "Field of zero" : Invariant($"Field on {Support}, from {Values.Min():G4} to {Values.Max():G4}");

    internal static Field Zero(CoarseGrid coarse) => new(new CoarsePatch(coarse, default));

    /// <summary>Zero fields that live and die together, for their maker to fill.</summary>
    internal static Field[] Zeros(CoarsePatch[] supports, Workers workers)
    {
        var vectors = Vectors.Zeros(Array.ConvertAll(supports, support => support.Dofs), workers);
        return [.. supports.Select((support, n) => new Field(support, vectors[n]))];
    }

    /// <summary>Makes a field whose blocks are filled in parallel, starting from zero.</summary>
    internal static Field Build(CoarsePatch support, Workers workers, Action<GridIndex, Span<double>> fill)
    {
        var field = new Field(support, Vectors.Unset(support.Dofs));
        workers.For(support.Box.Count, n =>
        {
            var block = support.Box[n];
            var values = field.On(block).AsSpan();
            values.Clear();
            fill(block, values);
        });
        return field;
    }

    /// <summary>Its values on a block; none outside the support.</summary>
    internal ArraySegment<double> On(GridIndex block)
    {
        if (!Support.Contains(block))
            return default;
        var (start, count) = Support.Range(block);
        return Values.Slice(start, count);
    }

    /// <summary>Whether it is zero on all of some blocks.</summary>
    internal bool VanishesOn(Box blocks)
    {
        foreach (var block in blocks.Meet(Support.Box))
        {
            if (!Vectors.AreZero(On(block)))
                return false;
        }

        return true;
    }

    /// <summary>A copy that the caller owns, with exactly a patch as its support.</summary>
    internal Field CopyOn(CoarsePatch patch) => new Field(patch).Add(1, this);

    /// <summary>Only for the maker of this field: adds a multiple of another, where both are defined.</summary>
    internal Field Add(double factor, Field other)
    {
        foreach (var block in Support.Common(other.Support))
            Vectors.AddMultiple(On(block), factor, other.On(block));
        return this;
    }

    private Field Plus(double factor, Field other) => CopyOn(Support.Hull(other.Support)).Add(factor, other);
}
