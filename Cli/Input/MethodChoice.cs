using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>The library's method as the flags set it, with the words that go with it.</summary>
internal sealed record MethodChoice(Method Method, Arguments Arguments)
{
    // Settings get a warning if they take this many times as long as the defaults.
    private const double FarLonger = 3.5;

    // The settings of the offline space; those and the paper's others; and all that ask for the adaptive method, unless --method
    // says otherwise.
    private static readonly Flag[]
        OfOffline = [Flags.Modes, Flags.ModeThreshold, Flags.Partition, Flags.Localization, Flags.Layers],
        OfPaper = [Flags.Blocks, .. OfOffline, Flags.Theta, Flags.OnlineLayers, Flags.Iterations],
        Steering = [.. OfPaper, Flags.Enrichment, Flags.Space, Flags.SaveSpace];

    public MethodFlags Words => MethodFlags.Named(Method.Name);

    public bool HasTolerance => SeeksTolerance(Arguments);

    /// <summary>Where the rock could not be read, the flags are still checked as far as they can be without it.</summary>
    public static Validation<Error, MethodChoice> Read(Job job, Medium? rock)
    {
        var arguments = job.Arguments;
        var medium = rock ?? Medium.Create(Grid.Uniform([1, 1]), [1]).ThrowIfFail();
        var loaded = arguments.Read<SavedSpace[]>(Flags.Space, path => [ReadSpace(arguments, path)], absent: []);
        var space = loaded.OrNull()?.SingleOrDefault();
        var scheme = space is null || arguments.Has(Flags.Scheme) || arguments.Has(Flags.Penalty)
            ? ReadScheme(arguments, medium, UsualScheme(arguments, medium))
            : space.Scheme;
        var unnamed = arguments.Is(Flags.Sides, "periodic") ? Method.Sweep(medium)
            : IsSteered(arguments) ? Method.Adaptive(medium)
            : arguments.Has(Flags.Wells) ? Method.Sweep(medium)
            : Method.For(medium, scheme.OrNull());
        var named = arguments.Read(
            Flags.Method, text => MethodFlags.All[Values.Choice(text, MethodFlags.Names)].Usual(medium), absent: unnamed);
        var usual = (named.OrNull() ?? unnamed) with { Scheme = scheme.OrNull() ?? unnamed.Scheme };
        var words = MethodFlags.Named(usual.Name);
        return (named, ReadBlocks(arguments, usual, rock), scheme,
                words.ReadStages(arguments, usual), ReadStopping(arguments, words), job.Resources(), loaded)
            .Apply((_, blocks, scheme, stages, stopping, resources, _) => new MethodChoice(stages with
            {
                Blocks = blocks.Blocks,
                Scheme = scheme,
                Space = space,
                Stopping = stopping,
                Resources = resources,
                LeavesRoomForReference = arguments.Has(Flags.Reference),
            }, arguments));
    }

    /// <summary>The scheme without --scheme. A penalty asks for dg, unless that could not apply the medium.</summary>
    public static Scheme UsualScheme(Arguments arguments, Medium medium) => Scheme.For(medium,
        preferred: NeedsTwoPoint(arguments) ? Scheme.TwoPoint
            : arguments.Has(Flags.Penalty) ? Scheme.Dg()
            : arguments.Has(Flags.Trace) ? Scheme.TwoPoint
            : null,
        isSegmented: arguments.Has(Flags.Phases));

    /// <summary>
    /// --tolerance, with its default. Beside a coarse model the whole grid is solved only for comparison, and a permeability errs
    /// by the square of its solve's error.
    /// </summary>
    public static Flag ToleranceFlag(Arguments arguments) =>
        arguments.Has(Flags.To) ? Flags.Tolerance with { Default = "3e-3" } : Flags.Tolerance;

    /// <summary>Whether the flags choose the method, whatever the grid's size.</summary>
    public static bool IsSteered(Arguments arguments) => arguments.Has(Flags.Method) || Array.Exists(Steering, arguments.Has);

    public static bool HasPaperFlag(Arguments arguments) => Array.Exists(OfPaper, arguments.Has);

    /// <summary>The flag that asks for the adaptive method, if one does.</summary>
    public static string? AdaptiveFlag(Arguments arguments) =>
        arguments.Has(Flags.Method) ? arguments.Is(Flags.Method, "adaptive") ? "--method adaptive" : null
        : Array.Find(Steering, arguments.Has) is { } flag ? $"--{flag.Name}"
        : null;

    /// <summary>Whether a flag asks for what only the two-point scheme has.</summary>
    public static bool NeedsTwoPoint(Arguments arguments) => Array.Exists([Flags.Fixed, Flags.Wells], arguments.Has);

    /// <summary>Whether --scheme is given as this one.</summary>
    public static bool Names(Arguments arguments, Scheme scheme) => arguments.Is(Flags.Scheme, scheme.ToString());

    /// <summary>The first stage, with a warning if the later ones will be slow.</summary>
    public SnapshotSpace Snapshots(Problem problem, Terminal terminal)
    {
        var snapshots = Method.Snapshots(problem);
        WarnIfSlow(problem.Grid, terminal);
        return snapshots;
    }

    public void WarnIfSlow(Grid grid, Terminal terminal)
    {
        if (Method.Slowdown(grid) is > FarLonger and var slowdown)
        {
            terminal.Warning(Invariant($"These settings will take roughly {slowdown:N0} times as long as the defaults. ")
                + "Fewer --layers, --online-layers or modes, or the default --blocks, would be faster.");
        }
    }

    private static bool SeeksTolerance(Arguments arguments) => arguments.Has(Flags.Tolerance) || !arguments.Has(Flags.Iterations);

    private static SavedSpace ReadSpace(Arguments arguments, string path) =>
        Array.Find(OfOffline, flag => arguments.Has(flag) && arguments.Text(flag) != flag.Default) is { } stray
            ? throw Values.Fault($"A saved space has its modes and its basis already. Leave out --{stray.Name}, or --space.")
            : SavedSpace.Load(path).OrFault();

    private static Validation<Error, Method> ReadBlocks(Arguments arguments, Method usual, Medium? rock) =>
        arguments.Read(Flags.Blocks, text =>
        {
            var method = usual with { Blocks = [.. Values.Along(text, Values.Count)] };
            return rock is null ? method : method with { Blocks = method.BlocksOn(rock.Grid) };
        }, absent: usual);

    private static Validation<Error, Scheme> ReadScheme(Arguments arguments, Medium medium, Scheme usual) =>
        (arguments.Read(Flags.Scheme, text => IsTwoPoint(text, medium), absent: usual == Scheme.TwoPoint),
            arguments.Read(Flags.Penalty,
                text => (Names(arguments, Scheme.TwoPoint) || medium.HasTies || NeedsTwoPoint(arguments))
                    && text != Flags.Penalty.Default
                ? throw Values.Fault($"The two-point scheme has no penalty. Leave it out, or give --scheme dg if FIELD is a box.")
                : Values.Positive(text)))
        .Apply((isTwoPoint, penalty) => isTwoPoint ? Scheme.TwoPoint : Scheme.Dg(penalty));

    private static bool IsTwoPoint(string text, Medium medium)
    {
        var isTwoPoint = Values.Choice(text, "dg", "two-point") == 1;
        return isTwoPoint || !medium.HasTies
            ? isTwoPoint
            : throw Values.Fault($"A field model's transmissibilities are those of the two-point scheme. Leave it out.");
    }

    private static Validation<Error, Stopping> ReadStopping(Arguments arguments, MethodFlags words) =>
        (arguments.Read(ToleranceFlag(arguments),
                text => new Stopping { Tolerance = SeeksTolerance(arguments) ? Values.Number(text) : 0 }),
            arguments.Read(words.WithDefault(Flags.Iterations), text => new Stopping { Iterations = Values.Whole(text) }))
        .Apply((accuracy, limit) => limit with { Tolerance = accuracy.Tolerance, Certify = arguments.Has(Flags.Certify) });
}
