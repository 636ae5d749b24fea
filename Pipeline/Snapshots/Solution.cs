using System.Runtime.InteropServices;

namespace CemFunctional;

/// <summary>A pressure that solves a problem, exactly or nearly, and what follows from it.</summary>
public sealed record Solution
{
    /// <summary>From a pressure relative to the datum.</summary>
    internal Solution(SnapshotSpace snapshots, Field aboveDatum)
    {
        (Snapshots, AboveDatum) = (snapshots, snapshots.Levels.Centred(aboveDatum));
        Residual = snapshots.ResidualAboveDatum(AboveDatum);
    }

    /// <summary>The fine system.</summary>
    public SnapshotSpace Snapshots { get; }

    /// <summary>u. It has mean zero on each sealed region.</summary>
    public Field Pressure => Datum.Support.Dofs == 0 ? AboveDatum : AboveDatum + Datum;

    /// <summary>r = Au − b.</summary>
    public Field Residual { get; }

    /// <summary>E(u): √a(u,u), with the jumps on the sides taken against their pressures.</summary>
    /// <remarks>E² = u·(r + f) − Σ∫pΦ over the sides, in which the large penalty terms never have to cancel.</remarks>
    public double Energy => Math.Sqrt(Math.Max(0,
        AboveDatum.Dot(Residual) + AboveDatum.Dot(Snapshots.SourceLoad) - SideIntegrals(_ => true).Work));

    /// <summary>E²·length/(area·Δp²), if two opposite sides have different pressures and nothing else drives the flow.</summary>
    public double? EffectivePermeability
    {
        get
        {
            var (problem, grid) = (Snapshots.Problem, Snapshots.Problem.Grid);
            if (problem.PressureSides is not [var low, var high] || low.Normal() != high.Normal() || Snapshots.HasSource)
                return null;
            var length = grid.Size[low.Normal()];
            var drop = Snapshots.Levels.Pressures.On(low) - Snapshots.Levels.Pressures.On(high);
            var area = grid.Size.Aggregate(1.0, (volume, extent) => volume * extent) / length;
            return drop == 0 ? null : Math.Pow(Energy / drop, 2) * length / area;
        }
    }

    internal Field AboveDatum { get; }

    /// <summary>Gives a side's flow in place of the plain integral, where a better one is known.</summary>
    internal Func<Side, double>? CorrectedFlow { get; init; }

    private Field Datum => Snapshots.Levels.Pressures.Datum;

    /// <summary>
    /// The flow out through a side, from the weak form. The flows through all sides add up to the sources, but for round-off.
    /// </summary>
    public double Flow(Side side) =>
        !Snapshots.Problem.PressureSides.Contains(side) ? 0 : CorrectedFlow?.Invoke(side) ?? PlainFlow(side);

    /// <summary>The mean pressure in one cell, such as a well's; NaN if the cell is inactive.</summary>
    /// <exception cref="CemException">The cell is outside the grid.</exception>
    public double CellPressure(GridIndex cell)
    {
        if (!Snapshots.Problem.Medium.IsActive(Snapshots.Problem.Grid.Number(cell)))
            return double.NaN;
        var mean = Field.MeanOver(Snapshots.Coarse, cell);
        return mean.Dot(AboveDatum) + mean.Dot(Datum);
    }

    /// <summary>The mean pressure in each cell, as a cell field, with NaN in inactive cells.</summary>
    public ImmutableArray<double> CellPressures()
    {
        var means = Pressure.OnCells(CellValues.Means);
        for (var cell = 0; cell < means.Length; cell++)
            means[cell] = Snapshots.Problem.Medium.IsActive(cell) ? means[cell] : double.NaN;
        return ImmutableCollectionsMarshal.AsImmutableArray(means);
    }

    /// <summary>One component of the Darcy velocity −κ∇u at each cell's centre, as a cell field.</summary>
    /// <exception cref="CemException">The grid has no such axis.</exception>
    public ImmutableArray<double> Velocity(Axis axis)
    {
        var (permeability, grid) = (Snapshots.Problem.Medium.Permeability(axis), Snapshots.Problem.Grid);
        var velocity = AboveDatum.OnCells((values, nodes) => CellValues.Rises(values, nodes, (int)axis));
        var widths = grid.Widths(axis);
        var number = 0;
        foreach (var cell in Box.Of(grid.Shape))
            velocity[number] = 0 - velocity[number] * permeability[number++] / widths[cell[(int)axis]];
        return ImmutableCollectionsMarshal.AsImmutableArray(velocity);
    }

    /// <summary>‖u − reference‖_a / E(reference).</summary>
    public double EnergyError(Solution reference) => Relative(Snapshots.EnergyNorm(Minus(reference)), reference.Energy);

    /// <summary>‖u − reference‖ / ‖reference‖ in L².</summary>
    public double L2Error(Solution reference) =>
        Relative(Snapshots.L2Norm(Minus(reference)), Snapshots.L2Norm(reference.Pressure));

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Solution with energy {Energy:G6} on {Snapshots.Problem.Grid}");

    /// <summary>A ratio in which no error at all counts as none, even of a zero solution.</summary>
    internal static double Relative(double error, double size) => error == 0 ? 0 : error / size;

    /// <summary>∫Φ over a side.</summary>
    internal double PlainFlow(Side side) => SideIntegrals(other => other == side).Flow;

    /// <summary>Subtracts a correction made from the residual.</summary>
    internal Solution Improved(Func<Field, Field> correctionFor) => Improved(correctionFor(Residual));

    /// <summary>Subtracts a correction, or as much of it as lowers the energy error.</summary>
    internal Solution Improved(Field correction)
    {
        // A nearly singular solve can add a huge constant to a sealed region, whose round-off would swamp the test below.
        correction = Snapshots.Levels.Centred(correction);
        var whole = new Solution(Snapshots, Field.Build(correction.Support, Snapshots.Form.Workers, (block, values) =>
        {
            AboveDatum.On(block).AsSpan().CopyTo(values);
            Vectors.AddMultiple(values, -1, correction.On(block));
        }));
        // The squared error falls by c·(r + r′). Only round-off in a nearly singular solve can make that negative.
        var (before, after) = (correction.Dot(Residual), correction.Dot(whole.Residual));
        return before + after >= 0 ? whole
            : before > 0 ? new(Snapshots, AboveDatum - before / (before - after) * correction)
            : this;
    }

    private Field Minus(Solution other) => AboveDatum - other.AboveDatum + (Datum - other.Datum);

    private (double Flow, double Work) SideIntegrals(Func<Side, bool> counts)
    {
        var (flow, work) = (0.0, 0.0);
        foreach (var block in Snapshots.Coarse.Blocks)
        {
            foreach (var face in Snapshots.Form.Faces(block))
            {
                if (face.Other is null && counts(face.Side) && face.Outflow(AboveDatum, Snapshots.Levels.Pressures) is var own)
                    (flow, work) = (flow + own.Flow, work + own.Work);
            }
        }
        return (flow, work);
    }
}
