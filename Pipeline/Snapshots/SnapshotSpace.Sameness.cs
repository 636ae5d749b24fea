using static CemFunctional.CemException;

namespace CemFunctional;

// Whether two systems pose one problem, however each was written.
public sealed partial record SnapshotSpace
{
    // Loads that differ by no more than this share are those of one source.
    private const double SameLoad = 1e-12;

    /// <exception cref="CemException">The other has different blocks, rock, pressures or source.</exception>
    internal void RequireSameProblem(SnapshotSpace other, string role)
    {
        Coarse.Whole.RequireSameGrid(other.Coarse.Whole);
        var different = !HasRockOf(other) ? "medium"
            : Terms.Difference(other.Terms, inData: true)
            ?? (!HasSamePressures(other) ? "boundary" : !HasSameSource(other) ? "source" : null);
        RequireNoDifference(different, role);
    }

    /// <exception cref="CemException">The other has different rock, conditions or source.</exception>
    internal void RequireSameProblemOnOtherBlocks(SnapshotSpace other, string role)
    {
        // Loads on different blocks are compared by what they give on one continuous function without any symmetry.
        var size = Problem.Grid.Size;
        double Probe(Point at) => 2 + Math.Sin(5 * at.X / size[0] + 11 * Math.Pow(at.Y / size[1], 2) + 7 * at.Z / size[^1]);
        double Moment(SnapshotSpace system) => system.SourceLoad.Dot(system.Interpolate(Probe));
        var different = !HasRockOf(other) ? "medium"
            : Problem.With(source: Source.None) != other.Problem.With(source: Source.None) ? "set of conditions"
            : Math.Abs(Moment(this) - Moment(other)) > SameLoad * Vectors.SumOfSizes(SourceLoad.Values) ? "source"
            : null;
        RequireNoDifference(different, role);
    }

    private static void RequireNoDifference(string? different, string role) => Require(different is null, role,
        $"The {role} belongs to a problem with another {different}. Make both from one problem.");

    private bool HasRockOf(SnapshotSpace other) =>
        Problem.Rock == other.Problem.Rock && Problem.Mobility == other.Problem.Mobility
            && Terms.Layout.HasCellsOf(other.Terms.Layout);

    // A side without an active cell has no ground edges, and its pressure counts all the same.
    private bool HasSamePressures(SnapshotSpace other) =>
        Array.TrueForAll(Terms.GroundedRows, row => Offset.PressureOn(row) == other.Offset.PressureOn(row));

    // By the loads, since one source can be written in many ways.
    private bool HasSameSource(SnapshotSpace other) => LoadValues.AsSpan().SequenceEqual(other.LoadValues)
        || Vectors.SumOfSizes((SourceLoad - other.SourceLoad).Values) <= SameLoad * Vectors.SumOfSizes(SourceLoad.Values);
}
