using CemFunctional.Formats;

namespace CemFunctional;

/// <summary>One of many solutions on the same rock, for the files that hold them all.</summary>
/// <remarks>It keeps the cells' pressures and any fluxes, and lets the solution and its spaces go.</remarks>
public sealed record SolvedCase
{
    private SolvedCase(string name, Solution solution)
    {
        Name = name;
        Medium = solution.Snapshots.Problem.Medium;
        Pressures = solution.CellPressures();
        Fluxes = solution.Snapshots.Scheme.HasFluxes && !Medium.Grid.IsShared ? solution.Fluxes() : [];
    }

    /// <summary>The name. It is written as text, never as a formula.</summary>
    public string Name { get; }

    internal Medium Medium { get; }

    internal ImmutableArray<double> Pressures { get; }

    /// <summary>Across each axis, along the links, and the sinks; empty if the scheme has none.</summary>
    internal ImmutableArray<ImmutableArray<double>> Fluxes { get; }

    /// <summary>Takes from a solution what the files need.</summary>
    public static SolvedCase Of(string name, Solution solution)
    {
        ThrowIfNull(name);
        ThrowIfNull(solution);
        return new(name, solution);
    }

    /// <summary>Whether both have the same name, rock, pressures and fluxes.</summary>
    public bool Equals(SolvedCase? other) => Name == other?.Name && Medium == other.Medium
        && Pressures.SequenceEqual(other.Pressures)
        && Fluxes.SequenceEqual(other.Fluxes, (own, others) => own.SequenceEqual(others));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Medium);

    /// <inheritdoc/>
    public override string ToString() => $"Case {Name}, on {Medium.Grid}";

    internal static SolvedCase[] Listed(IEnumerable<SolvedCase> cases)
    {
        SolvedCase[] listed = [.. cases];
        CemException.Require(listed is not [] && Array.IndexOf(listed, null) < 0, "cases",
            $"Give at least one case, and no null.");
        var rock = listed[0].Medium;
        CemException.Require(Array.TrueForAll(listed, each => each.Medium == rock), "cases",
            $"The cases were solved on different media. Give each medium's cases their own files.");
        return listed;
    }
}
