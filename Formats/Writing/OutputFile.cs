using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Text;
using CemFunctional.Formats;

namespace CemFunctional;

/// <summary>A file that is not yet on disk. <see cref="OutputFolder.Save"/> puts it there.</summary>
public sealed record OutputFile
{
    internal const string NpyName = "pressure.npy", VtrName = "solution.vtr", HtmlName = "report.html", FluxName = "flux.npz";
    internal const string VtuName = "solution.vtu", GrdeclName = "PRESSURE.grdecl", WellsName = "wells.csv";

    internal OutputFile(string name, IEnumerable<ReadOnlyMemory<byte>> content) => (Name, Content) = (name, content);

    /// <summary>Its name, with no folder.</summary>
    public string Name { get; init => field = value ?? throw new ArgumentNullException(nameof(Name)); }

    /// <summary>Its bytes, which come in pieces so that a large file is never held whole.</summary>
    internal IEnumerable<ReadOnlyMemory<byte>> Content { get; }

    /// <summary><c>pressure.npy</c>: the mean pressure of each cell, indexed [z, y, x], with NaN in inactive cells.</summary>
    public static OutputFile Npy(Solution solution)
    {
        ThrowIfNull(solution);
        return new(NpyName, NpyWriter.Encode(solution.Snapshots.Problem.Medium, solution.CellPressures()));
    }

    /// <summary><c>NAME.npy</c>: any field's mean on each cell, indexed [z, y, x].</summary>
    [OverloadResolutionPriority(-1)]
    public static OutputFile Npy(Field field, string name = "field")
    {
        ThrowIfNull(field);
        ThrowIfNull(name);
        return new($"{name}.npy", NpyWriter.Encode(field.Support.Coarse.Grid, field.CellMeans()));
    }

    /// <summary><c>NAME.vtr</c>, for ParaView: any field's mean on each cell under that name, and the block numbers.</summary>
    [OverloadResolutionPriority(-1)]
    public static OutputFile Vtr(Field field, string name = "field")
    {
        ThrowIfNull(field);
        ThrowIfNull(name);
        return new($"{name}.vtr", VtrWriter.Encode(field.Support.Coarse, field.CellMeans(), name));
    }

    /// <summary>
    /// <c>NAME.mtx</c>: a matrix in Matrix Market's coordinate format, such as <see cref="SnapshotSpace.ToMatrix"/>.
    /// </summary>
    public static OutputFile MatrixMarket(MathNet.Numerics.LinearAlgebra.Matrix<double> matrix, string name = "matrix")
    {
        ThrowIfNull(matrix);
        ThrowIfNull(name);
        return new($"{name}.mtx", MatrixMarketWriter.Encode(matrix.Clone()));
    }

    /// <summary><c>convergence.csv</c>: a row for each step of each run.</summary>
    public static OutputFile Csv(params IEnumerable<Convergence> runs)
    {
        ThrowIfNull(runs);
        return new("convergence.csv", [Encoding.UTF8.GetBytes(ConvergenceTable.Text(Convergence.Listed(runs)))]);
    }

    /// <summary><c>convergence.svg</c>: each run's error against its unknowns and against its steps.</summary>
    /// <remarks>The error is the true one where a run has it, and otherwise the estimate.</remarks>
    public static OutputFile Svg(params IEnumerable<Convergence> runs)
    {
        ThrowIfNull(runs);
        return new("convergence.svg", [Encoding.UTF8.GetBytes(ConvergenceChart.Svg(Convergence.Listed(runs)))]);
    }

    /// <summary><c>flux.npz</c>: <see cref="Solution.Flux"/> as the arrays x, y and in 3D z, each indexed [z, y, x].</summary>
    /// <remarks>A medium of ties adds link_cells, with two cell numbers a row, and link_flux.</remarks>
    /// <exception cref="CemException">The scheme is not <see cref="Scheme.TwoPoint"/>.</exception>
    public static OutputFile Flux(Solution solution)
    {
        ThrowIfNull(solution);
        return new(FluxName, NpzWriter.EncodeFluxes(solution.Snapshots.Problem.Medium, [solution.Fluxes()], byCase: false));
    }

    /// <summary><c>solution.vtr</c>, for ParaView: permeability, pressure, velocity, block numbers and the active mask.</summary>
    public static OutputFile Vtr(Solution solution)
    {
        ThrowIfNull(solution);
        return new(VtrName, VtrWriter.Encode(
            solution.Snapshots.Problem.Medium, solution.Snapshots.Coarse, solution.CellPressures(), solution.Velocities()));
    }

    /// <summary><c>solution.vtu</c>, for ParaView: the active cells with their true corners, if the medium has them.</summary>
    public static OutputFile Vtu(Solution solution)
    {
        ThrowIfNull(solution);
        var fine = solution.Snapshots;
        return new(VtuName, VtuWriter.Encode(fine.Problem.Medium, fine.Coarse, solution.CellPressures()));
    }

    /// <summary><c>PRESSURE.grdecl</c>, for ResInsight: the pressure of every cell, with 0 in inactive ones.</summary>
    public static OutputFile Grdecl(Solution solution)
    {
        ThrowIfNull(solution);
        return new(GrdeclName, GrdeclWriter.Encode(solution.Snapshots.Problem.Medium, solution.CellPressures(), "PRESSURE"));
    }

    /// <summary><c>report.html</c>: one page that works offline, and stays under 5 MB.</summary>
    /// <param name="report">The steps to show.</param>
    /// <param name="title">The heading. It is shown as text, never as markup.</param>
    /// <exception cref="CemException">The report has no step.</exception>
    public static OutputFile Html(Report report, string title)
    {
        ThrowIfNull(report);
        ThrowIfNull(title);
        var (frames, last) = (report.Frames, report.Frames.Frames[^1]);
        var ending = Invariant($"The estimated error is {last.Estimate:0.00e+0} after step {last.Iteration}.");
        return Html(report, new ReportSummary(title, [("Grid", frames.Coarse.ToString())], ending, false, null, []));
    }

    /// <summary>Writes its bytes to a stream, which stays open.</summary>
    public void WriteTo(Stream stream)
    {
        ThrowIfNull(stream);
        foreach (var piece in Content)
            stream.Write(piece.Span);
    }

    /// <summary>Whether both have the same name and bytes.</summary>
    public bool Equals(OutputFile? other) => Name == other?.Name && Digest() == other.Digest();

    /// <inheritdoc/>
    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static OutputFile Html(Report report, ReportSummary summary) =>
        new(HtmlName, ReportWriter.Encode(report.Frames, summary));

    private UInt128 Digest()
    {
        var hash = new XxHash128();
        foreach (var piece in Content)
            hash.Append(piece.Span);
        return hash.GetCurrentHashAsUInt128();
    }
}
