using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>One value of --method: what the other flags mean under it, and what to advise when it falls short.</summary>
internal abstract class MethodFlags
{
    public static MethodFlags[] All { get; } = [new AdaptiveFlags(), new SweepFlags()];

    public static string[] Names => Array.ConvertAll(All, each => each.Name);

    public abstract string Name { get; }

    public static MethodFlags Named(string name) => All[Array.IndexOf(Names, name)];

    /// <summary>The library's method of this name, with its defaults.</summary>
    public abstract Method Usual(Medium medium);

    /// <summary>A flag, with the default that it has under this method.</summary>
    public virtual Flag WithDefault(Flag flag) => flag;

    /// <summary>The method with the modes, partition, basis, marking and enrichment that the flags ask for.</summary>
    public abstract Validation<Error, Method> ReadStages(Arguments arguments, Method usual);

    /// <summary>The value of --enrichment that is in force.</summary>
    public virtual string EnrichmentOf(Method method) => Name;

    /// <summary>What to try when the iterations ran out.</summary>
    public abstract string Hastening(Arguments arguments);

    /// <summary>What to try after a stall, as sentences.</summary>
    public abstract string Unstalling(Arguments arguments, Method method);
}
