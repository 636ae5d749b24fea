using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary><c>--method adaptive</c>.</summary>
internal sealed class AdaptiveFlags : MethodFlags
{
    public override string Name => "adaptive";

    public override Method Usual(Medium medium) => Method.Adaptive(medium);

    public override Validation<Error, Method> ReadStages(Arguments arguments, Method usual) =>
        (ReadModes(arguments),
            arguments.Read(Flags.Partition,
                text => Values.Choice(text, "hats", "harmonic") == 0 ? Partition.Hats : Partition.Harmonic),
            ReadLocalization(arguments),
            arguments.Read(Flags.Theta, text => Marking.Bulk(Values.Number(text))),
            ReadEnrichment(arguments, usual))
        .Apply((modes, partition, localization, marking, enrichment) => usual with
        {
            Modes = modes,
            Partition = partition,
            Localization = localization,
            Marking = marking,
            Enrichment = enrichment,
        });

    public override string EnrichmentOf(Method method) => method.Enrichment == Enrichment.Split ? "split" : "patch";

    public override string Hastening(Arguments arguments) => AsksToTruncate(arguments)
        ? "--localization blended, more --layers, or more --iterations"
        : arguments.Has(Flags.Enrichment) ? "more --iterations, or a smaller --theta"
        : "more --iterations, a smaller --theta, or --online-layers 1";

    public override string Unstalling(Arguments arguments, Method method) =>
        AsksToTruncate(arguments) ? "Try --localization blended, or more --layers."
        : method.Modes != Modes.Default ? "Try the default modes, or a larger --tolerance."
        : "Round-off sets a floor that rises with the contrast and with the cells' aspect, so try a larger --tolerance.";

    private static bool AsksToTruncate(Arguments arguments) => arguments.Is(Flags.Localization, "truncated");

    // The library's default for the rock and the scheme holds unless a flag has asked for the paper's settings.
    private static Validation<Error, Enrichment> ReadEnrichment(Arguments arguments, Method usual) =>
        (arguments.Read(Flags.Enrichment, text => Values.Choice(text, "patch", "split") == 1,
                absent: usual.Enrichment == Enrichment.Split && !MethodChoice.HasPaperFlag(arguments)),
            arguments.Read(Flags.OnlineLayers, text => Values.Whole(text) != 0 && arguments.Is(Flags.Enrichment, "split")
                ? throw Values.Fault($"Split functions have no layers. Leave it out, or give --enrichment patch.")
                : Enrichment.Residual(Values.Whole(text))))
        .Apply((isSplit, patch) => isSplit ? Enrichment.Split : patch);

    private static Validation<Error, Modes> ReadModes(Arguments arguments) => arguments.Has(Flags.Modes)
        ? arguments.Read(Flags.Modes, text => arguments.Has(Flags.ModeThreshold)
            ? throw Values.Fault($"It cannot go with --mode-threshold. Give one of them.")
            : Modes.Fixed(Values.Whole(text)))
        : arguments.Read(Flags.ModeThreshold, text => Modes.Below(Values.Number(text)));

    private static Validation<Error, Localization> ReadLocalization(Arguments arguments) =>
        (arguments.Read(Flags.Localization, text => text.Equals("glued", StringComparison.OrdinalIgnoreCase)
                ? throw Values.Fault($"The glued basis is the sweep's. Give --method sweep, or choose blended or truncated.")
                : Values.Choice(text, "blended", "truncated")),
            arguments.Read(Flags.Layers, Values.Count))
        .Apply((kind, layers) => kind == 0 ? Localization.Blended(layers) : Localization.Truncated(layers));
}
