using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Text;
using CemFunctional.Formats;

namespace CemFunctional;

/// <summary>A file that is not yet on disk. <see cref="OutputFolder.Save"/> puts it there.</summary>
public sealed partial record OutputFile
{
    private const string NpyName = "pressure.npy", FluxName = "flux.npz";

    private readonly string name;
    private readonly IEnumerable<ReadOnlyMemory<byte>> content;

    internal OutputFile(string name, IEnumerable<ReadOnlyMemory<byte>> content) => (this.name, this.content) = (name, content);

    /// <summary>Its name, with no folder. That of a parallel VTK file always ends in <c>.pvtr</c>.</summary>
    public string Name
    {
        get => Parallel is null ? name : ParallelVtr.IndexName(name);
        init => name = value ?? throw new ArgumentNullException(nameof(Name));
    }

    /// <summary>Its bytes, which come in pieces so that a large file is never held whole.</summary>
    internal IEnumerable<ReadOnlyMemory<byte>> Content => Parallel is null ? content : [Parallel.Index(Name)];

    /// <summary>A file of the caller's own, to be saved with the others. It keeps a copy of the bytes.</summary>
    public static OutputFile FromBytes(string name, ReadOnlyMemory<byte> content)
    {
        ThrowIfNull(name);
        return new(name, [content.ToArray()]);
    }

    /// <summary><c>NAME.npy</c>: any cell array, such as a component of κ or of the velocity, indexed [z, y, x].</summary>
    /// <exception cref="CemException">There is not one value a cell.</exception>
    public static OutputFile CellArray(Grid grid, IEnumerable<double> values, string name = "values")
    {
        ThrowIfNull(grid);
        ThrowIfNull(values);
        ThrowIfNull(name);
        return CellArrays($"{name}.npy", grid, [grid.CellArray(values)], byCase: false);
    }

    /// <summary><c>pressure.npy</c>: the mean pressure of each cell, indexed [z, y, x], with NaN in inactive cells.</summary>
    public static OutputFile Npy(Solution solution)
    {
        ThrowIfNull(solution);
        return CellArrays(NpyName, solution.Snapshots.Problem.Grid, [solution.CellPressures()], byCase: false);
    }

    /// <summary><c>NAME.npy</c>: any field's mean on each cell, indexed [z, y, x].</summary>
    [OverloadResolutionPriority(-1)]
    public static OutputFile Npy(Field field, string name = "field")
    {
        ThrowIfNull(field);
        ThrowIfNull(name);
        return CellArray(field.Support.Coarse.Grid, field.CellMeans(), name);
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

    /// <summary><c>convergence.svg</c>: each run's error against its unknowns, its steps and any times.</summary>
    /// <remarks>The error is the true one where a run has it, and otherwise the estimate.</remarks>
    public static OutputFile Svg(params IEnumerable<Convergence> runs)
    {
        ThrowIfNull(runs);
        return new("convergence.svg", [Encoding.UTF8.GetBytes(ConvergenceChart.Svg(Convergence.Listed(runs)))]);
    }

    /// <summary><c>flux.npz</c>: <see cref="Solution.Flux"/> as the arrays x, y and in 3D z, each indexed [z, y, x].</summary>
    /// <remarks>A medium of given transmissibilities adds link_cells, with two cell numbers a row, and link_flux. Fixed cells or
    /// a reaction add <see cref="Solution.Sinks">sinks</see>.</remarks>
    /// <exception cref="CemException">The scheme is not <see cref="Scheme.TwoPoint"/>.</exception>
    public static OutputFile Flux(Solution solution)
    {
        ThrowIfNull(solution);
        return new(FluxName, NpzWriter.EncodeFluxes(solution.Snapshots.Problem.Medium, [solution.Fluxes()], byCase: false));
    }

    /// <summary><c>solution.vtr</c>, for ParaView: permeability, pressure, velocity, block numbers and the active mask.</summary>
    /// <remarks>On a shared grid it is <c>solution.pvtr</c>, which joins a piece from each rank.</remarks>
    public static OutputFile Vtr(Solution solution)
    {
        ThrowIfNull(solution);
        return VtrOf(solution, traced: null);
    }

    /// <summary><c>solution.vtu</c>, for ParaView: the active cells with their true corners, if the medium has them.</summary>
    public static OutputFile Vtu(Solution solution)
    {
        ThrowIfNull(solution);
        return VtuOf(solution, traced: null);
    }

    /// <summary><c>PRESSURE.grdecl</c>, for ResInsight: the pressure of every cell, with 0 in inactive ones.</summary>
    public static OutputFile Grdecl(Solution solution)
    {
        ThrowIfNull(solution);
        solution.Snapshots.Problem.Grid.RequireWhole(Unshared.ModelFiles);
        return new("PRESSURE.grdecl",
            GrdeclWriter.Encode(solution.Snapshots.Problem.Rock, solution.CellPressures(), "PRESSURE"));
    }

    /// <summary><c>report.html</c>: one page that works offline, and stays under 5 MB.</summary>
    /// <param name="report">The steps to show.</param>
    /// <param name="title">The heading. It is shown as text, never as markup.</param>
    /// <exception cref="CemException">The report has no step.</exception>
    public static OutputFile Html(Report report, string title)
    {
        ThrowIfNull(report);
        ThrowIfNull(title);
        return Html(report, new ReportSummary(title) { Facts = [("Grid", report.Blocks.ToString())] });
    }

    /// <summary><c>report.html</c>, with the caller's own facts, ending and warnings.</summary>
    /// <exception cref="CemException">The report has no step.</exception>
    [OverloadResolutionPriority(-1)]
    public static OutputFile Html(Report report, ReportSummary summary)
    {
        ThrowIfNull(report);
        ThrowIfNull(summary);
        var ranks = report.Blocks.Grid.Communicator;
        return new("report.html", ranks.Rank == 0 ? ReportWriter.Encode(report.Frames, summary) : []) { Ranks = ranks };
    }

    /// <summary><c>paper.html</c>: runs on 2D media, each beside a table of Pun and Cheung's paper.</summary>
    /// <param name="runs">Each run's steps, with their true errors, and its table. Runs of one example share a medium.</param>
    /// <param name="facts">A few short facts for the header.</param>
    /// <exception cref="CemException">There is no run, or a report has no step or no true errors.</exception>
    public static OutputFile Paper(
        IEnumerable<(Report Ours, PaperTable Published)> runs, IEnumerable<(string Label, string Value)> facts)
    {
        ThrowIfNull(runs);
        ThrowIfNull(facts);
        (Report Ours, PaperTable Published)[] listed = [.. runs];
        CemException.Require(listed is not [] && Array.TrueForAll(listed, run => run is (not null, not null)), "runs",
            $"Give at least one run, and no null.");
        return new("paper.html", PaperWriter.Encode(listed.Select(run => (run.Ours.Frames, run.Published)), facts));
    }

    /// <summary>Writes its bytes to a stream, which stays open.</summary>
    /// <exception cref="CemException">Each of several ranks has a part of them.</exception>
    public void WriteTo(Stream stream)
    {
        ThrowIfNull(stream);
        CemException.Require(Sections is null, "stream", $"Each rank has a part of {Name}. Save it with OutputFolder.Save.");
        foreach (var piece in Content)
            stream.Write(piece.Span);
    }

    /// <summary>Whether both have the same name and bytes.</summary>
    public bool Equals(OutputFile? other) => Name == other?.Name && Digest() == other.Digest();

    /// <inheritdoc/>
    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString() => Name;

    private UInt128 Digest()
    {
        var hash = new XxHash128();
        foreach (var piece in Content)
            hash.Append(piece.Span);
        return hash.GetCurrentHashAsUInt128();
    }

    private static OutputFile VtrOf(Solution solution, FlowDiagnostics? traced)
    {
        var fine = solution.Snapshots;
        var (medium, grid) = (fine.Problem.Rock, fine.Problem.Grid);
        var piece = VtrWriter.Piece(
            medium.Local, fine.Coarse, solution.InCells.Mean, [.. grid.Axes.Select(solution.VelocityInCells)], traced);
        var file = new OutputFile("solution.vtr", piece.Encode());
        return grid.IsShared ? file with { Ranks = grid.Communicator, Parallel = new(grid, piece) } : file;
    }

    private static OutputFile VtuOf(Solution solution, FlowDiagnostics? traced)
    {
        var fine = solution.Snapshots;
        fine.Problem.Grid.RequireWhole(Unshared.ModelFiles);
        return new("solution.vtu", VtuWriter.Encode(fine.Problem.Rock, fine.Coarse, solution.CellPressures(), traced));
    }
}
