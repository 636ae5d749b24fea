using System.Linq.Expressions;
using System.Reflection;

namespace CemFunctional.Properties.Architecture;

/// <summary>What every public type and method keeps to.</summary>
public class ContractTests
{
    private readonly object[] values = Specimens.All(variant: 0);

    [Fact]
    public void Every_record_is_equal_by_value()
    {
        var (again, other) = (Specimens.All(variant: 0), Specimens.All(variant: 1));
        var records = Specimens.PublicTypes.Where(type => type.GetMethod("<Clone>$") is not null).ToList();
        Assert.NotEmpty(records);
        Assert.All(records, type =>
        {
            var n = Array.FindIndex(values, type.IsInstanceOfType);
            Assert.True(values[n].Equals(again[n]) && values[n].GetHashCode() == again[n].GetHashCode(), $"{type} by reference");
            Assert.False(values[n].Equals(other[n]), $"{type} ignores its parts");
        });
    }

    [Fact]
    public void A_null_argument_is_named_at_once()
    {
        const BindingFlags Own = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        var nullability = new NullabilityInfoContext();
        var parameters = Specimens.PublicTypes.Where(type => !type.IsValueType)
            .SelectMany(type => type.GetMembers(Own).OfType<MethodBase>())
            .Select(method =>
                method is MethodInfo { IsGenericMethod: true } open ? open.MakeGenericMethod(typeof(object)) : method)
            .SelectMany(method => method.GetParameters())
            .Where(each => !each.ParameterType.IsValueType && !each.IsOut)
            .Where(each => nullability.Create(each).WriteState == NullabilityState.NotNull)
            .ToList();
        Assert.InRange(parameters.Count, 150, 1000);
        var faults = parameters.Where(each => !IsNamed(each)).Select(each =>
            $"{each.Member.DeclaringType.Name}.{each.Member.Name}({Names((MethodBase)each.Member)}):{each.Name}");
        Assert.True(!faults.Any(), string.Join('\n', faults));
    }

    [Fact]
    public void A_null_from_a_users_function_names_the_strategy()
    {
        var start = Checks.Typical.Snapshots().Offline();
        Checks.Refused("marking", "'mine'", () => start.Next(Marking.From((_, _) => null, "mine").CappedAt(999)));
        Checks.Refused("marking", "ByStep", () => start.Next(Marking.ByStep(_ => null)));
        Checks.Refused("enrichment", "'mine'", () => start.Next(enrichment: Enrichment.From((_, _) => [null], "mine")));
        Checks.Refused("enrichment", "ByStep", () => start.Next(enrichment: Enrichment.ByStep(_ => null)));
        Checks.Refused("localization", "'mine'", () => start.Auxiliary.Localize(Localization.From((_, _) => null, "mine")));
        Checks.Refused("functions", "null", () => start.Space.WithFunctions([null]));
        Checks.Refused("steps", "null", () => new Step[1].Run());
    }

    private static string Names(MethodBase method) => string.Join(',', method.GetParameters().Select(each => each.Name));

    private bool IsNamed(ParameterInfo missing)
    {
        var method = (MethodBase)missing.Member;
        var arguments = Array.ConvertAll(method.GetParameters(), each =>
            each == missing ? null : each.HasDefaultValue ? each.DefaultValue : Sample(each.ParameterType));
        var fault = Record.Exception(() => method is ConstructorInfo constructor
            ? constructor.Invoke(arguments)
            : method.Invoke(method.IsStatic ? null : Sample(method.DeclaringType), arguments));
        var name = method.Name.StartsWith("set_", StringComparison.Ordinal) ? method.Name[4..] : missing.Name;
        return fault?.InnerException is ArgumentNullException named && named.ParamName == name;
    }

    private object Sample(Type type)
    {
        if (type.IsValueType)
            return Activator.CreateInstance(type);
        if (type.GetMethod("Invoke") is not { } invoke)
            return values.First(type.IsInstanceOfType);
        var parameters = invoke.GetParameters().Select(each => Expression.Parameter(each.ParameterType));
        return Expression.Lambda(type, Expression.Default(invoke.ReturnType), parameters).Compile();
    }
}
