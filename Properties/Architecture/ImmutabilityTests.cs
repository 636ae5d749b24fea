using System.Reflection;
using System.Runtime.CompilerServices;
using static CemFunctional.Properties.Architecture.Specimens;

namespace CemFunctional.Properties.Architecture;

public class ImmutabilityTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    [Fact]
    public void Public_types_cannot_be_changed_or_derived_from() => Assert.Empty(PublicTypes.SelectMany(Faults));

    [Fact]
    public void The_check_of_immutability_sees_each_kind_of_fault() => Assert.Equal(
        ["Leaky", "Leaky.<Count>k__BackingField", "Leaky.Count", "Leaky.get_Values"],
        Faults(typeof(Leaky)).Order(StringComparer.Ordinal));

    [Fact]
    public void No_public_name_is_ambiguous_beside_the_libraries_that_users_import()
    {
        string[] imported =
            ["System", "System.Linq", "LanguageExt", "FsCheck", "FsCheck.Fluent", "MathNet.Numerics.LinearAlgebra"];
        Type[] anchors = [typeof(object), typeof(LanguageExt.Unit), typeof(FsCheck.Property), typeof(MathNet.Numerics.Control)];
        var theirs = anchors.SelectMany(type => type.Assembly.GetExportedTypes())
            .Where(type => !type.IsNested && imported.Contains(type.Namespace));
        Assert.Empty(PublicTypes.Select(type => type.Name).Intersect(theirs.Select(type => type.Name)));
    }

    private static IEnumerable<string> Faults(Type type) =>
    [
        .. type.IsSealed ? [] : new[] { type.Name },
        .. type.GetFields(Declared)
            .Where(field => !field.IsInitOnly && !field.IsLiteral)
            .Select(field => $"{type.Name}.{field.Name}"),
        .. type.GetProperties(Declared)
            .Where(property =>
                property.SetMethod?.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit)) == false)
            .Select(property => $"{type.Name}.{property.Name}"),
        .. type.GetMethods(Declared).Where(method => method.IsPublic && IsMutable(method.ReturnType))
            .Select(method => $"{type.Name}.{method.Name}"),
    ];

    private static bool IsMutable(Type type) =>
        type.IsArray || type.IsByRef || type.Name is "Span`1" or "Memory`1" or "ArraySegment`1"
        || (type.Namespace == "System.Collections.Generic" && !type.Name.StartsWith("IReadOnly", StringComparison.Ordinal)
            && type.Name != "IEnumerable`1")
        || type.GenericTypeArguments.Any(IsMutable);

    public class Leaky
    {
        public int Count { get; set; }

        public double[] Values { get; } = [];
    }
}
