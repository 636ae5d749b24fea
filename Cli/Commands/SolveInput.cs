using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>What <c>cem solve</c> was given, once it is known to be sound.</summary>
internal sealed record SolveInput(Rock Rock, Drive Drive, MethodChoice Choice)
{
    /// <summary>The chosen method, which has to get right all that the run is going to report.</summary>
    public Method Method { get; } = Choice.Method with
    {
        Stopping = Choice.Method.Stopping with
        {
            // wells.csv has every case's pressure at the wells of all the others.
            Gauges = !Choice.Arguments.Has(Flags.Out) ? [] : [.. Drive.Patterns.SelectMany(pattern => pattern.Wells)
                .Select(well => well with { Rate = 1 }).Distinct().Select(Rock.SourceOf)],
            Traces = Drive.Completed.PoreVolumes is not null,
        },
    };

    /// <summary>Whether the files include the fluxes. Balancing them takes the whole grid on one machine.</summary>
    public bool WritesFluxes => (Method.Scheme.HasFluxes || Method.Stopping.Traces) && Rock.Medium.Grid.Ranks.Count == 1;

    /// <summary>The first stage, with the line that announces it.</summary>
    public SnapshotSpace Snapshots(Job job)
    {
        if (job.WantsFiles && Method.Scheme.HasFluxes && !WritesFluxes)
            job.Terminal.Note("Several ranks write no flux.npz. For that file, run cem as one process.");
        var snapshots = Choice.Snapshots(Drive.On(Rock), job.Terminal);
        job.Say($"{Rock.Name}: {snapshots.Problem.Grid}, {Words.By(snapshots.Coarse.Counts)} blocks, "
            + Words.Count(snapshots.TotalDofs, "fine unknown"));
        return snapshots;
    }

    /// <summary>The keys that come before the results.</summary>
    public void Write(Utf8JsonWriter json, SnapshotSpace snapshots, double spectralGap)
    {
        var coarse = snapshots.Coarse;
        var ofDrive =
            Flags.OfDrive.Select(flag => flag == Flags.Pressure ? SideFlags.PressureFlag(Choice.Arguments, Rock) : flag);
        Flag[] flags = [.. Flags.OfRock, .. ofDrive, .. Flags.OfWells.Where(Choice.Arguments.Has), Flags.Reaction,
            .. Flags.OfMethod, Flags.Space, Flags.Reference];
        json.Settings(flags, Choice, coarse.Counts);
        json.Numbers("cells", snapshots.Problem.Grid.Cells);
        json.Numbers("blocks", coarse.Counts);
        json.Number("fine_dofs", snapshots.TotalDofs);
        json.Number("spectral_gap", spectralGap);
        json.WriteString("method", Method.Name);
        json.WriteString("scheme", Method.Scheme.ToString());
    }
}
