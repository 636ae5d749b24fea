using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class ErrorTests
{
    private static readonly Step Start = Typical.Snapshots().Offline();

    private static Problem Problem => Start.Snapshots.Problem;

    [Fact]
    public void A_problem_that_cannot_be_solved_says_why()
    {
        var medium = Drawn("00#", "000");
        Refused("permeability", "nothing can flow", () => new Problem(Drawn("##"), Boundary.Closed, Source.None));
        Refused("pressure", "no zmin", () => new Problem(medium, Boundary.Drop(Axis.Z), Source.None));
        Refused("well", "outside", () => new Problem(medium, Boundary.AllAround(), Source.Well(new(3, 0), 1)));
        Refused("well", "inactive", () => new Problem(medium, Boundary.AllAround(), Source.Well(new(2, 0), 1)));
        Refused("source", "2 values", () => new Problem(medium, Boundary.AllAround(), Source.PerCell([1, 2])));
        Refused("source", "must balance", () => new Problem(medium, Boundary.Closed, Source.Constant(1)).Solve());
        Refused("source", "NaN in cell 1,1", () => Start.Space.WithSource(Source.From(_ => double.NaN)));
        Refused("units", "units nearer 1", () => new Problem(medium, Boundary.AllAround(), Source.Constant(1e200)).Solve());
    }

    [Fact]
    public void A_setting_out_of_range_is_named()
    {
        Refused("blocks", "19x2 blocks", () => Problem.Snapshots([19, 2]));
        Refused("blocks", "one count an axis", () => Problem.Snapshots([2, 2, 2]));
        Refused("penalty", "positive", () => Problem.Snapshots(penalty: double.NaN));
        Refused("modes", "1 or more", () => Modes.Fixed(0));
        Refused("layers", "1 or more", () => Localization.Truncated(0));
        Refused("theta", "below 1", () => Marking.Bulk(1));
        Refused("online-layers", "0 or more", () => Enrichment.Residual(-1));
        Refused("tolerance", "fraction", () => Problem.Solve(-1));
        Refused("threads", "1 or more", () => new Resources { Threads = 0 });
    }

    [Fact]
    public void A_penalty_that_is_too_weak_is_refused_by_both_solvers()
    {
        Refused("penalty", "too weak", () => Problem.Snapshots([4, 4], 0.1).SolveDirectly());
        Refused("penalty", "too weak", () => Problem.Snapshots([4, 4], 0.1).Offline());
    }

    [Fact]
    public void A_users_rule_that_goes_wrong_is_named()
    {
        var foreign = Problem.Snapshots([3, 3]).Noise(1);
        Refused("partition", "sum to 4", () => Start.Snapshots.Auxiliary(partition: Partition.From((_, _) => 1)));
        Refused("node", "(5, 0, 0)", () => Start.Next(Marking.From((_, _) => [new(5, 0)])));
        Refused("indicator", "NaN", () => Start.Next(Marking.Uniform.By((_, _) => double.NaN)));
        Refused("enrichment", "null", () => Start.Next(enrichment: Enrichment.From((_, _) => [null])));
        Refused("layers", "-1 layers", () => Start.Next(enrichment: Enrichment.Residual((_, _) => -1)));
        Refused("blocks", "3x3 blocks", () => Start.Next(enrichment: Enrichment.From((_, _) => [foreign])));
        Refused("blocks", "3x3 blocks", () => Start.Auxiliary.SolveConstrained(Start.Coarse.Whole, foreign));
        Refused("point", "outside", () => Start.Solution.Pressure.At(new(0.5, 1.1)));
    }
}
