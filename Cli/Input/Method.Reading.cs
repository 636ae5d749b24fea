using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

internal sealed partial record Method
{
    // Any of these asks for the adaptive method, unless --method says otherwise.
    private static readonly Flag[] Steering =
    [
        Flags.Blocks, Flags.Modes, Flags.ModeThreshold, Flags.Partition, Flags.Localization, Flags.Layers, Flags.Theta,
        Flags.OnlineLayers, Flags.Iterations,
    ];

    // What the flags stand at in a sweep, where that is not their usual default.
    private static readonly (Flag Flag, string Text)[] SweepDefaults =
        [(Flags.Localization, "glued"), (Flags.Iterations, Invariant($"{SweepRoute.Iterations}"))];

    // These have no meaning in a sweep, and may be given only as they stand.
    private static readonly Flag[] FixedInSweep =
        [Flags.Modes, Flags.Partition, Flags.Localization, Flags.Layers, Flags.Theta, Flags.OnlineLayers];

    public static Validation<Error, Method> Read(Arguments arguments, Medium? medium)
    {
        var named = arguments.Text(Flags.Method);
        if (named is not null)
        {
            var isSweep = named.Equals("sweep", StringComparison.OrdinalIgnoreCase);
            var choice = arguments.Read(Flags.Method, text => Values.Choice(text, "adaptive", "sweep"));
            return (choice, Read(arguments, medium, isSweep)).Apply((_, method) => method);
        }
        var adaptive = Read(arguments, medium, isSweep: false);
        if (medium is null || !SweepRoute.Suits(medium.Grid) || IsSteered(arguments))
            return adaptive;
        return adaptive.Bind(fallback => Read(arguments, medium, isSweep: true).Map(sweep => sweep with
        {
            Fallback = fallback,
            Stopping = SweepRoute.Stopping(sweep.Stopping, mayGiveUp: true),
        }));
    }

    /// <summary>Whether the flags choose the method, whatever the grid's size.</summary>
    public static bool IsSteered(Arguments arguments) => arguments.Has(Flags.Method) || Array.Exists(Steering, arguments.Has);

    /// <summary>Whether --scheme is given as this one.</summary>
    public static bool Names(Arguments arguments, Scheme scheme) =>
        string.Equals(arguments.Text(Flags.Scheme), scheme.ToString(), StringComparison.OrdinalIgnoreCase);

    private static bool SeeksTolerance(Arguments arguments) => arguments.Has(Flags.Tolerance) || !arguments.Has(Flags.Iterations);

    /// <summary>A flag's text, or its default under one of the methods.</summary>
    public static string? TextOf(Flag flag, Arguments arguments, bool isSweep) =>
        arguments.Text(flag with { Default = DefaultOf(flag, isSweep) });

    private static string? DefaultOf(Flag flag, bool isSweep) =>
        (isSweep ? Array.Find(SweepDefaults, pair => pair.Flag == flag).Text : null) ?? flag.Default;

    private static Validation<Error, Method> Read(Arguments arguments, Medium? medium, bool isSweep) =>
        (arguments.Read(Flags.Blocks, text => Fitting(Values.Along(text, Values.Count), medium?.Grid), absent: []),
            ReadScheme(arguments, medium),
            isSweep ? ReadCoupledModes(arguments, medium) : ReadModes(arguments),
            arguments.Read(Flags.Partition,
                text => Values.Choice(text, "hats", "harmonic") == 0 ? Partition.Hats : Partition.Harmonic),
            isSweep ? ReadGlued(arguments) : ReadLocalization(arguments),
            arguments.Read(Flags.Theta, text => Accepted(Values.Number(text), Marking.Bulk)),
            arguments.Read(Flags.OnlineLayers, text => Accepted(Values.Whole(text), Enrichment.Residual)),
            ReadStopping(arguments, isSweep))
        .Apply((blocks, scheme, modes, partition, localization, theta, onlineLayers, stopping) =>
            new Method(blocks, scheme, modes, partition, localization, theta, onlineLayers, stopping)
            {
                HasTolerance = SeeksTolerance(arguments),
                WantsReference = arguments.Has(Flags.Reference),
            });

    // A value, once the library has made a strategy of it and so found it in range.
    private static T Accepted<T>(T value, Func<T, object> strategy)
    {
        strategy(value);
        return value;
    }

    private static int[] Fitting(int[] blocks, Grid? grid)
    {
        if (grid is not null)
            CoarseGrid.RequireFit(grid, blocks);
        return blocks;
    }

    private static Validation<Error, Scheme> ReadScheme(Arguments arguments, Medium? medium) =>
        (arguments.Read(Flags.Scheme, text => IsTwoPoint(text, medium),
                absent: medium is { HasMultipliers: true } or { HasTies: true }),
            arguments.Read(Flags.Penalty,
                text => (Names(arguments, Scheme.TwoPoint) || medium?.HasTies == true) && text != Flags.Penalty.Default
                ? throw Values.Fault($"The two-point scheme has no penalty. Leave it out, or give --scheme dg if FIELD is a box.")
                : Values.Positive(text)))
        .Apply((isTwoPoint, penalty) => isTwoPoint ? Scheme.TwoPoint : Scheme.Dg(penalty));

    private static bool IsTwoPoint(string text, Medium? medium)
    {
        var isTwoPoint = Values.Choice(text, "dg", "two-point") == 1;
        return isTwoPoint || medium?.HasTies != true
            ? isTwoPoint
            : throw Values.Fault($"A field model's transmissibilities are those of the two-point scheme. Leave it out.");
    }

    private static Validation<Error, ModeChoice> ReadModes(Arguments arguments) => arguments.Has(Flags.Modes)
        ? arguments.Read(Flags.Modes, text => arguments.Has(Flags.ModeThreshold)
            ? throw Values.Fault($"It cannot go with --mode-threshold. Give one of them.")
            : ModeChoice.Fixed(Values.Whole(text)))
        : arguments.Read(Flags.ModeThreshold, text => ModeChoice.Below(Values.Number(text)));

    private static Validation<Error, ModeChoice> ReadCoupledModes(Arguments arguments, Medium? medium)
    {
        var scheme = ReadScheme(arguments, medium).OrNull();
        var usual = medium is null || scheme is null ? Modes.Coupled().CoupledBelow : scheme.Terms.Tuning(medium.Grid).Threshold;
        var flag = Flags.ModeThreshold with { Default = Invariant($"{usual}") };
        return arguments.Read(flag, text => ModeChoice.Coupled(Values.Number(text)));
    }

    private static Validation<Error, Localization> ReadLocalization(Arguments arguments) =>
        (arguments.Read(Flags.Localization, text => text.Equals("glued", StringComparison.OrdinalIgnoreCase)
                ? throw Values.Fault($"The glued basis is the sweep's. Give --method sweep, or choose blended or truncated.")
                : Values.Choice(text, "blended", "truncated")),
            arguments.Read(Flags.Layers, Values.Count))
        .Apply((kind, layers) => kind == 0 ? Localization.Blended(layers) : Localization.Truncated(layers));

    private static Validation<Error, Localization> ReadGlued(Arguments arguments) => Arguments.Check(Flags.Method.Name, () =>
    {
        var strays = Array.FindAll(FixedInSweep, flag => arguments.Has(flag)
            && !string.Equals(arguments.Text(flag), DefaultOf(flag, isSweep: true), StringComparison.OrdinalIgnoreCase));
        var names = string.Join(" or ", strays.Select(flag => $"--{flag.Name}"));
        return strays is []
            ? Localization.Glued
            : throw Values.Fault($"The sweep has no use for {names}. Leave that out, or give --method adaptive.");
    });

    private static Validation<Error, Stopping> ReadStopping(Arguments arguments, bool isSweep) =>
        (arguments.Read(Flags.Tolerance,
            text => new Stopping { Tolerance = SeeksTolerance(arguments) ? Values.Number(text) : 0 }),
            Arguments.Check(Flags.Iterations.Name,
                () => new Stopping { Iterations = Values.Whole(TextOf(Flags.Iterations, arguments, isSweep)!) }))
        .Apply((accuracy, limit) =>
        {
            var stopping = accuracy with { Iterations = limit.Iterations, Certify = arguments.Has(Flags.Certify) };
            return isSweep ? SweepRoute.Stopping(stopping, mayGiveUp: false) : stopping;
        });
}
