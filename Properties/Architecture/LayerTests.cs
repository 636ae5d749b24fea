using CemFunctional.Properties.Examples;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CemFunctional.Properties.Architecture;

public class LayerTests
{
    private static readonly string[] Stages =
    [
        "Grid", "Coarse", "Snapshots", "Auxiliary", "Localization", "Galerkin", "Indicators", "Enrichment", "Unfold", "Results",
        "Formats",
    ];

    private static readonly string[] Impure =
    [
        "System.Console", "System.IO.File", "System.IO.Directory", "System.IO.FileStream", "System.IO.FileInfo",
        "System.Diagnostics.Stopwatch", "System.DateTime", "System.DateTimeOffset", "System.TimeProvider", "System.Random",
    ];

    private static readonly Lazy<(SyntaxNode Node, ISymbol Symbol)[]> Names = new(FindNames);

    private static readonly Lazy<(string File, ISymbol Symbol)[]> Uses =
        new(() => [.. Names.Value.Select(use => (use.Node.SyntaxTree.FilePath, use.Symbol))]);

    [Fact]
    public void A_stage_uses_only_earlier_stages()
    {
        var between = Uses.Value
            .Where(use => use.Symbol is not INamespaceSymbol && use.Symbol.Locations.Any(location => location.IsInSource))
            .Select(use => (use.File, use.Symbol.Name, Declared: Home(use.Symbol)))
            .Where(use => Rank(use.File) != Rank(use.Declared)).Distinct().ToList();
        Assert.Contains(between, use => use is { Name: "AuxiliarySpace", File: "Localization/LocalizationStage.cs" });
        Assert.DoesNotContain(between, use => Rank(use.Declared) > Rank(use.File));
    }

    [Fact]
    public void Only_the_first_stage_names_a_scheme()
    {
        var users = Uses.Value
            .Where(use => use.Symbol is not INamespaceSymbol && use.Symbol.Locations.Any(location => location.IsInSource))
            .Where(use => IsInScheme(Home(use.Symbol)) && !IsInScheme(use.File))
            .Select(use => use.File);
        Assert.Equal(["Snapshots/Scheme.cs"], users.Distinct());
    }

    // A stage may take buffers from Vectors and Store. It never looks at the heap, collects it, or handles its pages.
    [Fact]
    public void Only_the_defaults_of_the_resources_ask_about_the_machines_memory()
    {
        string[] handlers =
            ["System.GC", "CemFunctional.Numerics.Memory", "CemFunctional.Numerics.Arena", "CemFunctional.Numerics.Pages"];
        Assert.All(handlers, name => Assert.NotNull(Type.GetType(name) ?? typeof(GridIndex).Assembly.GetType(name)));
        var uses = Uses.Value
            .Where(use => Stages[Rank(use.File)] != "Formats" && use.Symbol is not ITypeSymbol)
            .Where(use => handlers.Contains(TypeOf(use.Symbol)))
            .Select(use => (use.File, use.Symbol.Name));
        Assert.Equal([("Grid/Resources.cs", "AvailableBytes")], uses.Distinct());
    }

    // A built-in strategy may be named as the value of a default, and nowhere in a test.
    [Fact]
    public void No_stage_asks_which_strategy_or_scheme_it_was_given()
    {
        string[] strategies =
            ["Enrichment", "Localization", "Modes", "Partition", "Marking", "Scheme", "Preconditioner", "Estimator"];
        var named = Names.Value.Where(use => use.Symbol is { IsStatic: true } and (IPropertySymbol or IMethodSymbol)
            && strategies.Contains(use.Symbol.ContainingType.Name)).ToList();
        Assert.Contains(named, use => use.Symbol.Name == "Default");
        Assert.Empty(named.Where(use => IsCompared(use.Node))
            .Select(use => $"{use.Node.SyntaxTree.FilePath}: {use.Node.Parent}"));
    }

    [Fact]
    public void No_internal_type_spans_several_stages() => Assert.Empty(Uses.Value
        .Select(use => use.Symbol).OfType<INamedTypeSymbol>()
        .Where(type => type.DeclaredAccessibility != Accessibility.Public && type.Locations.All(place => place.IsInSource))
        .Where(type => type.Locations.DistinctBy(place => Rank(place.SourceTree.FilePath)).Count() > 1)
        .Select(type => type.Name));

    [Fact]
    public void Only_the_formats_touch_files_and_nothing_touches_the_console_or_the_clock()
    {
        var impure = Uses.Value
            .Where(use => !IsGivenTime(use.Symbol))
            .Select(use => (use.File, Type: TypeOf(use.Symbol)))
            .Where(use => Impure.Contains(use.Type)).Distinct().ToList();
        Assert.NotEmpty(impure);
        Assert.All(impure, use => Assert.True(
            Stages[Rank(use.File)] == "Formats" && use.Type.StartsWith("System.IO", StringComparison.Ordinal), $"{use}"));
    }

    [Fact]
    public void Numerics_knows_nothing_of_the_pipeline() => Assert.DoesNotContain(
        typeof(GridIndex).Assembly.GetReferencedAssemblies(), name => !name.Name.StartsWith("System", StringComparison.Ordinal));

    private static bool IsCompared(SyntaxNode name)
    {
        var value = name;
        while (value.Parent is ParenthesizedExpressionSyntax or InvocationExpressionSyntax
            || (value.Parent is MemberAccessExpressionSyntax access && access.Name == value))
            value = value.Parent;
        return value.Parent.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression
            || value.Parent is MemberAccessExpressionSyntax { Name.Identifier.Text: "Equals" }
            || value.Parent.Parent?.Parent is InvocationExpressionSyntax call
            && $"{call.Expression}".EndsWith("Equals", StringComparison.Ordinal);
    }

    // A time that is written out reads no clock.
    private static bool IsGivenTime(ISymbol symbol) => symbol is { Name: ".ctor", ContainingType.Name: "DateTimeOffset" }
        or ITypeSymbol { Name: nameof(TimeProvider) } or { IsStatic: false, ContainingType.Name: nameof(TimeProvider) };

    private static string TypeOf(ISymbol symbol) => (symbol as ITypeSymbol ?? symbol.ContainingType)?.ToString();

    // A type that later stages add members to belongs to the earliest.
    private static string Home(ISymbol symbol) => symbol.Locations.Select(location => location.SourceTree.FilePath).MinBy(Rank);

    private static bool IsInScheme(string file) => file.Split('/') is ["Snapshots", "Dg" or "TwoPoint", _];

    private static int Rank(string file)
    {
        Assert.Contains(file.Split('/')[0], Stages);
        return Array.IndexOf(Stages, file.Split('/')[0]);
    }

    private static IEnumerable<(string Path, string Name)> Sources(string folder, string namedFrom) =>
        Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(path => (path, Path.GetRelativePath(namedFrom, path).Replace('\\', '/')));

    // Compiles the pipeline's source, and lists what every name in it refers to.
    private static (SyntaxNode, ISymbol)[] FindNames()
    {
        var folder = Path.Combine(Repository.Root, "Pipeline");
        var trees = Sources(folder, namedFrom: folder).Concat(Sources(Path.Combine(Repository.Root, "Formats"), Repository.Root))
            .Where(file => file.Name.Split('/')[0] is not ("bin" or "obj"))
            .Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file.Path), path: file.Name)).ToList();
        var usings = CSharpSyntaxTree.ParseText(File.ReadAllText(
            Directory.EnumerateFiles(Path.Combine(folder, "obj"), "*GlobalUsings.g.cs", SearchOption.AllDirectories)
                .MaxBy(File.GetLastWriteTimeUtc)));
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is not ("CemFunctional.dll" or "cem.dll" or "CemFunctional.Properties.dll"))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create("CemFunctional", [.. trees, usings], references);
        return [.. trees.SelectMany(tree =>
        {
            var model = compilation.GetSemanticModel(tree);
            return tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                .Select(name => ((SyntaxNode)name, model.GetSymbolInfo(name).Symbol)).Where(use => use.Symbol is not null);
        })];
    }
}
