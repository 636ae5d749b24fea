using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary><c>--method sweep</c>.</summary>
internal sealed class SweepFlags : MethodFlags
{
    // These have no meaning in a sweep, and may be given only as they stand.
    private static readonly Flag[] Fixed =
        [Flags.Modes, Flags.Partition, Flags.Localization, Flags.Layers, Flags.Theta, Flags.OnlineLayers];

    public override string Name => "sweep";

    public override Method Usual(Medium medium) => Method.Sweep(medium);

    public override Flag WithDefault(Flag flag) =>
        flag == Flags.Localization ? flag with { Default = "glued" }
        : flag == Flags.Iterations ? flag with { Default = "500" }
        : flag == Flags.ModeThreshold ? flag with { Default = null }
        : flag;

    public override Validation<Error, Method> ReadStages(Arguments arguments, Method usual) =>
        (arguments.Read(WithDefault(Flags.ModeThreshold), text =>
            usual with { Modes = Modes.Coupled(Values.Number(text)) }, usual),
            Arguments.Check(Flags.Method.Name, () => WithoutStrays(arguments)))
        .Apply((method, _) => method);

    public override string Hastening(Arguments arguments) => "more --iterations, other --blocks, or --method adaptive";

    public override string Unstalling(Arguments arguments, Method method) =>
        "Anisotropy or round-off can stall the sweep. Try --method adaptive, or a larger --tolerance.";

    private Unit WithoutStrays(Arguments arguments)
    {
        var strays = Array.FindAll(Fixed, flag => arguments.Has(flag)
            && !string.Equals(arguments.Text(flag), WithDefault(flag).Default, StringComparison.OrdinalIgnoreCase));
        var names = string.Join(" or ", strays.Select(flag => $"--{flag.Name}"));
        return strays is []
            ? Unit.Default
            : throw Values.Fault($"The sweep has no use for {names}. Leave that out, or give --method adaptive.");
    }
}
