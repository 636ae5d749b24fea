using CemFunctional.Formats;

namespace CemFunctional;

/// <summary>A file that is not yet on disk. <see cref="OutputFolder.Save"/> puts it there.</summary>
public sealed record OutputFile
{
    internal const string NpyName = "pressure.npy", VtrName = "solution.vtr", HtmlName = "report.html", FluxName = "flux.npz";

    internal OutputFile(string name, IEnumerable<ReadOnlyMemory<byte>> content) => (Name, Content) = (name, content);

    /// <summary>Its name, with no folder.</summary>
    public string Name { get; init; }

    /// <summary>Its bytes, which come in pieces so that a large file is never held whole.</summary>
    internal IEnumerable<ReadOnlyMemory<byte>> Content { get; }

    /// <summary><c>pressure.npy</c>: the mean pressure of each cell, indexed [z, y, x], with NaN in inactive cells.</summary>
    public static OutputFile Npy(Solution solution) =>
        new(NpyName, NpyWriter.Encode(solution.Snapshots.Problem.Medium, solution.CellPressures()));

    /// <summary><c>flux.npz</c>: <see cref="Solution.Flux"/> as the arrays x, y and in 3D z, each indexed [z, y, x].</summary>
    /// <exception cref="CemException">The scheme is not <see cref="Scheme.TwoPoint"/>.</exception>
    public static OutputFile Flux(Solution solution) =>
        new(FluxName, NpzWriter.EncodeFluxes(solution.Snapshots.Problem.Grid, [solution.Fluxes()], byCase: false));

    /// <summary><c>solution.vtr</c>, for ParaView: permeability, pressure, velocity, block numbers and the active mask.</summary>
    public static OutputFile Vtr(Solution solution) => new(VtrName, VtrWriter.Encode(
        solution.Snapshots.Problem.Medium, solution.Snapshots.Coarse, solution.CellPressures(), solution.Velocities()));

    /// <summary><c>report.html</c>: one page that works offline, and stays under 5 MB.</summary>
    /// <param name="report">The steps to show.</param>
    /// <param name="title">The heading. It is shown as text, never as markup.</param>
    /// <exception cref="CemException">The report has no step.</exception>
    public static OutputFile Html(Report report, string title)
    {
        var (frames, last) = (report.Frames, report.Frames.Frames[^1]);
        var ending = Invariant($"The estimated error is {last.Estimate:0.00e+0} after step {last.Iteration}.");
        return Html(report, new ReportSummary(title, [("Grid", frames.Coarse.ToString())], ending, false, null, []));
    }

    /// <summary>Writes its bytes to a stream, which stays open.</summary>
    public void WriteTo(Stream stream)
    {
        foreach (var piece in Content)
            stream.Write(piece.Span);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static OutputFile Html(Report report, ReportSummary summary) =>
        new(HtmlName, ReportWriter.Encode(report.Frames, summary));
}
