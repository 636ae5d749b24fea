using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace CemFunctional;

/// <summary>
/// A hash of each part of a fine system that its matrix depends on. Saved spaces hold these, so they must never change.
/// </summary>
internal static class Fingerprint
{
    public const int Count = 5;

    // Another processor may round the last digits otherwise, so a number counts by its first 24 bits. The odd shift keeps round
    // numbers away from where those bits change.
    private const int DroppedBits = 28;
    private const long Shift = 0x5A5A5A5;

    private static readonly string[] Parts =
    [
        "another grid", "another scheme or penalty", "other blocks", "other rock",
        "other kinds of sides, fixed cells, wells or reaction",
    ];

    public static ulong[] Of(SnapshotSpace snapshots)
    {
        var (problem, grid, rock) = (snapshots.Problem, snapshots.Problem.Grid, snapshots.Problem.Rock);
        IEnumerable<double> Along(int axis) => rock.Permeability((Axis)axis).Concat(rock.GivenMultipliers(axis))
            .Concat(rock.Transmissibilities?.ToNext[axis] ?? []);
        double[] OfLink(Link link) => [grid.Number(link.From), grid.Number(link.To), link.Transmissibility];
        IEnumerable<double> OfWell(CompletedWell well) =>
            well.Completions.SelectMany(each => new[] { grid.Number(each.Cell), each.Index }).Append(well.Rate is null ? 0 : 1);
        var ofRock = Enumerable.Range(0, grid.Dimension).SelectMany(Along).Concat(rock.Links.SelectMany(OfLink));
        var kinds = Sides.Of(grid).Select(snapshots.Terms.IsDirichlet).Append(problem.Boundary.IsPeriodic);
        return
        [
            Hash(grid.Axes.SelectMany(axis => grid.Widths(axis).Append(0))),
            Hash([snapshots.Scheme.Penalty]),
            Hash(snapshots.Coarse.Counts.Select(count => (double)count)),
            Hash(ofRock.Append(problem.Mobility)),
            Hash(kinds.Select(Convert.ToDouble).Concat(snapshots.Terms.Ground()).Concat(problem.Wells.SelectMany(OfWell))),
        ];
    }

    /// <exception cref="CemException">Some part differs.</exception>
    public static void Require(ulong[] saved, SnapshotSpace snapshots)
    {
        var same = Of(snapshots).AsSpan().CommonPrefixLength(saved);
        CemException.Require(same == Count, "space",
            $"The space was saved for {Parts.ElementAtOrDefault(same)}. Give what it was saved for, or build a new space.");
    }

    private static ulong Hash(IEnumerable<double> values)
    {
        var hash = new XxHash64();
        static long Rounded(double value) => (BitConverter.DoubleToInt64Bits(value + 0.0) + Shift) >> DroppedBits;
        foreach (var piece in values.Select(Rounded).Chunk(4096))
            hash.Append(MemoryMarshal.AsBytes(piece.AsSpan()));
        return hash.GetCurrentHashAsUInt64();
    }
}
