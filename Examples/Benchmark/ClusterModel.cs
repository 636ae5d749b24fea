using CemFunctional.Numerics;

namespace Benchmark;

/// <summary>A model, and no measurement: one step on 2048³ cells of the counted rock, with one thread a rank.</summary>
/// <remarks>A step takes as long as its busiest rank, whose work and messages are taken not to overlap.</remarks>
/// <param name="counted">The levels and the messages that were counted.</param>
/// <param name="stepSeconds">The time of that step on one core.</param>
internal sealed class ClusterModel(StepMessages counted, double stepSeconds)
{
    private const double Cells = 2048.0 * 2048 * 2048;

    // For each message, and for each rank's share of its machine's link.
    private const double Latency = 2e-6, BytesPerSecond = 1e9;

    // A rank's note at a meeting, and the nodes on the last level.
    private const int NoteBytes = 32, LastNodes = 100;

    // The counted levels that all ranks hold. Deeper levels are taken to be like the last of them.
    private readonly LevelMessages[] spread = Array.FindAll(counted.Levels, level => level.Holders == counted.Levels[0].Holders);

    private double SecondsPerEntry => stepSeconds / counted.Levels.Sum(level => (double)level.Entries * level.Visits);

    public void Print()
    {
        Console.WriteLine($"\nA model of 2048³, from a step of {stepSeconds:F2} s on one core:\n");
        Table.Row("ranks", "levels", "work", "of it on gathered levels", "messages", "a step", "efficiency");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var ranks in (int[])[64, 128, 256, 512, 1024])
        {
            var levels = Levels(ranks).ToArray();
            var meetings = counted.Meetings * (Math.Log2(ranks) * Latency + ranks * NoteBytes / BytesPerSecond);
            var (work, messages) = (levels.Sum(level => level.Work), levels.Sum(level => level.Messages) + meetings);
            var gathered = levels.Where(level => level.Holders < ranks).Sum(level => level.Work);
            var ideal = levels.Sum(level => level.Work * level.Holders) / ranks;
            Table.Row($"{ranks:N0}", $"{levels.Length}", $"{work:F2} s", $"{gathered:F2} s", $"{messages:F2} s",
                $"{work + messages:F2} s", $"{ideal / (work + messages):0%}");
        }
    }

    private IEnumerable<(int Holders, double Work, double Messages)> Levels(int ranks)
    {
        var (nodes, finerNodes, groupSize) = (spread[0].Nodes * Cells / counted.Cells, double.PositiveInfinity, 1);
        for (var (depth, visits) = (0, 1.0); finerNodes > LastNodes; depth++, visits *= 2)
        {
            var like = spread[Math.Min(depth, spread.Length - 1)];
            var size = depth == 0 ? 1 : Agglomeration.GroupSize(ranks, (long)nodes, groupSize, (long)finerNodes);
            var holders = Math.Max(1, ranks / size);
            var own = nodes / holders;

            // A halo grows as the surface of a rank's box. A gathered load goes there and back once for two visits.
            var surface = Math.Pow(own * like.Holders / like.Nodes, 2.0 / 3);
            var neighbours = Math.Min(holders - 1, like.Messages / like.Exchanges);
            var exchange = holders == 1 ? 0 : neighbours * Latency + surface * like.Bytes / like.Exchanges / BytesPerSecond;
            var gathering = size == groupSize ? 0 : size / groupSize * Latency + own * sizeof(double) / BytesPerSecond;
            var work = own * like.Entries / like.Nodes * SecondsPerEntry;
            yield return (holders, visits * work, visits * (like.Exchanges / like.Visits * exchange + gathering));

            var finer = Math.Min(depth, spread.Length - 2);
            (finerNodes, groupSize) = (nodes, size);
            nodes *= (double)spread[finer + 1].Nodes / spread[finer].Nodes;
        }
    }
}
