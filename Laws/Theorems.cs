namespace CemFunctional.Laws;

/// <summary>The claims of the paper's theorems, and that two spaces are the same.</summary>
internal static class Theorems
{
    private const int MostLayers = 3;

    // The decay is measured on so many functions, spread evenly over the basis.
    private const int Sample = 12;

    public static void DecaysWithLayers(this Trial trial, Func<int, Localization> localization, double factor)
    {
        var auxiliary = trial.Attempt(() => trial.Fine.Auxiliary(trial.Strategy.Modes, trial.Strategy.Partition));
        var whole = trial.Fine.Coarse.Whole;
        var global = auxiliary.Localize(Localization.From((modes, block) =>
            modes.Eigenfunctions(block).Select(mode => modes.SolveConstrained(whole, modes.WeightedLoad(mode))))).Galerkin();
        for (var layers = 2; layers <= MostLayers; layers++)
        {
            var functions = trial.Attempt(() => auxiliary.Localize(localization(layers)).Functions);
            var gap = trial.Gap(functions.Where((_, n) => n % (1 + functions.Length / Sample) == 0), global);
            var allowed = Math.Pow(factor, layers - 1);
            trial.Require(gap <= allowed,
                $"with {layers} layers a function is {gap:G3} of its norm from the global basis, and may be {allowed:G3}.");
        }
    }

    public static void IsFirstOrder(this Trial trial, double constant)
    {
        // ‖f/√κ̃‖, with S lumped on its diagonal.
        var weights = trial.Basis.Auxiliary.WeightedLoad(trial.Fine.Interpolate(_ => 1)).ToVector();
        var squares = trial.Fine.SourceLoad.ToVector().Map2((load, weight) => weight > 0 ? load * load / weight : 0, weights);
        var source = Math.Sqrt(squares.Sum());
        var size = 1.0 / trial.Fine.Coarse.Counts.Min();
        var (error, scale) = (trial.Error(trial.Start), source + size * trial.Reference.Energy);
        trial.Require(error <= constant * scale || !trial.IsClear(error),
            $"its offline error is {error / scale:G3} times ‖f/√κ̃‖ + H·E(u), and may be {constant}.");
    }

    public static void HasRateNear(this Trial trial, double theta, double slack)
    {
        trial.RequireSymmetry();
        double[] errors = [.. trial.Steps.Select(trial.Error).TakeWhile(trial.IsClear)];
        var rate = errors.Length < 2 ? theta : Math.Pow(errors[^1] / errors[0], 2.0 / (errors.Length - 1));
        trial.Require(rate <= theta + slack, $"the squared error falls at the rate {rate:G3}, more than {slack} above {theta}.");
    }

    public static void SpansTheSame(this Trial trial, Strategy other, double tolerance)
    {
        var (own, theirs) = (trial.Start.Space, new Trial(trial.Recipe, trial.Fine, other).Start.Space);
        foreach (var (from, to, whose) in new[] { (own, theirs, "first"), (theirs, own, "second") })
        {
            var gap = trial.Gap(from.Functions, to);
            trial.Require(gap <= tolerance, $"a function of the {whose} space is {gap:G3} of its norm from the other space.");
        }
    }

    // The largest distance of a function from a space, relative to its norm and less what round-off can explain.
    private static double Gap(this Trial trial, IEnumerable<Field> functions, GalerkinSpace space)
    {
        var fine = trial.Fine;
        var form = fine.FormOn(fine.Coarse.Whole);
        double Distance(Field function)
        {
            // The energy of a constant is round-off, in proportion to its values.
            var noise = Math.Sqrt(trial.Recipe.RoundOff * function.Dot(function));
            var rest = function - space.Riesz(form.Apply(function));
            return fine.EnergyNorm(function) is var size && size > noise
                ? Math.Max(0, fine.EnergyNorm(rest) / size - trial.Recipe.RoundOff)
                : 0;
        }

        return functions.Select(Distance).DefaultIfEmpty().Max();
    }
}
