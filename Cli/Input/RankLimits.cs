namespace CemFunctional.Cli;

/// <summary>What stays on one machine. Under several ranks it is refused before any file is read.</summary>
internal static class RankLimits
{
    private const string Cure = "or run cem as one process, without mpiexec";

    private static readonly Flag[] OnOneMachine = [Flags.Reference, Flags.Trace, Flags.To, Flags.Space, Flags.SaveSpace];

    /// <exception cref="UsageException">The command asks for any of that.</exception>
    public static void Require(string verb, Arguments arguments, Ranks ranks)
    {
        if (ranks.Count == 1)
            return;
        var stays = Invariant($"stays on one machine, and {ranks.Count} ranks were started");
        if (verb == "paper")
            throw Values.Fault($"cem paper runs the adaptive method, which {stays}. Run it without mpiexec.");
        if (Array.Find(OnOneMachine, arguments.Has) is { } flag)
            throw Values.Fault($"--{flag.Name} {stays}. Leave it out, {Cure}.");
        if (MethodChoice.AdaptiveFlag(arguments) is { } cause)
            throw Values.Fault($"{cause} asks for the adaptive method, which {stays}. Give --method sweep, {Cure}.");
    }
}
