namespace CemFunctional.Reading;

/// <summary>Looks for what a field model's files hold and its transmissibilities do not show.</summary>
internal sealed class ModelChecks(Request request, ResultPair pair, bool[] isActive, Connections connections)
{
    // Neighbours that are offset by more than this share of their thickness stand on two sides of a fault.
    private const double LeastThrow = 0.1;

    private const double CubicFeetInBarrel = 5.614583, CubicFeetInCubicMetre = 35.31467;

    // Volumes are compared in about this many cells. A ratio counts as that of two units if it is within this share.
    private const int VolumeSamples = 500;
    private const double VolumeSlack = 0.05;

    private readonly GridIndex shape = pair.Shape;

    public void Run(double[] permeability)
    {
        CheckLocalGrids(permeability);
        WarnOfThrowWithoutLinks();
        WarnOfOtherUnits();
        if (pair.Init["AQUIFERA"]?.AsSpan().ContainsAnyExcept(0) == true)
            request.Warn($"its analytic aquifers are not applied, so the model is closed there too.");
    }

    // OPM Flow writes only the transmissibilities of the cells that it solves on, which leaves a local grid's hosts with none.
    private void CheckLocalGrids(double[] permeability)
    {
        string[] locals = [.. pair.Egrid.LocalGrids.Union(pair.Init.LocalGrids).Take(10).Select(Faults.Quote)];
        if (locals is [])
            return;
        var linked = connections.Links.Concat(connections.PinchOuts).Where(link => link.Transmissibility > 0)
            .SelectMany(link => new[] { shape.Number(link.From), shape.Number(link.To) }).ToHashSet();
        bool IsJoined(int cell, int axis) =>
            connections.ToNext[axis][cell] > 0 || connections.ToNext[axis].ElementAtOrDefault(cell - shape.Stride(axis)) > 0;
        bool IsHole(int cell) => !linked.Contains(cell) && !Enumerable.Range(0, 3).Any(axis => IsJoined(cell, axis));
        var hosts = pair.Egrid.HostCells.Select(number => number - 1).ToHashSet();
        var isRockKnown = permeability.AsSpan().ContainsAnyExcept(0);
        bool MayHost(int cell) => (hosts.Count == 0 || hosts.Contains(cell)) && (permeability[cell] > 0 || !isRockKnown);
        var names = string.Join(", ", locals);
        if (Array.FindAll(pair.Active, cell => MayHost(cell) && IsHole(cell)) is [var first, ..] holes)
        {
            var cause = Invariant($"{holes.Length} cells that hold them have no transmissibilities, and would be holes");
            var cure = $"The first is {pair.Named(first)}. Run the simulator on a version without local grids.";
            throw request.Fault($"its local grids {names} cannot be applied, and {cause}. {cure}");
        }
        request.Warn($"its local grids {names} are not applied. The cells that hold them stand in.");
    }

    private void WarnOfThrowWithoutLinks()
    {
        if (connections.Links is not [] || shape.Z == 1)
            return;
        var offset = Array.FindAll(pair.Active, cell => IsOffset(shape.Place(cell), 0) || IsOffset(shape.Place(cell), 1));
        if (offset is [var first, ..])
        {
            var cause = Invariant($"it has no links, though {offset.Length} cells are offset from a neighbour as at a fault");
            var cure = "If fluid should cross to other layers there, check that the simulator wrote its links (no NONNC).";
            request.Warn($"{cause} with throw. The first is {pair.Named(first)}. {cure}");
        }
    }

    private bool IsOffset(GridIndex cell, int axis)
    {
        var next = cell.Moved(axis, 1);
        if (!shape.Holds(next) || !isActive[shape.Number(next)])
            return false;
        double offset = 0, thickness = 0;
        foreach (var corner in Box.Of(new GridIndex(2, 2, 2).With(axis, 1)))
        {
            var depth = pair.Pillars.Depth(cell, corner.With(axis, 1));
            offset += Math.Abs(depth - pair.Pillars.Depth(next, corner)) / 4;
            thickness += (corner.Z == 1 ? depth : -depth) / 2;
        }
        return offset > LeastThrow * Math.Abs(thickness) && thickness != 0;
    }

    // Edits and multipliers change some cells' pore volumes, but not most, and not by the ratio of two units.
    private void WarnOfOtherUnits()
    {
        if (pair.Field("PORV") is not { } pores || pair.Field("PORO") is not { } porosity)
            return;
        var share = pair.Field("NTG");
        double Bulk(int cell) =>
            Enumerable.Range(0, 3).Aggregate(1.0, (volume, axis) => volume * pair.Pillars.Width(shape.Place(cell), axis));
        double[] ratios =
        [
            .. pair.Sampled(VolumeSamples).Select(cell => pores[cell] / (Bulk(cell) * porosity[cell] * (share?[cell] ?? 1)))
                .Where(double.IsNormal).Order(),
        ];
        if (ratios is [])
            return;
        var ratio = ratios[ratios.Length / 2] * pair.Units.ReservoirVolume;
        double[] ofUnits = [CubicFeetInBarrel, CubicFeetInCubicMetre, CubicFeetInCubicMetre / CubicFeetInBarrel];
        if (Array.Exists(ofUnits, factor => Math.Abs(Math.Max(ratio, 1 / ratio) / factor - 1) < VolumeSlack))
        {
            var cause = Invariant($"its pore volumes are {ratio:G3} times what its header's {pair.Units} units would give");
            request.Warn($"{cause}. If the header is wrong, all pressures are off by one factor. {ReservoirModel.Cure}");
        }
    }
}
