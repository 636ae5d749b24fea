using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>A cell that a well is open to, and the well's index there in κ times length.</summary>
/// <remarks>The inflow into the cell is the index times the well's pressure less the cell's.</remarks>
public readonly record struct Completion(GridIndex Cell, double Index);

/// <summary>A well with one pressure in all of its cells. Either its total rate or that pressure is given.</summary>
public sealed record CompletedWell
{
    private CompletedWell(string name, IEnumerable<Completion> completions, double control)
    {
        ThrowIfNull(name);
        ThrowIfNull(completions);
        Name = name;
        Completions = [.. completions];
        TotalIndex = Completions.Sum(each => each.Index);
        Require(double.IsFinite(control), "wells", $"Well '{name}' is given {control}. Give a finite rate or pressure.");
        Require(Completions.All(each => each.Index is >= 0 and < double.PositiveInfinity)
            && Completions.Any(each => each.Index > 0),
            "wells", $"Well '{name}' needs a cell with a positive index, and none with a negative one. Correct its cells.");
    }

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>Its cells.</summary>
    public ImmutableArray<Completion> Completions { get; }

    /// <summary>The total rate, if that is given. A negative one produces.</summary>
    public double? Rate { get; private init; }

    /// <summary>The pressure, if that is given.</summary>
    public double? Pressure { get; private init; }

    /// <summary>ΣW.</summary>
    internal double TotalIndex { get; }

    /// <summary>A well with a given total rate. A negative one produces.</summary>
    /// <exception cref="CemException">The rate is not finite, or no index is positive.</exception>
    public static CompletedWell AtRate(string name, IEnumerable<Completion> completions, double rate) =>
        new(name, completions, rate) { Rate = rate };

    /// <summary>A well with a given pressure.</summary>
    /// <exception cref="CemException">The pressure is not finite, or no index is positive.</exception>
    public static CompletedWell AtPressure(string name, IEnumerable<Completion> completions, double pressure) =>
        new(name, completions, pressure) { Pressure = pressure };

    /// <summary>Peaceman's index for a well through a cell's centre.</summary>
    /// <param name="medium">The rock.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="radius">The well's radius.</param>
    /// <param name="skin">Its skin factor.</param>
    /// <param name="along">Its direction.</param>
    /// <exception cref="CemException">
    /// The cell is outside the grid, or the radius and the skin give no positive index.
    /// </exception>
    public static Completion Peaceman(Medium medium, GridIndex cell, double radius, double skin = 0, Axis along = Axis.Z)
    {
        ThrowIfNull(medium);
        return new(cell, new PeacemanIndex(medium, cell, along, netToGross: 1).Of(radius, skin));
    }

    /// <summary>Whether both have the same name, cells and control.</summary>
    public bool Equals(CompletedWell? other) => other is not null
        && (Name, Rate, Pressure) == (other.Name, other.Rate, other.Pressure) && Completions.SequenceEqual(other.Completions);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Rate, Pressure);

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"Well '{Name}' in {Completions.Length} cells, at {(Rate is null ? "pressure" : "rate")} {Rate ?? Pressure}");

    /// <summary>Its cells, each with the share W/ΣW of a unit rate.</summary>
    internal Well[] Shares() => Array.ConvertAll([.. Completions], each => new Well(each.Cell, each.Index / TotalIndex));

    /// <summary>The numbers of every two completions in different cells.</summary>
    internal IEnumerable<(int First, int Second)> Pairs()
    {
        for (var first = 0; first < Completions.Length; first++)
        {
            for (var second = first + 1; second < Completions.Length; second++)
            {
                if (Completions[first].Cell != Completions[second].Cell)
                    yield return (first, second);
            }
        }
    }
}
