using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary><c>--method sweep</c>.</summary>
internal sealed class SweepFlags : MethodFlags
{
    // These have no meaning in a sweep, and may be given only as they stand.
    private static readonly Flag[] Fixed =
        [Flags.Modes, Flags.Partition, Flags.Localization, Flags.Layers, Flags.Theta, Flags.OnlineLayers, Flags.Enrichment];

    public override string Name => "sweep";

    public override Method Usual(Medium medium) => Method.Sweep(medium);

    public override Flag WithDefault(Flag flag) =>
        flag == Flags.Localization ? flag with { Default = "glued" }
        : flag == Flags.Enrichment ? flag with { Default = "sweep" }
        : flag == Flags.Iterations ? flag with { Default = "500" }
        : flag == Flags.ModeThreshold ? flag with { Default = "0" }
        : flag;

    public override Validation<Error, Method> ReadStages(Arguments arguments, Method usual) =>
        (arguments.Read(WithDefault(Flags.ModeThreshold), text => Values.Number(text) is not 0 and var threshold
                ? Modes.Coupled(threshold)
                : Modes.None),
            Arguments.Check(Flags.Method.Name, () => WithoutStrays(arguments)))
        .Apply((modes, _) => usual with { Modes = modes });

    public override string Hastening(Arguments arguments) => "more --iterations";

    public override string Unstalling(Arguments arguments, Method method) =>
        "Round-off sets a floor that rises with the contrast. "
        + "Try a larger --tolerance, or --missing if a huge value marks no data.";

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
