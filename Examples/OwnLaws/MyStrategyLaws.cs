using CemFunctional;
using CemFunctional.Laws;
using FsCheck;
using FsCheck.Xunit;

namespace OwnLaws;

// With a seed, every run meets the same problems. A failure prints its shrunk problem, and the Replay that goes straight to it.
[Properties(Replay = "1,3", MaxTest = 20)]
public class MyStrategyLaws
{
    private static readonly Strategy Mine = new(Marking.Bulk(0.1), Enrichment.Residual(layers: 1)) { Steps = 4 };

    [Property]
    public Property My_strategy_is_sound() => Law.IsSound(Mine).ToProperty();

    [Property]
    public Property Each_step_takes_a_third_off_the_error() => Law.Contracts(Mine, factor: 0.67).ToProperty();

    [Property]
    public Property My_strategy_reaches_a_hundredth_on_the_two_point_scheme() =>
        Law.Reaches(Mine with { Scheme = Scheme.TwoPoint }, tolerance: 0.01).ToProperty(Problems.Any(inactiveCells: true));
}
