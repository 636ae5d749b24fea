using System.Text.Json;
using CemFunctional;
using CemFunctional.Numerics;

namespace Benchmark;

/// <summary>One level of the multigrid in one step.</summary>
/// <param name="Nodes">Its nodes on all ranks.</param>
/// <param name="Entries">The entries of its Laplacian, which measure the work of a visit.</param>
/// <param name="Holders">The ranks that hold any.</param>
/// <param name="Visits">How often the cycle comes to it.</param>
/// <param name="Exchanges">How often the busiest rank sends on it.</param>
/// <param name="Messages">The most messages that a rank sends on it.</param>
/// <param name="Bytes">The most bytes.</param>
internal sealed record LevelMessages(
    long Nodes, long Entries, long Holders, int Visits, double Exchanges, double Messages, double Bytes);

/// <summary>What the ranks send in one step of the sweep, counted on its way to MPI.</summary>
internal sealed record StepMessages(long Cells, int Meetings, LevelMessages[] Levels)
{
    public static readonly string[] Columns = ["level", "nodes", "ranks", "visits", "messages", "bytes"];

    /// <summary>Runs on every rank. The first prints the counts as JSON.</summary>
    public static void Print(string image)
    {
        var counter = new Counter(Launcher.Find(Environment.GetEnvironmentVariable)!.Connect().Transport!);
        var ranks = Ranks.On(counter);
        Host.ShareAmong(ranks.Communicator);
        var medium = PermeabilityFile.Load(image, new() { Transform = v => 1 - v, Ranks = ranks }).ThrowIfFail().Medium;
        var fine = new Problem(medium, Boundary.Drop(Axis.X), Source.None).Snapshots(Scheme.TwoPoint);
        using var steps = fine.Unfold(Enrichment.Sweep).GetEnumerator();
        for (var step = 0; step < 3; step++)
        {
            counter.Clear();
            _ = steps.MoveNext() ? steps.Current.EstimatedError : 0;
        }

        var (meetings, sent, all) = (counter.Meetings, counter.ByTag.ToDictionary(), ranks.Communicator);
        var levels = new List<LevelMessages>();
        var visits = 1;
        for (var level = fine.Form.Fine.Multigrid.Finest; level is not null; level = level.Coarser)
        {
            var (exchanges, messages, bytes) = sent.GetValueOrDefault(levels.Count + 1);
            levels.Add(new(all.Sum(level.Count), all.Sum(level.Laplacian.Network.Size + level.Laplacian.Cut.Count),
                all.Sum(Math.Sign(level.Count)), visits, all.Max(exchanges), all.Max(messages), all.Max(bytes)));
            visits *= level.VisitsTwice ? 2 : 1;
        }
        if (ranks.Rank == 0)
            Console.WriteLine(JsonSerializer.Serialize(new StepMessages(medium.Grid.TotalCells, meetings, [.. levels])));
        all.Leave(exitCode: 0);
    }

    public void PrintRows()
    {
        foreach (var (number, level) in Levels.Index())
        {
            Table.Row($"{number + 1}", $"{level.Nodes:N0}", $"{level.Holders}", $"{level.Visits}", $"{level.Messages:N0}",
                $"{level.Bytes:N0}");
        }
        Table.Row("all-gathers", "", "", "", $"{Meetings}", "");
    }

    // A route's tag is its level. What a rank sends to itself is no message.
    private sealed class Counter(ITransport mpi) : ITransport
    {
        public int Rank => mpi.Rank;

        public int Count => mpi.Count;

        public int Meetings { get; private set; }

        public Dictionary<int, (int Exchanges, int Messages, long Bytes)> ByTag { get; } = [];

        public void Clear()
        {
            Meetings = 0;
            ByTag.Clear();
        }

        public void AllGather(ReadOnlySpan<byte> own, Span<byte> all)
        {
            Meetings++;
            mpi.AllGather(own, all);
        }

        public void Exchange(Route route, ReadOnlySpan<byte> sent, Span<byte> received, int itemBytes)
        {
            var leaving = Array.FindAll(route.Sends, message => message.Count > 0 && message.Rank != Rank);
            var (exchanges, messages, bytes) = ByTag.GetValueOrDefault(route.Tag);
            ByTag[route.Tag] = (exchanges + Math.Sign(leaving.Length), messages + leaving.Length,
                bytes + leaving.Sum(message => (long)message.Count * itemBytes));
            mpi.Exchange(route, sent, received, itemBytes);
        }

        public void AllSum(Span<long> values) => mpi.AllSum(values);

        public void Finish() => mpi.Finish();

        public void Abort(int exitCode) => mpi.Abort(exitCode);
    }
}
