namespace CemFunctional.Reading;

/// <summary>A well while its file is read.</summary>
internal sealed class WellDraft(string name)
{
    public string Name => name;

    /// <summary>The column that its cells are in unless they say otherwise.</summary>
    public GridIndex Head { get; set; }

    /// <summary>Its cells in the order in which they were first named, open or not.</summary>
    public OrderedDictionary<GridIndex, (double Index, bool IsOpen)> Cells { get; } = [];

    public bool IsOpen { get; set; }

    public double? Rate { get; private set; }

    public double? Pressure { get; private set; }

    /// <summary>The words of a control that is neither a liquid rate nor a pressure.</summary>
    public string? Unusable { get; private set; }

    public Completion[] Completions =>
        [.. Cells.Where(each => each.Value is { IsOpen: true, Index: > 0 })
            .Select(each => new Completion(each.Key, each.Value.Index))];

    public bool Flows => IsOpen && Completions is not [];

    public void Control(double? rate = null, double? pressure = null, string? unusable = null) =>
        (Rate, Pressure, Unusable) = (rate, pressure, unusable);

    public CompletedWell ToWell() => Rate is { } rate
        ? CompletedWell.AtRate(name, Completions, rate)
        : CompletedWell.AtPressure(name, Completions, Pressure!.Value);
}
