using System.Collections;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace CemFunctional.Reading;

/// <summary>What PureHDF knows and does not tell. Should a later version differ, these find nothing.</summary>
internal static class Hdf5Internals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>
    /// Runs a read, and tells it whether the numbers are big-endian. The library refuses those, so it is told that they are not.
    /// </summary>
    public static T WithBytesAsStored<T>(IH5DataType type, Func<bool, T> read)
    {
        var holder = Array.Find(type.GetType().GetFields(Any), field => field.FieldType.Name == "DatatypeMessage");
        var description = Property(holder?.GetValue(type), "BitField");
        var order = description?.GetType().GetProperty("ByteOrder", Any);
        if (order?.GetValue(description) is not Enum stored || stored.ToString() != "BigEndian")
            return read(false);
        order.SetValue(description, Enum.Parse(order.PropertyType, "LittleEndian"));
        try
        {
            return read(true);
        }
        finally
        {
            order.SetValue(description, stored);
        }
    }

    /// <summary>A group's links, none of them followed; or null for a group in the format before 1.8.</summary>
    public static Hdf5Link[]? Links(IH5Group group)
    {
        var header = typeof(NativeObject).GetProperty("Header", Any)?.GetValue(group);
        var messages = Items(Property(header, "HeaderMessages")).Select(message => Property(message, "Data")).ToList();
        if (messages.Find(message => message?.GetType().Name == "LinkInfoMessage") is not { } info)
            return null;

        // A large group keeps its links in a heap, and a small one in its header.
        var isLarge = Property(info, "BTree2NameIndexAddress") is ulong and not (ulong.MaxValue or uint.MaxValue);
        var links = isLarge
            ? Items(typeof(NativeGroup).GetMethod("EnumerateLinkMessagesFromLinkInfoMessage", Any)?.Invoke(group, [info]))
            : messages.Where(message => message?.GetType().Name == "LinkMessage");
        return [.. links.Take(Limits.Arrays).Select(LinkOf)];
    }

    private static Hdf5Link LinkOf(object? message)
    {
        var end = Property(message, "LinkInfo");
        var target = Property(end, "Value") ?? Property(end, "FullObjectPath");
        return new($"{Property(message, "LinkName")}", target as string, Property(end, "FilePath") as string);
    }

    private static object? Property(object? owner, string name) => owner?.GetType().GetProperty(name, Any)?.GetValue(owner);

    private static IEnumerable<object?> Items(object? list) => (list as IEnumerable)?.Cast<object?>() ?? [];
}

/// <summary>A member of a group. A soft link has the path that it leads to, and an external link that file's name too.</summary>
internal sealed record Hdf5Link(string Name, string? Target, string? File);
