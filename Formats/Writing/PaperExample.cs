namespace CemFunctional.Formats;

/// <summary>One of the paper's examples, rerun on a 2D medium of ours with several values of θ.</summary>
internal sealed record PaperExample(string Title, Medium Medium, CoarseGrid Coarse, ImmutableArray<PaperRun> Runs);

/// <summary>A run beside the paper's. <c>Enriched</c> names a coarse node once for each online function that it gained.</summary>
internal sealed record PaperRun(double Theta, PaperTable Ours, PaperTable Published, ImmutableArray<int> Enriched);

/// <summary>A row for each step from 0, and the largest ratio of successive squared energy errors.</summary>
internal sealed record PaperTable(ImmutableArray<PaperRow> Rows, double Rate);

/// <summary>The unknowns of a step and its relative errors, as fractions.</summary>
internal sealed record PaperRow(int Dofs, double L2Error, double EnergyError);
