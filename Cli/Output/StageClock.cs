using System.Diagnostics;

namespace CemFunctional.Cli;

/// <summary>Adds up the time of each stage, and shows the running one on an interactive terminal.</summary>
internal sealed class StageClock : IDisposable
{
    private readonly Terminal terminal;
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly List<Lap> laps = [];
    private readonly Timer? ticker;
    private Lap? running;
    private double since;
    private int done, total;

    public StageClock(Terminal terminal)
    {
        this.terminal = terminal;
        Enter("reading");
        ticker = terminal.IsInteractive ? new(_ => Show(), null, dueTime: 500, period: 200) : null;
    }

    public double Elapsed => watch.Elapsed.TotalSeconds;

    /// <summary>Called by the workers after every item, so it takes no lock but at a stage's start.</summary>
    public void Hear(StageProgress progress)
    {
        if (progress.Done == 0)
            Enter(progress.Stage, progress.Total);
        else
            done = progress.Done;
    }

    public void Enter(string stage, int items = 0)
    {
        lock (gate)
        {
            var now = Elapsed;
            running?.Seconds += now - since;
            if ((running = laps.Find(lap => lap.Stage == stage)) is null)
                laps.Add(running = new(stage));
            (since, done, total) = (now, 0, items);
        }
    }

    /// <summary>The total so far, and then each stage's share of it.</summary>
    public Lap[] Laps()
    {
        // A sweep makes its one function in the indicators' pass, and still has this key.
        if (laps.Exists(lap => lap.Stage == "indicators"))
            Enter("enrichment");
        Enter("output");
        return [new("total") { Seconds = since }, .. laps];
    }

    public void Dispose()
    {
        ticker?.Dispose();
        lock (gate)
            running = null;
        terminal.Status("");
    }

    private void Show()
    {
        lock (gate)
        {
            var share = total > 1 ? Invariant($" {100L * done / total}%") : "";
            if (running is not null)
                terminal.Status(Invariant($"  {Elapsed:0} s: {running.Stage}{share}"));
        }
    }

    internal sealed record Lap(string Stage)
    {
        public double Seconds { get; set; }
    }
}
