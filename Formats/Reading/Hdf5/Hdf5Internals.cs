using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace CemFunctional.Reading;

/// <summary>What PureHDF knows and does not tell. A later version may keep it elsewhere.</summary>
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

    public static ulong Address(NativeObject held) => (ulong)Property(Property(held, "Reference"), "Value")!;

    /// <summary>A reference is the address of what it names, and nothing more.</summary>
    public static ulong Address(NativeObjectReference1 reference) => Unsafe.BitCast<NativeObjectReference1, ulong>(reference);

    public static IH5Object Object(Hdf5Node node, string name)
    {
        var type = typeof(NativeObject).GetProperty("Reference", Any)!.PropertyType;
        return (IH5Object)Call(Activator.CreateInstance(type, name, node.Address, node.File.Native)!, "Dereference")!;
    }

    /// <summary>A group's links, none of them followed. Other objects have none.</summary>
    public static IEnumerable<Hdf5Link> Links(IH5Object group)
    {
        var messages = Items(Property(Property(group, "Header"), "HeaderMessages")).Select(message => Property(message, "Data"));
        var named = messages.OfType<object>().ToLookup(message => message.GetType().Name);
        if (named["SymbolTableMessage"].FirstOrDefault() is { } table)
            return OldLinks(group, table);

        // A large group keeps its links in a heap, and a small one in its header.
        var info = named["LinkInfoMessage"].FirstOrDefault();
        var isLarge = Property(info, "BTree2NameIndexAddress") is ulong and not (ulong.MaxValue or uint.MaxValue);
        var links = isLarge ? Items(Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", info)) : named["LinkMessage"];
        return links.Select(LinkOf);
    }

    // Before HDF5 1.8 a group is a tree of entries, whose names and targets lie in a heap.
    private static IEnumerable<Hdf5Link> OldLinks(IH5Object group, object table)
    {
        var heap = Property(table, "LocalHeap")!;
        string? Text(object? offset) =>
            offset is null ? null : (string?)Call(heap, "GetObjectName", Convert.ToUInt64(offset, null));
        var decode = typeof(NativeGroup).GetMethod("DecodeGroupKey", Any)!;
        var tree = Call(table, "GetBTree1", decode.CreateDelegate(typeof(Func<>).MakeGenericType(decode.ReturnType), group));
        var nodes = Items(Call(group, "EnumerateSymbolTableNodes", tree));
        return
            from node in nodes
            from entry in Items(Property(node, "GroupEntries"))
            let target = Text(Property(Property(entry, "ScratchPad"), "LinkValueOffset"))
            select new Hdf5Link(Text(Property(entry, "LinkNameOffset"))!, (ulong)Property(entry, "HeaderAddress")!, target, null);
    }

    private static Hdf5Link LinkOf(object? message)
    {
        var end = Property(message, "LinkInfo");
        var target = Property(end, "Value") ?? Property(end, "FullObjectPath");
        var address = Property(end, "HeaderAddress") as ulong? ?? 0;
        return new($"{Property(message, "LinkName")}", address, target as string, Property(end, "FilePath") as string);
    }

    private static object? Call(object owner, string name, params object?[] arguments) =>
        owner.GetType().GetMethod(name, Any)!.Invoke(owner, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    private static object? Property(object? owner, string name) => owner?.GetType().GetProperty(name, Any)?.GetValue(owner);

    private static IEnumerable<object?> Items(object? list) => (list as IEnumerable)?.Cast<object?>() ?? [];
}

/// <summary>A member of a group. A hard link has an address, a soft one a path, and an external one a file too.</summary>
internal sealed record Hdf5Link(string Name, ulong Address, string? Target, string? File);
