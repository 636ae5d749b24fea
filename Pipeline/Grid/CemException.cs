namespace CemFunctional;

/// <summary>What kind of fault a <see cref="CemException"/> reports.</summary>
public enum FaultKind
{
    /// <summary>A setting or an input is out of range, or does not fit the others.</summary>
    BadInput,

    /// <summary>The sources in a sealed region do not sum to zero.</summary>
    Imbalance,

    /// <summary>The penalty is too weak to make the form coercive, or to prove a bound.</summary>
    WeakPenalty,

    /// <summary>The contrast or the units are beyond double precision.</summary>
    Precision,

    /// <summary>The run would not fit in memory.</summary>
    Memory,
}

/// <summary>A problem or a setting that cannot be solved as given. The message names the cause and the cure.</summary>
public sealed class CemException : Exception
{
    private readonly Func<Func<string, string>, string> words;

    internal CemException(string setting, string message)
        : this(FaultKind.BadInput, setting, _ => message)
    {
    }

    /// <param name="kind">The kind.</param>
    /// <param name="setting">The setting at fault.</param>
    /// <param name="words">Makes the message, given what to call each setting that it mentions.</param>
    internal CemException(FaultKind kind, string setting, Func<Func<string, string>, string> words)
        : base(words(SettingNames.InLibrary))
    {
        Kind = kind;
        Setting = setting;
        this.words = words;
    }

    /// <summary>The kind of fault, for a caller that can recover from some.</summary>
    public FaultKind Kind { get; }

    /// <summary>The key of the setting at fault, in lower case, such as <c>penalty</c> or <c>source</c>.</summary>
    public string Setting { get; }

    /// <summary>The message, for a program whose users know the settings by other names than the library's.</summary>
    /// <param name="nameOf">Gives the name to print for a setting's key.</param>
    public string Describe(Func<string, string> nameOf)
    {
        ThrowIfNull(nameOf);
        return words(nameOf);
    }

    internal static void Require(bool condition, string setting, FormattableString message)
    {
        if (!condition)
            throw new CemException(setting, Invariant(message));
    }
}
