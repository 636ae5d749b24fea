using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary><c>upscale --to</c>: a coarse model, and its own effective permeability beside the fine rock's.</summary>
internal sealed record Coarsening(CoarseModel Model, Coarsening.Comparison[] Comparisons, Ending Ending)
{
    public static readonly string[] FileNames = ["coarse.grdecl", "coarse.npz"];

    public static Coarsening Of(Upscaler upscaler, int[] cells, List<Upscaled> rows)
    {
        var (job, rock, choice, _) = upscaler;
        var method = choice.Method;

        // Unless the flags choose one, a large coarse cell takes the method that suits large grids.
        var local = MethodChoice.IsSteered(job.Arguments)
            ? method
            : Method.Sweep(rock.Medium) with
            {
                Scheme = method.Scheme,
                Resources = method.Resources,
                Stopping = SweepStopping(method)
            };
        var model = rock.Medium.Coarsen(cells, local, bounds: Bracket.Lacking(job, rock) is null);
        model = rock.File.Porosity.IsEmpty ? model : model.WithPorosity(rock.OnSplitCells(rock.File.Porosity));

        var reasons = new List<StopReason> { model.Reason };
        double Effective(Method solver, Axis axis)
        {
            if (!model.Medium.Crosses(axis))
                return 0;
            var outcome = solver.Run(new Problem(model.Medium, Boundary.Drop(axis), Source.None));
            reasons.Add(outcome.Reason);
            return outcome.Solution.EffectivePermeability!.Value;
        }

        // A simulator has one pressure in each coarse cell, whichever scheme has made their permeabilities.
        var simulator = Method.Sweep(model.Medium) with { Scheme = Scheme.TwoPoint, Resources = method.Resources };
        Comparison Compared(Upscaled row)
        {
            if (row.WhyZero is null && model.Medium.WhyBlocked(row.Axis) is { } cause)
                job.Terminal.Note($"The coarse model gives 0 along {row.Axis.Name()}, since in it {cause}. Try another --to.");
            var own = Effective(local with { Blocks = null }, row.Axis);
            return new(row.Axis, row.Effective, own, method.Scheme == Scheme.TwoPoint ? own : Effective(simulator, row.Axis));
        }

        Comparison[] comparisons = [.. rows.Select(Compared)];
        var reason = reasons.Max();
        var ending = reason == StopReason.Converged || !choice.HasTolerance
            ? new Ending("converged", "", Exit.Done)
            : new(reason == StopReason.Stalled ? "stalled" : "iteration-limit",
                "A solve fell short of the tolerance. Give a larger --tolerance, or more --iterations.", Exit.FellShort);
        return new(model, comparisons, ending);
    }

    public IEnumerable<(string Label, string Value)> Quantities()
    {
        var active = ActiveCells().Count();
        var cutOff = active - Model.Medium.ActiveCells;
        yield return ("Coarse model",
            Invariant($"{Words.By(Model.Medium.Grid.Cells)} cells, {active:N0} of them with active rock")
            + (cutOff > 0 ? Invariant($", and {cutOff:N0} of those with no path across") : ""));
        foreach (var (axis, fine, coarse, twoPoint) in Comparisons)
        {
            string Against(double value) => $"{Words.Quantity(value)}, against the fine {Words.Quantity(fine)}"
                + (fine > 0 ? Invariant($" ({100 * (value / fine - 1):+0.0;-0.0;+0.0}%)") : "");
            yield return ($"Coarse effective permeability along {axis.Name()}", Against(coarse));
            yield return ($"As a two-point simulator finds it along {axis.Name()}", Against(twoPoint));
        }
    }

    public OutputFile[] Files(Rock rock) => [OutputFile.CoarseGrdecl(Model, rock.File.Top), OutputFile.CoarseNpz(Model)];

    public void Write(Utf8JsonWriter json) => json.Object("coarse", () =>
    {
        var (medium, active) = (Model.Medium, ActiveCells().ToArray());
        void Spread(string name, IReadOnlyList<double> field) => json.Object(name, () =>
        {
            json.Number("min", active.Min(cell => field[cell]));
            json.Number("max", active.Max(cell => field[cell]));
            json.Number("mean", active.Average(cell => field[cell]));
        });
        void ByAxis(string name, Func<Axis, IReadOnlyList<double>> field)
        {
            if (field(Axis.X).Count > 0)
                json.Object(name, () => medium.Grid.Axes.ToList().ForEach(axis => Spread(axis.Name(), field(axis))));
        }

        json.Numbers("cells", medium.Grid.Cells);
        json.Number("active_cells", active.Length);
        ByAxis("permeability", axis => medium.Permeability(axis));
        ByAxis(Bracket.LowerKey, axis => [.. Model.Bounds(axis).Select(interval => interval.AtLeast)]);
        ByAxis(Bracket.UpperKey, axis => [.. Model.Bounds(axis).Select(interval => interval.AtMost)]);
        if (!Model.Porosity.IsEmpty)
            Spread("porosity", Model.Porosity);
        json.Object("effective_permeability",
            () => Array.ForEach(Comparisons, each => json.Number(each.Axis.Name(), each.Coarse)));
        json.Object("two_point_permeability",
            () => Array.ForEach(Comparisons, each => json.Number(each.Axis.Name(), each.TwoPoint)));
    });

    // The sweep's steps are smaller than the adaptive method's, so it keeps its own limit on them.
    private static Stopping SweepStopping(Method method) => new() { Tolerance = method.Stopping.Tolerance };

    private IEnumerable<int> ActiveCells() =>
        Enumerable.Range(0, Model.ActiveFractions.Length).Where(cell => Model.ActiveFractions[cell] > 0);

    internal sealed record Comparison(Axis Axis, double Fine, double Coarse, double TwoPoint);
}
