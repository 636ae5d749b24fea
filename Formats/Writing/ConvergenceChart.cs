using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace CemFunctional.Formats;

/// <summary>Runs' errors on one logarithmic axis: against the unknowns, the steps and any times, side by side.</summary>
internal static class ConvergenceChart
{
    private const int Width = 960, Height = 440, LegendRow = 16;
    private const double Gap = 0.06;

    // Okabe and Ito's colours, which colour-blind readers can tell apart. Markers and dashes go round at other periods.
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];

    private static readonly (string Title, double LeastStep, Func<ConvergenceRow, double?> Position)[] Panels =
    [
        ("unknowns", 1, row => row.Step.Dofs),
        ("steps", 1, row => row.Step.Iteration),
        ("seconds", 0, row => row.Time?.TotalSeconds),
    ];

    internal static string Svg(Convergence[] runs)
    {
        var model = new PlotModel { Background = OxyColors.White, Culture = CultureInfo.InvariantCulture };
        model.PlotAreaBorderThickness = new(0);
        model.DefaultFont = "Arial";
        model.Axes.Add(ErrorAxis());
        var panels = Convergence.AnyIsTimed(runs) ? Panels : Panels[..2];
        var pitch = (1 + Gap) / panels.Length;
        foreach (var (n, (title, leastStep, _)) in panels.Index())
            model.Axes.Add(BottomAxis(title, leastStep, start: n * pitch, end: (n + 1) * pitch - Gap));

        // Below, since the library can only guess how wide a name is.
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomLeft,
            LegendLineSpacing = 6,
        });
        foreach (var (number, run) in runs.Index())
        {
            foreach (var (n, (title, _, position)) in panels.Index())
            {
                model.Series.Add(Line(run, number, title, position));
                model.Series[^1].Title = n == 0 ? Label(run) : null;
            }
        }
        return SvgExporter.ExportToString(model, Width, Height + LegendRow * runs.Length, isDocument: true);
    }

    private static LogarithmicAxis ErrorAxis() => new()
    {
        Position = AxisPosition.Left,
        Title = "relative energy error",
        AxisTitleDistance = 16,
        StringFormat = "0e+0",
        MajorGridlineStyle = LineStyle.Solid,
        MinimumPadding = 0.04,
        MaximumPadding = 0.04,
    };

    private static LinearAxis BottomAxis(string title, double leastStep, double start, double end) => new()
    {
        Position = AxisPosition.Bottom,
        AxisTitleDistance = 10,
        Key = title,
        Title = title,
        StartPosition = start,
        EndPosition = end,
        AxislineStyle = LineStyle.Solid,
        MinimumMajorStep = leastStep,
        MinorTickSize = 0,
        MinimumPadding = 0.03,
        MaximumPadding = 0.03,
    };

    private static LineSeries Line(Convergence run, int number, string axis, Func<ConvergenceRow, double?> position)
    {
        MarkerType[] markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];
        var colour = OxyColor.Parse(Colours[number % Colours.Length]);
        var line = new LineSeries { XAxisKey = axis, Color = colour, MarkerFill = colour };
        line.LineStyle = (number / Colours.Length % 3) switch { 0 => LineStyle.Solid, 1 => LineStyle.Dash, _ => LineStyle.Dot };
        line.MarkerType = markers[number % markers.Length];

        // A logarithmic axis has no place for an error of zero or infinity.
        var points = run.Rows.Where(row => position(row) is not null)
            .Select(row => new DataPoint(position(row)!.Value, row.EnergyError ?? row.Step.EstimatedError));
        line.Points.AddRange(points.Where(point => double.IsNormal(point.Y)));
        return line;
    }

    // OxyPlot reads ^{ and _{ as markup, unless a character of no width parts them.
    private static string Label(Convergence run)
    {
        var name = Labels.Printable(run.Name)
            .Replace("^{", "^\u200B{", StringComparison.Ordinal)
            .Replace("_{", "_\u200B{", StringComparison.Ordinal);
        return run.Rows is [{ EnergyError: null }, ..] ? $"{name} (estimate)" : name;
    }
}
