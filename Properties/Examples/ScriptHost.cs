using System.Diagnostics;
using System.Linq.Expressions;
using System.Reflection;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;

namespace CemFunctional.Properties.Examples;

/// <summary>A temporary copy of Examples/, beside the assemblies that the documented command publishes.</summary>
public sealed class ScriptHost : IAsyncLifetime
{
    public const string Command = "dotnet publish Laws -o artifacts/scripts";

    // What dotnet-script imports by default.
    private static readonly string[] Imports =
    [
        "System", "System.IO", "System.Collections.Generic", "System.Console", "System.Diagnostics", "System.Dynamic",
        "System.Linq", "System.Linq.Expressions", "System.Text", "System.Threading.Tasks",
    ];

    private readonly DirectoryInfo copy = Directory.CreateTempSubdirectory("cem-examples-");

    public string Examples => Path.Combine(copy.FullName, "Examples");

    public string Published => Path.GetFullPath(Command.Split(' ')[^1], copy.FullName);

    public async Task InitializeAsync()
    {
        Directory.CreateDirectory(Examples);
        foreach (var script in Repository.Scripts)
            File.Copy(Path.Combine(Repository.Root, "Examples", script), Path.Combine(Examples, script));

        // The assemblies were built with these tests, so they are published as they stand.
        var configuration = typeof(ScriptHost).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration;
        string[] arguments =
            [.. Command.Split(' ')[1..^1], Published, "--no-build", "-c", configuration, "--disable-build-servers"];
        using var publish = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = Repository.Root, RedirectStandardOutput = true });
        var output = await publish.StandardOutput.ReadToEndAsync();
        await publish.WaitForExitAsync();
        Assert.True(publish.ExitCode == 0, output);
    }

    public Task DisposeAsync()
    {
        try
        {
            copy.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a loaded assembly locked until the process ends.
        }
        return Task.CompletedTask;
    }

    /// <summary>Compiles code as if it stood in Examples/. Only its own directives give it the library.</summary>
    public Script<object> Compile(string name, string code)
    {
        var options = ScriptOptions.Default.WithFilePath(Path.Combine(Examples, name)).WithImports(Imports)
            .AddReferences(typeof(Expression).Assembly, typeof(ImmutableArray).Assembly, typeof(ParallelEnumerable).Assembly);
        return CSharpScript.Create(code, options, typeof(ScriptGlobals));
    }

    /// <summary>Runs a script, which must compile without a warning, and gives the lines that it printed.</summary>
    public async Task<List<string>> Run(string name, params string[] args)
    {
        var (script, globals) = (Compile(name, Repository.Read("Examples", name)), new ScriptGlobals(args));
        Assert.Empty(script.Compile());
        await script.RunAsync(globals);
        return globals.Printed;
    }
}

/// <summary>What a script sees unqualified. This WriteLine hides the console's, which all tests would have to share.</summary>
public sealed class ScriptGlobals(IList<string> args)
{
    public IList<string> Args => args;

    internal List<string> Printed { get; } = [];

    public void WriteLine(object line = null) => Printed.Add($"{line}");
}
