namespace CemFunctional.Cli;

/// <summary>The whole tool, from arguments to an exit code. No exception leaves it.</summary>
internal static class Tool
{
    public static string Version => typeof(Tool).Assembly.GetName().Version!.ToString(3);

    public static Exit Run(string[] words, Terminal terminal, CancellationToken interruption)
    {
        try
        {
            using var clock = new StageClock(terminal);
            var exit = CommandLine.Parse(words, terminal) is var (verb, arguments)
                ? verb.Run(new(arguments, terminal, clock, interruption))
                : Exit.Done;
            if (terminal.OutputFault is not { } fault || exit == Exit.Interrupted)
                return exit;
            terminal.Error($"Standard output could not be written: {fault.TrimEnd('.')}. Send it elsewhere, or make room.");
            return Exit.Failed;
        }
        catch (Exception thrown)
        {
            var (exit, message) = Explain(thrown.GetBaseException());
            terminal.Error(message);
            return exit;
        }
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
