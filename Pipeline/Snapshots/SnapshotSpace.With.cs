using static CemFunctional.CemException;

namespace CemFunctional;

// The same blocks for a problem that differs in one part.
public sealed partial record SnapshotSpace
{
    /// <summary>The same rock and sides with another source. The form is shared, not built again.</summary>
    /// <exception cref="CemException">
    /// The source does not fit the medium, is not finite, or leaves a sealed region unbalanced.
    /// </exception>
    public SnapshotSpace WithSource(Source source)
    {
        ThrowIfNull(source);
        Problem.RequireNoWells("sources");
        var problem = Problem.With(source: source);
        return Form.Fine.Ranks.Together<SnapshotSpace>(
            () => new(problem, Form, CemFunctional.SourceLoad.Of(Form.Fine, source), source, Datum));
    }

    /// <summary>The same rock and sides with any load in the source's place. Its problem's own source is none.</summary>
    /// <remarks>
    /// The sides keep their own load, so start from <see cref="SourceLoad"/>. <see cref="Load"/> would count them twice.
    /// </remarks>
    /// <exception cref="CemException">The load is not finite, belongs to other blocks, or leaves a sealed region
    /// unbalanced.</exception>
    public SnapshotSpace WithLoad(Field load)
    {
        ThrowIfNull(load);
        Problem.RequireNoWells("loads");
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
        return Form.Fine.Ranks.Together<SnapshotSpace>(() =>
        {
            Require(Form.Fine.Conditions.Difference(new(problem)) is null, "pressure",
                $"The form was built for the sides {Problem.Boundary}, not {boundary}. {Cure}");
            return new(problem, Form, SourceValues, Problem.Source, sampled: null);
        });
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

    /// <summary>The same conditions and load on other rock. Blocks that the change does not touch are shared.</summary>
    /// <exception cref="CemException">The medium has another grid, other inactive cells or other sealed faces.</exception>
    public SnapshotSpace WithMedium(Medium medium) => WithMedium(medium, Form);

    /// <summary>The same, sharing blocks with a form that has the same conditions.</summary>
    internal SnapshotSpace WithMedium(Medium medium, Form earlier)
    {
        ThrowIfNull(medium);
        Problem.RequireNoWells("rock");
        Problem.Grid.RequireWhole("medium", "Other rock in the same space");
        Require(medium.HasOpeningsOf(Problem.Medium), "medium",
            $"The medium has another grid, or other cells or faces that let nothing through. Start from a new problem.");
        return On(medium, earlier);
    }

    /// <summary>The same for a medium that is known to fit.</summary>
    internal SnapshotSpace On(Medium medium, Form earlier)
    {
        var problem = Problem.With(medium);
        return new(problem, new(problem, earlier), SourceValues, Problem.Source, sampled: null);
    }

    /// <summary>The same conditions and load, on the rock and the form of a system that this one came from.</summary>
    internal SnapshotSpace OnRockOf(SnapshotSpace other) =>
        new(Problem.With(other.Problem.Medium), other.Form, SourceValues, Problem.Source, sampled: null);
}
