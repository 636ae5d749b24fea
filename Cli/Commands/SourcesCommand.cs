namespace CemFunctional.Cli;

/// <summary><c>cem solve --sources</c>: many well patterns on one set-up, each to the tolerance.</summary>
internal static class SourcesCommand
{
    private const string Heads = "steps  estimated error  proven bound        energy  seconds  case";

    public static Exit Solve(Job job, SolveInput input)
    {
        var result = Attempt(job, input);
        job.Terminal.Notes(result.Cases.SelectMany(each => each.Readings.Notes));
        job.Say();
        return job.Conclude(result.Ending, () => ToJson(job, result), () => Files(input, result.Cases), result.Space);
    }

    private static OutputFile[] Files(SolveInput input, List<Case> cases)
    {
        var solved = cases.ConvertAll(each => each.Solved!);
        var all = input.Drive.Wells.Concat(input.Drive.Patterns.SelectMany(pattern => pattern.Wells));
        var pressures = OutputFile.PressureByCase(solved);
        var wells = OutputFile.WellsByCase(solved, all, input.Rock.Unsplit);
        return input.WritesFluxes ? [pressures, OutputFile.FluxByCase(solved), wells] : [pressures, wells];
    }

    private static Result Attempt(Job job, SolveInput input)
    {
        var patterns = input.Drive.Patterns;
        var snapshots = SetUp(job, input);
        foreach (var pattern in patterns)
            Blamed(pattern, () => snapshots.WithSource(SourceOf(job, input, pattern)));

        job.Say();
        job.Say(Heads);
        var cases = new List<Case>();
        var spectralGap = double.NaN;
        GalerkinSpace? space = null;
        Result Ended(Ending ending) => new(input, snapshots, spectralGap, cases, ending, space);
        try
        {
            foreach (var outcome in input.Method.RunEach(snapshots, patterns.Select(pattern => SourceOf(job, input, pattern))))
            {
                spectralGap = outcome.Last.Auxiliary.SpectralGap;
                space = job.Arguments.Has(Flags.SaveSpace) ? outcome.Last.Space : null;
                cases.Add(Finished(job, input, patterns[cases.Count], outcome));
            }
        }
        catch (OperationCanceledException) when (cases.Count > 0)
        {
            return Ended(Ending.Interrupted("The results are those of the finished cases."));
        }
        return Ended(Ending.Worst(cases.ConvertAll(each => ($"Case {each.Name}", each.Ending)), "Every case converged."));
    }

    // A source or an inflow that the patterns balance need not be balanced alone, so the set-up has the first of them.
    private static SnapshotSpace SetUp(Job job, SolveInput input)
    {
        var first = input.Drive.Patterns[0];
        return Blamed(first, () => (input with { Drive = input.Drive.With(first) }).Snapshots(job));
    }

    private static Source SourceOf(Job job, SolveInput input, WellPattern pattern)
    {
        job.ThrowIfInterrupted();
        return input.Drive.With(pattern).SourceOn(input.Rock);
    }

    private static SnapshotSpace Blamed(WellPattern pattern, Func<SnapshotSpace> make)
    {
        try
        {
            return make();
        }
        catch (CemException fault) when (fault.Kind is FaultKind.Imbalance)
        {
            throw new UsageException(Flags.Blame(Flags.Sources.Name, $"{pattern.Place}: {fault.Describe(Flags.NameOf)}"));
        }
    }

    private static Case Finished(Job job, SolveInput input, WellPattern pattern, RunOutcome outcome)
    {
        var solution = outcome.Solution;
        var ending = Ending.Of(outcome, input.Choice);
        double? error = job.Arguments.Has(Flags.Reference) ? solution.EnergyError(solution.Snapshots.SolveDirectly()) : null;
        job.Clock.Enter("output");
        var last = outcome.History[^1];
        var bound = ending.Bound is { } proven ? Words.UpperBound(proven) : "";
        job.Say(Invariant($"{last.Iteration,5}{Words.Error(last.EstimatedError),17}{bound,14}{Words.Quantity(last.Energy),14}")
            + Invariant($"{job.Clock.Elapsed,9:0.00}  {pattern.Name}"));
        var readings = Readings.Of(solution, input.Rock, input.Drive.With(pattern));
        return new(pattern.Name, last, ending, error, readings)
        {
            Solved = job.WantsFiles ? SolvedCase.Of(pattern.Name, solution) : null,
        };
    }

    private static string ToJson(Job job, Result result) => Json.Document(job, json =>
    {
        result.Input.Write(json, result.Snapshots, result.SpectralGap);
        json.WriteString("stop", result.Ending.Stop);
        json.Objects("cases", result.Cases, each =>
        {
            json.WriteString("name", each.Name);
            json.WriteString("stop", each.Ending.Stop);
            json.Number("iterations", each.Last.Iteration);
            json.Number("estimated_error", each.Last.EstimatedError);
            each.Ending.WriteBounds(json);
            json.Number("energy_error", each.EnergyError);
            json.Number("energy", each.Last.Energy);
            each.Readings.Write(json);
        });
    });

    private sealed record Case(string Name, StepSummary Last, Ending Ending, double? EnergyError, Readings Readings)
    {
        /// <summary>What the files need, if they are wanted.</summary>
        public SolvedCase? Solved { get; init; }
    }

    private sealed record Result(
        SolveInput Input, SnapshotSpace Snapshots, double SpectralGap, List<Case> Cases, Ending Ending, GalerkinSpace? Space);
}
