namespace CemFunctional;

/// <summary>A figure whose error may be larger than a run allows.</summary>
internal sealed record Doubt(string Figure, double Error, double Allowed)
{
    public double Shortfall => Error <= Allowed ? 0 : Error / Allowed;

    public override string ToString() => Invariant($"{Figure} may be off by {Error:G2}, where the tolerance allows {Allowed:G2}");
}

/// <summary>Bounds the errors of a step's flows, rates and wells' pressures, which a small energy error alone does not.</summary>
/// <remarks>
/// Flows are judged against the largest flow of a side, a well or the fixed cells, and pressures against the range of the
/// solution. Neither changes when a constant is added to all pressures.
/// </remarks>
internal sealed class ReadingCheck(Step step, Stopping stopping)
{
    // A reading may err by so many tolerances.
    private const double Slack = 10;

    // Where the net flows cancel, this share of the flow inside the rock is allowed, or the tolerance if that is less.
    private const double Cancelled = 1e-7;

    // A pressure, and the energy of its level, are known to no smaller a share.
    private const double RoundOff = 1e-13;

    private readonly Solution solution = step.Solution;
    private readonly Problem problem = step.Snapshots.Problem;
    private readonly FineSystem fine = step.Solution.Fine;
    private readonly double tolerance = stopping.Tolerance;

    private bool IsProvable => fine.IsSymmetric && step.Snapshots.Scheme.Terms.Unproven(problem.Grid, step.Coarse.Counts) is null;

    /// <summary>The figure that is furthest from what is allowed, if any is beyond it.</summary>
    /// <param name="error">The step's relative energy error, as the run judges it.</param>
    public Doubt? Worst(double error)
    {
        var energy = solution.EnergyAboutMean();
        var doubt = new Doubt("the pressure, in the energy norm,", error * solution.Energy,
            tolerance * energy + Math.Min(tolerance, RoundOff) * solution.Energy);
        if (problem.HasReaction && doubt.Shortfall > 0)
            return doubt;
        var readings = Readings(energy);
        if (readings is [])
            return null;
        var eta = IsProvable ? Bound(solution) : step.EstimatedError * solution.Energy;
        var worst = WorstOf(readings, reading => reading.Gain * eta);
        if (worst is null || !IsProvable || !step.Estimator.LooksAhead)
            return worst;

        // The gains are loose, so measure the errors against a solution that is better by as much.
        var better = solution.Minus(1, fine.Solve(solution.ResidualValues, reduction: Math.Max(0.03 / worst.Shortfall, 1e-10)));
        return WorstOf(readings, reading => Math.Min(reading.Gain * eta, reading.Change(better) + reading.Gain * Bound(better)));
    }

    private static Doubt? WorstOf(List<Reading> readings, Func<Reading, double> error) => readings
        .Select(reading => new Doubt(reading.Name, error(reading), reading.Allowed))
        .MaxBy(doubt => doubt.Shortfall) is { Shortfall: not 0 } worst ? worst : null;

    private static double[][] RatesOf(Solution solution) =>
        solution.Snapshots.Problem.Wells.IsEmpty ? [] : solution.Snapshots.Scheme.Terms.WellRates(solution);

    private static double Largest(IEnumerable<double> values) => values.Select(Math.Abs).DefaultIfEmpty().Max();

    private double Bound(Solution of) => of.DualNorm / Math.Sqrt(fine.Coercivity);

    // Under a plain drop the flow errs by the square of the energy error, so it needs no check.
    private List<Reading> Readings(double energy)
    {
        var gauges = Gauges();
        var rows = step.Snapshots.PureDrop is null ? fine.Terms.GroundedRows : [];
        if (rows.Length < 2 && gauges is [] && problem.Wells.IsEmpty && !stopping.Traces)
            return [];
        var range = fine.Regions.Range(solution.Values);
        var flows = Flows(rows, inside: range > 0 ? energy * energy / range : 0);
        return gauges is [] ? flows : [.. flows, Pressures(gauges, range)];
    }

    private List<Reading> Flows(BudgetRow[] rows, double inside)
    {
        // A ≤ (2 − c)·L, and the gains are energies in L.
        var widening = IsProvable ? Math.Sqrt(2 - fine.Coercivity) : 2;
        var readings = new List<Reading>();
        foreach (var row in rows)
        {
            var name = row.IsSide() ? $"the flow through {((Side)row).Name()}"
                : row == BudgetRow.Reaction ? "the outflow by the reaction" : "the outflow at the given pressures";
            readings.Add(new(name, fine.Gains.Of(row, widening), other => Math.Abs(other.Budget[row] - solution.Budget[row])));
        }

        var rates = RatesOf(solution);
        var wellGains = problem.Wells.Select(well => (well.Name, Gain: fine.Gains.Of(well, problem))).ToArray();
        double RateChange(double[] own, double[] other) =>
            Largest(own.Zip(other, (one, two) => one - two).Append(own.Sum() - other.Sum()));
        if (wellGains is not [] && wellGains.MaxBy(each => each.Gain) is var (well, gain))
            readings.Add(new($"a rate of the well {well}", gain, other => rates.Zip(RatesOf(other), RateChange).Max()));
        if (stopping.Traces)
            readings.Add(new("the flux through a face", widening * fine.Gains.OfFaces(), _ => double.PositiveInfinity));
        readings.RemoveAll(reading => reading.Gain == 0);
        if (readings is [])
            return [];

        var largest = Largest([
            .. Array.FindAll(BudgetRows.All, row => row < BudgetRow.Reaction).Select(row => solution.Budget[row]),
            .. rates.Select(own => own.Sum()),
            .. problem.GivenSource.Shares.Select(well => well.Rate)]);
        var allowed = Math.Max(Slack * tolerance / (1 + Slack * tolerance) * largest, Math.Min(tolerance, Cancelled) * inside);
        return readings.ConvertAll(reading => reading with { Allowed = allowed });
    }

    private Reading Pressures(Well[][] gauges, double range)
    {
        var largest = new Dictionary<GridIndex, double>();
        foreach (var shares in gauges.SelectMany(gauge => gauge.GroupBy(each => each.Cell, each => each.Rate)))
            largest[shares.Key] = Math.Max(largest.GetValueOrDefault(shares.Key), shares.Sum());
        Well[] cells = [.. largest.Select(each => new Well(each.Key, each.Value))];
        double[] InCells(Solution of) => problem.Grid.Subdomains.ValuesAt(
            Array.ConvertAll(cells, each => each.Cell), (cell, _) => of.InCells.Mean(cell));
        var own = InCells(solution);
        double Change(Solution other)
        {
            var changes = cells.Zip(own, InCells(other)).ToDictionary(each => each.First.Cell, each => each.Second - each.Third);
            return Largest(gauges.Select(gauge => gauge.Sum(share => share.Rate * changes[share.Cell])));
        }

        var gain = fine.Gains.OfPressures(Source.Of(cells, 1)) / Math.Sqrt(IsProvable ? fine.Coercivity : 1);
        return new("a well's pressure", gain, Change) { Allowed = Slack * (tolerance * range + RoundOff * Largest(own)) };
    }

    // The share of each cell in each well whose pressure is read.
    private Well[][] Gauges() => problem.Wells.IsEmpty && problem.GivenSource.Shares.IsEmpty && stopping.Gauges.IsEmpty ? [] :
    [
        .. stopping.Gauges.Append(problem.GivenSource).SelectMany(source => source.Shares).Select(well => well.Cells),
        .. problem.Wells.Where(well => well.Rate is not null).Select(well => well.Shares()),
    ];

    /// <param name="Name">What messages call it.</param>
    /// <param name="Gain">It errs by at most this multiple of η.</param>
    /// <param name="Change">By how much another solution's differs.</param>
    private sealed record Reading(string Name, double Gain, Func<Solution, double> Change)
    {
        public double Allowed { get; init; }
    }
}
