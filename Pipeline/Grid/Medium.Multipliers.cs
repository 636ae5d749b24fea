using System.Runtime.InteropServices;
using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional;

public sealed partial record Medium
{
    /// <summary>Whether any face has a multiplier other than 1. Only <see cref="Scheme.TwoPoint"/> can apply them.</summary>
    public bool HasMultipliers => !(MultipliersByAxis[0].IsEmpty && MultipliersByAxis[1].IsEmpty && MultipliersByAxis[2].IsEmpty);

    // Empty along an axis where all are 1. Otherwise even a rank without cells has one, so that all ranks can tell.
    private ImmutableArray<ImmutableArray<double>> MultipliersByAxis { get; init; } = [[], [], []];

    /// <summary>
    /// The same rock, with a factor on the flow through each face across an axis. A factor of 0 seals the face.
    /// </summary>
    /// <param name="axis">The axis.</param>
    /// <param name="multipliers">
    /// A cell array, in which each cell's value is that of the face to the next cell, as with MULTX. The last cells' do not
    /// count.
    /// </param>
    /// <returns>
    /// The medium, or an error naming a wrong axis or count, or the first value that is negative or not finite.
    /// </returns>
    public Fin<Medium> WithMultipliers(Axis axis, IEnumerable<double> multipliers)
    {
        ThrowIfNull(multipliers);
        double[] values = [.. multipliers];
        if ((uint)axis >= Grid.Dimension)
            return Error.New($"A 2D medium has no {axis} axis. Give multipliers along X or Y.");
        return Grid.Communicator.FirstText(MultiplierFault(values)) is { } fault ? Error.New(fault) : With((int)axis, values);
    }

    /// <summary>The same rock with every multiplier 1.</summary>
    public Medium WithoutMultipliers() => this with { MultipliersByAxis = [[], [], []] };

    /// <summary>The multiplier of the face from each cell to the next along an axis, as a cell array.</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public ImmutableArray<double> Multipliers(Axis axis)
    {
        var cells = Permeability(axis).Length;
        return MultipliersByAxis[(int)axis] is { IsEmpty: false } given ? given[..cells] : [.. Enumerable.Repeat(1.0, cells)];
    }

    /// <summary>The same, but empty where all are 1.</summary>
    internal ImmutableArray<double> GivenMultipliers(int axis) => MultipliersByAxis[axis];

    // Between cells of resistance R, a multiplier M adds (1/M − 1)·R, and the split cells have R/ways.
    private static double[] SplitMultipliers(Grid fine, int axis, ImmutableArray<double> ofParents, int ways)
    {
        double OfChild(int cell)
        {
            var multiplier = ofParents[cell];
            var isOnOldFace = (fine.Shape.Place(cell)[axis] + 1) % ways == 0;
            return !isOnOldFace ? 1 : multiplier < 1 ? multiplier / (multiplier + ways * (1 - multiplier)) : multiplier;
        }

        return [.. Enumerable.Range(0, fine.CellCount).Select(OfChild)];
    }

    private string? MultiplierFault(double[] values)
    {
        if (values.Length != Grid.CellCount)
            return Invariant($"There are {values.Length} multipliers for {Grid.CellCount} cells. Give one a cell.");
        return Array.FindIndex(values, value => value is not (>= 0 and < double.PositiveInfinity)) is >= 0 and var cell
            ? Invariant($"A multiplier is {values[cell]} in {Grid.Name(Grid.Cell(cell))}. ")
                + "It must be finite and not negative; use 0 for a face that is sealed."
            : null;
    }

    private Medium WithMultipliersLike(Medium original, Func<int, ImmutableArray<double>, double[]> map)
    {
        var medium = this;
        for (var axis = 0; axis < Grid.Dimension; axis++)
        {
            if (!original.MultipliersByAxis[axis].IsEmpty)
                medium = medium.With(axis, map(axis, original.Multipliers((Axis)axis)));
        }
        return medium;
    }

    // Takes ownership of the values.
    private Medium With(int axis, double[] values)
    {
        foreach (var last in Grid.Layer(Sides.Of(axis, upper: true)))
            values[Grid.Local.Shape.Number(last)] = 1;
        var areUsed = Grid.Communicator.Any(values.AsSpan().ContainsAnyExcept(1));
        var kept = areUsed ? ImmutableCollectionsMarshal.AsImmutableArray(values is [] ? [1] : values) : [];
        return this with { MultipliersByAxis = MultipliersByAxis.SetItem(axis, kept) };
    }
}
