using System.Globalization;
using System.Runtime.CompilerServices;
using FsCheck.Xunit;

namespace CemFunctional.Properties;

/// <summary>
/// A <c>[Property]</c> that meets the same problems on every run. A failure prints its shrunk problem, and a seed to give as
/// <c>Replay</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LawAttribute : PropertyAttribute
{
    /// <param name="cases">How many problems. LAW_EFFORT=20 runs twenty times as many.</param>
    /// <param name="name">The test's name, which varies the problems from law to law.</param>
    public LawAttribute(int cases, [CallerMemberName] string name = "")
    {
        Cases = cases;
        Name = name;
        MaxTest = Effort * cases;
        Replay = string.Create(CultureInfo.InvariantCulture, $"{name.Sum(letter => letter)},11400714819323198485");
        QuietOnSuccess = true;
    }

    public static int Effort => int.Parse(Environment.GetEnvironmentVariable("LAW_EFFORT") ?? "1", CultureInfo.InvariantCulture);

    public int Cases { get; }

    public string Name { get; }
}
