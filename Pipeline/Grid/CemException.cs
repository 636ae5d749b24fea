namespace CemFunctional;

/// <summary>A problem or a setting that cannot be solved as given. The message names the cause and the cure.</summary>
public sealed class CemException : Exception
{
    internal CemException(string setting, string message)
        : base(message) => Setting = setting;

    /// <summary>The setting at fault, in lower case, such as <c>penalty</c> or <c>source</c>.</summary>
    internal string Setting { get; }

    internal static void Require(bool condition, string setting, FormattableString message)
    {
        if (!condition)
            throw new CemException(setting, Invariant(message));
    }
}
