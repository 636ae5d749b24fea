namespace CemFunctional.Laws;

/// <summary>
/// A law does not hold. The message names it and gives the C# that rebuilds the simplest problem found to break it.
/// </summary>
public sealed class LawException : Exception
{
    internal LawException(string law, ProblemCase counterexample, string finding, Exception? cause = null)
        : base($"The law {law} fails: {finding}{Environment.NewLine}Counterexample: {counterexample}", cause) =>
        (Law, Counterexample) = (law, counterexample);

    /// <summary>The name of the law in <see cref="StrategyLaws"/> or <see cref="Laws.Law"/>, or <c>AddsFunctions</c>.</summary>
    public string Law { get; }

    /// <summary>The shrunk problem.</summary>
    public ProblemCase Counterexample { get; }
}
