namespace CemFunctional.Cli;

/// <summary>The whole tool, from arguments to an exit code. No exception leaves it.</summary>
internal static class Tool
{
    public static string Version => typeof(Tool).Assembly.GetName().Version!.ToString(3);

    public static Exit Run(string[] words, Terminal terminal, Ranks ranks, CancellationToken interruption)
    {
        try
        {
            var exit = ranks.Together(() => Dispatch(words, terminal, ranks, interruption));
            if (terminal.OutputFault is not { } fault || exit == Exit.Interrupted)
                return exit;
            terminal.Error($"Standard output could not be written: {fault.TrimEnd('.')}. Send it elsewhere, or make room.");
            return Exit.Failed;
        }
        catch (Exception thrown)
        {
            var (exit, message) = Explain(thrown.GetBaseException());

            // The first rank has heard of every fault but one that has broken this rank.
            terminal.IsSilent &= !ranks.IsBroken;
            terminal.Error(message);
            return exit;
        }
    }

    /// <summary>For ranks that cannot reach each other.</summary>
    public static Exit RefuseLaunch(string message, Terminal terminal)
    {
        terminal.Error(message);

        // A launcher may end the job as soon as one rank fails, so the silent ones give the first some time.
        if (terminal.IsSilent)
            Thread.Sleep(TimeSpan.FromSeconds(2));
        return Exit.BadInput;
    }

    private static Exit Dispatch(string[] words, Terminal terminal, Ranks ranks, CancellationToken interruption)
    {
        using var clock = new StageClock(terminal);
        var parsed = CommandLine.Parse(words, terminal);
        SameInput.RequireWords(parsed?.Item1, parsed?.Item2, ranks);
        if (parsed is not var (verb, arguments))
            return Exit.Done;
        RankLimits.Require(verb.Name, arguments, ranks);
        SameInput.RequireFiles(verb, arguments, ranks);
        return verb.Run(new(arguments, terminal, clock, ranks, interruption));
    }

    private static (Exit, string) Explain(Exception fault) => fault switch
    {
        UsageException => (Exit.BadInput, fault.Message),
        CemException bad => (Exit.BadInput, Flags.Blame(bad.Setting, bad.Describe(Flags.NameOf))),
        OperationCanceledException => (Exit.Interrupted, "Interrupted before there was a result."),
        OutOfMemoryException => (Exit.Failed,
            "The memory ran out. Try a smaller --memory, more --blocks, fewer layers or no --reference, and check ulimit -v."),
        IOException => (Exit.Failed, fault.Message),
        _ => (Exit.Failed,
            $"cem {Version} has a fault. Please report it with your command. {fault.GetType().Name}: {fault.Message}"),
    };
}
