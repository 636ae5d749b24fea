namespace CemFunctional;

/// <summary>The time from a start to each step, by the caller's clock.</summary>
internal sealed class Laps(TimeProvider clock)
{
    private long resumed = clock.GetTimestamp();

    public List<TimeSpan> Times { get; } = [];

    /// <summary>Notes the time, and then does something whose own time does not count.</summary>
    public void Lap(Action aside)
    {
        Times.Add(Times.LastOrDefault() + clock.GetElapsedTime(resumed));
        aside();
        resumed = clock.GetTimestamp();
    }
}
