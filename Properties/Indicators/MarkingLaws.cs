using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class MarkingLaws
{
    private static readonly Step Start = Typical.Snapshots().Offline();

    private static readonly GridIndex[] Falling =
        [.. Start.Indicators.OrderByDescending(indicator => indicator.Value).Select(indicator => indicator.Node)];

    [Law(cases: 50)]
    public Property Bulk_marking_is_the_smallest_set_that_meets_theta() => ForAll(recipe =>
    {
        var (step, theta) = (recipe.Snapshots().Offline(), 0.001 + 0.998 * recipe.Draw(Choice.Pattern, 7));
        var marked = Marking.Bulk(theta).Mark(step);
        double[] squares = [.. step.Indicators.Select(indicator => indicator.Value * indicator.Value).OrderDescending()];
        var left = step.Coarse.Nodes.Except(marked).Sum(node => Math.Pow(step.Indicator(node), 2));
        AtMost(left, theta * squares.Sum());
        // The best set of one node fewer leaves too much.
        AtMost(theta * squares.Sum(), squares.Skip(marked.Length - 1).Sum());
    });

    [Law(cases: 60)]
    public Property The_estimate_is_within_a_small_factor_of_the_error() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var reference = space.SolveDirectly();
        var basis = space.Auxiliary(recipe.Pick(0, Modes.Default, Modes.Default, Modes.Fixed(1)))
            .Localize(recipe.Pick(1, Localization.Default, Localization.Truncated(1)));
        foreach (var step in basis.Unfold(recipe.Pick(2, Marking.Uniform, Marking.Bulk(0.5))).Take(4))
        {
            // A solution without energy has an infinite relative error.
            if (step.Energy == 0)
                Assert.Equal(reference.Energy == 0 ? 0 : double.PositiveInfinity, step.EstimatedError);
            else if (step.Solution.EnergyError(reference) > recipe.RoundOff)
                Assert.InRange(step.EstimatedError * step.Energy / step.Solution.Distance(reference), 0.8, 4);
        }
    });

    [Fact]
    public void The_estimate_sees_the_long_range_error_of_a_truncated_basis()
    {
        // A channel that reaches no side floats at one pressure, which no neighbourhood can correct.
        var (rock, channel) = (new string('0', 32), $"00{new string('8', 28)}00");
        var space = new Problem(Drawn(rock, rock, rock, rock, rock, channel, rock, rock, rock, rock, rock, rock),
            Boundary.AllAround(), Source.Constant(1)).Snapshots([8, 3]);
        var step = space.Auxiliary().Localize(Localization.Truncated(1)).Unfold().ElementAt(1);
        var error = step.Solution.Distance(space.SolveDirectly());
        AtMost(Math.Sqrt(step.Indicators.Sum(indicator => indicator.Value * indicator.Value)), 0.5 * error);
        Assert.InRange(step.EstimatedError * step.Energy / error, 0.8, 4);
    }

    [Fact]
    public void The_built_in_rules_take_the_largest_first()
    {
        Assert.Equal(Falling, Marking.Uniform.Mark(Start));
        Assert.Equal(Falling, Marking.Bulk(0).Mark(Start));
        Assert.Equal(Falling, Marking.Largest(int.MaxValue).Mark(Start));
        Assert.Equal(Falling[..3], Marking.Largest(3).Mark(Start));
        Assert.Equal(Falling[..1], Marking.FractionOfMaximum(1).Mark(Start));
        Assert.Equal(Falling.Where(node => Start.Indicator(node) >= 0.4 * Start.Indicator(Falling[0])),
            Marking.FractionOfMaximum(0.4).Mark(Start));
    }

    [Fact]
    public void Restrictions_apply_the_rule_among_the_nodes_that_remain()
    {
        Assert.Equal(Falling.Where(node => node is { X: > 0 and < 4, Y: > 0 and < 4 }), Marking.Uniform.InnerNodes().Mark(Start));
        Assert.Equal(Falling.Where(node => node.X == 0).Take(2), Marking.Largest(2).Within(point => point.X < 0.01).Mark(Start));
        Assert.Empty(Marking.Bulk(0.3).Where((_, _) => false).Mark(Start));
        Assert.Equal([new(1, 1)], Marking.From((_, _) => [new(0, 0), new(1, 1), new(1, 1)]).InnerNodes().Mark(Start).ToArray());
    }

    [Fact]
    public void A_union_lists_each_node_once() => Assert.Equal([Falling[7], Falling[1], Falling[0], Falling[2]],
        Marking.From((_, _) => [Falling[7], Falling[1]]).Union(Marking.Largest(3)).Mark(Start).ToArray());

    [Fact]
    public void Another_indicator_changes_the_order_and_nodes_without_any_are_never_taken()
    {
        Assert.Equal([new(4, 2), new(3, 2), new(2, 2), new(1, 2)],
            Marking.Uniform.By((_, node) => node.Y == 2 ? node.X : 1e-13).Mark(Start).ToArray());
        Assert.Empty(Marking.Bulk(0.5).By((_, _) => 0).Mark(Start));
    }

    [Fact]
    public void A_budget_is_filled_and_never_passed() => Assert.Equal([0, 4, 8, 10],
        Start.Unfold(Marking.Largest(4).CappedAt(Start.Dofs + 10)).Take(9).Select(step => step.Dofs - Start.Dofs));

    [Fact]
    public void The_rule_can_change_with_the_step() => Assert.Equal([0, 1, 2, 3],
        Start.Unfold(Marking.ByStep(step => Marking.Largest(step.Iteration + 1))).Take(4).Select(step => step.Marked.Length));
}
