using System.Runtime.InteropServices;
using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

/// <summary>One finite value a cell, of either sign, read from a file: a source, for instance.</summary>
/// <remarks>
/// The options' size, phases and transform describe the rock and are not applied here. When they choose a layer or a crop, the
/// file may hold the whole grid or that part alone. A cell that is marked as missing has the value 0. With the
/// <see cref="PermeabilityFile.Options"/> of a shared medium, each rank gets the values of its own cells.
/// </remarks>
public sealed record CellField
{
    private CellField(int[] cells, double[] values, List<string> warnings) =>
        (Cells, Values, Warnings) = ([.. cells], ImmutableCollectionsMarshal.AsImmutableArray(values), [.. warnings]);

    /// <summary>The number of cells along each axis, to compare with <see cref="Grid.Cells"/>.</summary>
    public ImmutableArray<int> Cells { get; }

    /// <summary>The values, x fastest, then y, then z.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>What was assumed in reading the file.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>Reads the content of an array, a table, a grid or an image, touching no disk.</summary>
    /// <returns>The field, or an error that names the place, the value and the cure.</returns>
    public static Fin<CellField> Read(string name, ReadOnlyMemory<byte> content, ReadOptions? options = null)
    {
        ThrowIfNull(name);
        return Faults.Caught(name, RanksOf(options), () =>
        {
            using var opened = Content.Of(name, content);
            return From(name, opened, options ?? new());
        });
    }

    /// <summary>Reads a file from disk.</summary>
    /// <returns>The field, or an error that names the place, the value and the cure.</returns>
    public static Fin<CellField> Load(string path, ReadOptions? options = null)
    {
        ThrowIfNull(path);
        return Faults.Caught(path, RanksOf(options), () =>
        {
            using var content = Disk.Open(path);
            return From(path, content, options ?? new());
        });
    }

    /// <summary>Whether both have the same shape and values.</summary>
    public bool Equals(CellField? other) =>
        other is not null && Cells.SequenceEqual(other.Cells) && Values.AsSpan().SequenceEqual(other.Values.AsSpan());

    /// <inheritdoc/>
    public override int GetHashCode() => Values.Length;

    /// <inheritdoc/>
    public override string ToString() => $"Field of {Shapes.Text(Cells)} cells";

    // Without a medium to follow, each rank reads the whole field.
    private static Communicator RanksOf(ReadOptions? options) => options?.Held?.Ranks ?? Communicator.Single;

    private static CellField From(string name, Content? content, ReadOptions options)
    {
        options = options.Placed(AnyFormat.IsImage(content)) with { Transform = null, Phases = null };
        var request = Request.For(name, options with { Ranks = new(RanksOf(options)) }) with { PartSuffices = true };
        var field = AnyFormat.Read(request, content);
        if (field.Components is not [{ } all])
            throw request.Fault($"it holds components of permeability. Give an array or a table with one value a cell.");
        var selection = Selection.Of(request, field.Shape);
        var values = selection.From(all);
        var stored = new StoredValues(request, field, values, options);
        foreach (ref var value in values.AsSpan())
            value = stored.HasMarker && stored.IsMissing(value) ? 0 : stored.Meaning(value);
        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var cell)
            throw request.Fault($"{selection.Name(cell)} is {values[cell]}. Make it finite.");
        request.PoolRemarks();
        return new(selection.Shape, values, [.. request.Warnings, .. request.Notes]);
    }
}
