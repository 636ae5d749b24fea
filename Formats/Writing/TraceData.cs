using System.Text.Json.Nodes;

namespace CemFunctional.Formats;

/// <summary>A report's data for the maps of a tracing.</summary>
internal static class TraceData
{
    // Times beyond so many decades are those of stagnant corners.
    private const int Decades = 12;

    // More names than this would hide the map.
    private const int MostWells = 200, LongestName = 40;

    internal static string[] Maps => ["fromInjectors", "toProducers", "injector", "producer"];

    /// <summary>Each picture is packed by a function that keeps count of the page's room.</summary>
    internal static JsonObject Of(FlowDiagnostics traced, Func<Picture, PackedPicture> pack)
    {
        var problem = traced.Solution.Snapshots.Problem;
        var grid = problem.Grid;
        JsonNode Times(ImmutableArray<double> times) =>
            pack(Picture.Logarithmic(grid.Shape, cell => times[cell], Decades).Within(PageData.MaxSamples)).ToJson();
        JsonNode Numbers(ImmutableArray<int> ports) =>
            pack(Picture.Counts(grid.Shape, [.. ports.Select(port => port + 1)]).Within(PageData.MaxSamples)).ToJson();
        JsonNode Short(string name) => name.Length > LongestName ? $"{name[..LongestName]}…" : name;
        JsonNode Mark(CompletedWell well)
        {
            var centre = grid.Centre(well.Completions[0].Cell);
            return new JsonObject
            {
                ["name"] = Short(well.Name),
                ["at"] = PageData.List(grid.Axes, axis => centre[(int)axis] / grid.Size[(int)axis])
            };
        }

        return new()
        {
            ["injector"] = Numbers(traced.InjectorOfCell),
            ["producer"] = Numbers(traced.ProducerOfCell),
            ["fromInjectors"] = Times(traced.TimeFromInjectors),
            ["toProducers"] = Times(traced.TimeToProducers),
            ["injectors"] = PageData.List(traced.Injectors.Take(MostWells), Short),
            ["producers"] = PageData.List(traced.Producers.Take(MostWells), Short),
            ["wells"] = PageData.List(problem.Wells.Take(MostWells), Mark),
        };
    }
}
