using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>A command's words as they were typed, and the faults in their arrangement.</summary>
internal sealed record Arguments(string? Field, IReadOnlyDictionary<string, string[]> Given, string[] Faults)
{
    public bool Has(Flag flag) => Given.ContainsKey(flag.Name);

    /// <summary>A flag's values, or else its default.</summary>
    public string[] Texts(Flag flag) => Given.GetValueOrDefault(flag.Name) ?? (flag.Default is null ? [] : [flag.Default]);

    public string? Text(Flag flag) => Texts(flag) is [.., var last] ? last : null;

    /// <summary>Whether a flag's value is a word, in any letter case.</summary>
    public bool Is(Flag flag, string word) => string.Equals(Text(flag), word, StringComparison.OrdinalIgnoreCase);

    /// <summary>What a flag's value means. A fault in making it is laid at that flag.</summary>
    public Validation<Error, T> Read<T>(Flag flag, Func<string, T> meaning, T absent) =>
        Check(flag.Name, () => Text(flag) is { } text ? meaning(text) : absent);

    /// <summary>The same for a flag that has a default.</summary>
    public Validation<Error, T> Read<T>(Flag flag, Func<string, T> meaning) => Read(flag, meaning, absent: default!);

    /// <summary>What each of a repeated flag's values means, or the faults of them all.</summary>
    public Validation<Error, ImmutableList<T>> ReadEach<T>(Flag flag, Func<string, T> meaning) => Texts(flag).Aggregate(
        Validation<Error, ImmutableList<T>>.Success([]),
        (earlier, text) => (earlier, Check(flag.Name, () => meaning(text))).Apply((all, next) => all.Add(next)));

    public static Validation<Error, T> Check<T>(string setting, Func<T> make)
    {
        try
        {
            return Validation<Error, T>.Success(make());
        }
        catch (UsageException fault)
        {
            return Error.New(Flags.Blame(setting, fault.Message));
        }
        catch (CemException fault)
        {
            return Error.New(Flags.Blame(setting, fault.Describe(Flags.NameOf)));
        }
    }
}
