using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>A well: a total rate into one cell. A negative rate produces.</summary>
/// <param name="Cell">The cell, counting from 0.</param>
/// <param name="Rate">The volume that enters in unit time.</param>
public readonly record struct Well(GridIndex Cell, double Rate);

/// <summary>One well's rate, and its cells with their shares of that.</summary>
internal sealed record SharedRate(Well[] Cells, double Rate);

/// <summary>The right-hand side f: a sum of densities and wells. Densities have no effect in inactive cells.</summary>
public sealed record Source
{
    private Source()
    {
    }

    /// <summary>f = 0.</summary>
    public static Source None { get; } = new();

    /// <summary>The wells among the terms.</summary>
    public ImmutableArray<Well> Wells { get; private init; } = [];

    /// <summary>The same wells as they were given: each with its rate, and the share of each of its cells.</summary>
    internal ImmutableArray<SharedRate> Shares { get; private init; } = [];

    internal double Level { get; private init; }

    internal ImmutableArray<Func<Point, double>> Functions { get; private init; } = [];

    internal ImmutableArray<ImmutableArray<double>> CellArrays { get; private init; } = [];

    /// <summary>The same density everywhere.</summary>
    /// <exception cref="CemException">It is not finite.</exception>
    public static Source Constant(double density)
    {
        Require(double.IsFinite(density), "source", $"The source is {density}. Give a finite number.");
        return new() { Level = density };
    }

    /// <summary>A density that is sampled at 2^d Gauss points a cell, from several threads at once.</summary>
    public static Source From(Func<Point, double> density)
    {
        ThrowIfNull(density);
        return new() { Functions = [density] };
    }

    /// <summary>A density that is constant on each cell, given as a cell array.</summary>
    public static Source PerCell(IEnumerable<double> density)
    {
        ThrowIfNull(density);
        return new() { CellArrays = [density.ToImmutableArray()] };
    }

    /// <summary>A total rate into one cell, counting from 0. A negative rate produces.</summary>
    /// <exception cref="CemException">The rate is not finite.</exception>
    public static Source Well(GridIndex cell, double rate) => Of([new(cell, 1)], rate);

    /// <summary>A well through some layers of a column, whose active cells share its rate by √(kx·ky)·dz.</summary>
    /// <param name="medium">The rock.</param>
    /// <param name="x">The column's place along x, counting from 0.</param>
    /// <param name="y">The same along y.</param>
    /// <param name="layers">The layers, counting from 0; <c>..</c> for all.</param>
    /// <param name="rate">The total rate. A negative one produces.</param>
    /// <exception cref="CemException">
    /// The rate is not finite, or the layers are none, outside the grid or all inactive.
    /// </exception>
    public static Source Column(Medium medium, int x, int y, Range layers, double rate)
    {
        ThrowIfNull(medium);
        var first = layers.Start.GetOffset(medium.Grid.Shape.Z);
        var end = layers.End.GetOffset(medium.Grid.Shape.Z);
        Require(first < end, "well", $"A well's layers {layers} hold no cell. Give at least one.");
        return new Wellbore(new(x, y, first), end - first, rate).ToSource(medium);
    }

    /// <summary>Both sources together.</summary>
    public static Source operator +(Source first, Source second)
    {
        ThrowIfNull(first);
        ThrowIfNull(second);
        return Sum([first, second]);
    }

    /// <summary>Many sources together. Adding them one by one would copy the wells each time.</summary>
    public static Source Sum(IEnumerable<Source> sources)
    {
        ThrowIfNull(sources);
        var level = 0.0;
        List<Func<Point, double>> functions = [];
        List<ImmutableArray<double>> arrays = [];
        List<Well> wells = [];
        List<SharedRate> shares = [];
        foreach (var source in sources)
        {
            ThrowIfNull(source, nameof(sources));
            level += source.Level;
            functions.AddRange(source.Functions.AsSpan());
            arrays.AddRange(source.CellArrays.AsSpan());
            wells.AddRange(source.Wells.AsSpan());
            shares.AddRange(source.Shares.AsSpan());
        }
        return Constant(level) with
        {
            Functions = [.. functions],
            CellArrays = [.. arrays],
            Wells = [.. wells],
            Shares = [.. shares],
        };
    }

    /// <summary>Wells that take given shares of a rate.</summary>
    internal static Source Of(Well[] shares, double rate)
    {
        Require(double.IsFinite(rate), "well", $"A well's rate is {rate}. Give a finite number.");
        var wells = Array.ConvertAll(shares, share => share with { Rate = share.Rate * rate });
        return new() { Wells = [.. wells], Shares = [new(shares, rate)] };
    }

    /// <summary>Whether both have the same terms in the same order. Functions are compared as delegates.</summary>
    public bool Equals(Source? other) => other is not null && Level == other.Level
        && Wells.SequenceEqual(other.Wells) && Functions.SequenceEqual(other.Functions)
        && CellArrays.SequenceEqual(other.CellArrays, (a, b) => a.SequenceEqual(b));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Level, Wells.Length, Functions.Length, CellArrays.Length);

    /// <inheritdoc/>
    public override string ToString()
    {
        List<string> terms = [.. Functions.Select(_ => "function"), .. CellArrays.Select(_ => "cell field")];
        if (!Wells.IsEmpty)
            terms.Add(Invariant($"{Wells.Length} well{(Wells.Length > 1 ? "s" : "")}"));
        if (Level != 0 || terms.Count == 0)
            terms.Insert(0, Invariant($"{Level}"));
        return string.Join(" + ", terms);
    }
}
