using System.CommandLine;
using System.CommandLine.Help;

namespace CemFunctional.Cli;

/// <summary>A command: its words for --help, what it takes, and its work.</summary>
internal sealed record Verb(string Name, string Help, bool TakesField, Flag[] Flags, string[] Examples, Func<Job, Exit> Run);

/// <summary>Splits the words into a command and its flags' texts. Values are judged later, all together.</summary>
internal static class CommandLine
{
    private static readonly Verb[] Verbs =
    [
        new("solve", "Solve for the pressure, to a tolerance.", TakesField: true, Flags.OfSolve,
        [
            "cem solve channels --out results",
            "cem solve layer.txt --size 1200x2200 --pressure ymin=1 --pressure ymax=0",
            "cem solve aquifer.npy --fixed river.csv --flux zmin=4e-4 --robin xmax=0.1:25",
            "cem solve MODEL.DATA --pressure none --well 5,57,4=1 --well 43,18,4=-1",
            "cem solve channels --source \"sin(pi*x)*y\" --theta 0.3 --iterations 4 --reference",
        ], job => SolveCommand.Run(job)),
        new("info", "Show how a file was read.", TakesField: true, [.. Flags.OfRock, Flags.Threads, Flags.Json],
        [
            "cem info spe_perm.dat --cells 60x220x85",
            "cem info image.png --transform \"10^(4*v)\"",
        ], job => InfoCommand.Run(job)),
        new("upscale", "Find the effective permeability: along each axis, as a tensor, or on a coarse grid.", TakesField: true,
            [.. Flags.OfRock, .. Flags.OfMethod, .. Flags.OfUpscaling, .. Flags.OfRun],
        [
            "cem upscale channels",
            "cem upscale rock.grdecl --within 0.1 --json",
            "cem upscale rock.grdecl --sides periodic",
            "cem upscale rock.grdecl --to 6x22x17 --scheme two-point --out coarse",
            "cem upscale scan.tif --phases 0=1,255=0 --crop 1:200,1:200,1:200 --axis z",
        ], job => UpscaleCommand.Run(job)),
        new("paper", "Rerun the six tables of Pun and Cheung's paper on the built-in media.", TakesField: false, Flags.OfRun,
            ["cem paper --out tables"], job => PaperCommand.Run(job)),
    ];

    /// <summary>The command to run, or null once --help or --version has been answered.</summary>
    public static (Verb, Arguments)? Parse(string[] words, Terminal terminal)
    {
        var version = new Option<bool>("--version") { Description = "Show the version." };
        var root = new Command("cem", "Darcy flow through rock of high contrast, by online adaptive CEM-GMsDGM.")
        {
            new HelpOption("--help", "-h") { Description = "Show the flags and some examples." }, version,
        };
        foreach (var each in Verbs)
            root.Add(Describe(each));
        var parsed = root.Parse(words is [] ? ["--help"] : words, new() { ResponseFileTokenReplacer = null });
        var verb = Array.Find(Verbs, each => each.Name == parsed.CommandResult.Command.Name);
        if (parsed.Action is HelpAction)
            Help(parsed, verb?.Examples ?? Array.ConvertAll(Verbs, each => each.Examples[0]), terminal);
        else if (parsed.GetResult(version) is { Implicit: false })
            terminal.Line(Tool.Version);
        else if (verb is null)
            throw Values.Fault($"'{words[0]}' is not a command. Give solve, info, upscale or paper.");
        else
            return (verb, Read(verb, parsed));
        return null;
    }

    private static Command Describe(Verb verb)
    {
        var command = new Command(verb.Name, verb.Help);
        if (verb.TakesField)
            command.Add(new Argument<string>("FIELD") { Description = "A file, a folder of slices, channels or channelized." });
        foreach (var flag in verb.Flags)
        {
            Option option = flag.Value is null
                ? new Option<bool>($"--{flag.Name}") { Arity = ArgumentArity.Zero }
                : new Option<string[]>($"--{flag.Name}") { HelpName = flag.Value };
            option.Description = flag.Default is null ? flag.Help : $"{flag.Help} Default: {flag.Default}.";
            command.Add(option);
        }
        return command;
    }

    private static void Help(ParseResult parsed, string[] examples, Terminal terminal)
    {
        using var text = new StringWriter();
        parsed.Invoke(new() { Output = text });
        terminal.Verbatim($"{text.ToString().TrimEnd()}\n\nExamples:\n{string.Concat(examples.Select(line => $"  {line}\n"))}");
    }

    private static Arguments Read(Verb verb, ParseResult parsed)
    {
        var (given, faults) = (new Dictionary<string, string[]>(), new List<string>());
        foreach (var flag in verb.Flags)
        {
            if (parsed.GetResult($"--{flag.Name}") is not System.CommandLine.Parsing.OptionResult { Implicit: false } result)
                continue;

            // The parser takes the next word for a value, even if it is a flag.
            var values = result.Tokens.Count(token => !token.Value.StartsWith("--", StringComparison.Ordinal));
            if (flag.Value is not null && values < result.IdentifierTokenCount)
                faults.Add($"--{flag.Name}: Its value is missing. Write --{flag.Name} {flag.Value}.");
            else
                given[flag.Name] = [.. result.Tokens.Select(token => token.Value)];
            if (!flag.Repeats && result.Tokens.Count > 1)
                faults.Add(Invariant($"--{flag.Name}: It is given {result.Tokens.Count} times. Give it once."));
        }
        // The parser takes any first word for FIELD, even a misspelt flag.
        var first = verb.TakesField ? parsed.GetResult("FIELD")?.Tokens : null;
        List<string> loose = [.. first?.Select(token => token.Value) ?? [], .. parsed.UnmatchedTokens];
        var field = verb.TakesField ? loose.Find(word => !word.StartsWith('-')) : null;
        if (field is not null)
            loose.Remove(field);
        if (loose.Count > 0)
            faults.Add($"cem {verb.Name} does not take '{string.Join(' ', loose)}'. See cem {verb.Name} --help.");
        return new(field, given, [.. faults]);
    }
}
