using PureHDF;
using PureHDF.VOL.Native;

namespace CemFunctional.Reading;

/// <summary>The datasets that an HDF5 file's links lead to, in that file or in others.</summary>
/// <remarks>We follow the links ourselves, since the library would follow a circle until the stack overflows.</remarks>
internal sealed class Hdf5Tree(Request request) : IDisposable
{
    // HDF5's own limit for one path.
    private const int MostLinks = 16;

    private readonly Dictionary<string, Hdf5File> files = [];
    private readonly Dictionary<Hdf5Node, Dictionary<string, Hdf5Link>> groups = [];
    private readonly Stack<IDisposable> opened = [];

    /// <summary>The first link that was found to lead round in a circle.</summary>
    public string? Circle { get; private set; }

    public List<(string Name, Hdf5Node Node, IH5Dataset Dataset)> Datasets(Content content) =>
    [
        .. Below([Open(request.Name, content).Root], prefix: "").Take(Limits.Arrays)
            .Where(each => each.Object is IH5Dataset).Select(each => (each.Name, each.Node, (IH5Dataset)each.Object)),
    ];

    public void Dispose()
    {
        while (opened.TryPop(out var each))
            each.Dispose();
    }

    // Groups are yielded too, so that the limit counts them. MATLAB keeps its own data under names with #.
    private IEnumerable<(string Name, Hdf5Node Node, IH5Object Object)> Below(Hdf5Node[] path, string prefix)
    {
        foreach (var link in Links(path[^1]).Values.Where(link => !link.Name.StartsWith('#')))
        {
            var (name, followed) = (prefix + link.Name, 0);
            var end = End(path[^1], link, ref followed);
            if (followed > MostLinks || path.Contains(end))
                Circle ??= name;
            if (end is null || path.Contains(end))
                continue;
            var found = Hdf5Internals.Object(end, link.Name);
            yield return (name, end, found);
            foreach (var inner in found is IH5Group && path.Length <= Limits.GroupDepth ? Below([.. path, end], $"{name}/") : [])
                yield return inner;
        }
    }

    // It is null if the link leads nowhere.
    private Hdf5Node? End(Hdf5Node group, Hdf5Link link, ref int followed)
    {
        if (link.Target is not { } target)
            return group with { Address = link.Address };
        if (++followed > MostLinks)
            return null;
        var node = link.File is { } other ? External(group.File, other)?.Root : target is ['/', ..] ? group.File.Root : group;
        foreach (var name in target.Split('/').Where(name => name is not ("" or ".")))
            node = node is not null && Links(node).TryGetValue(name, out var next) ? End(node, next, ref followed) : null;
        return node;
    }

    private Dictionary<string, Hdf5Link> Links(Hdf5Node node) => groups.TryGetValue(node, out var known)
        ? known
        : groups[node] = Hdf5Internals.Links(Hdf5Internals.Object(node, "")).Take(Limits.Arrays).ToDictionary(link => link.Name);

    // A file that has moved is looked for beside the one that names it.
    private Hdf5File? External(Hdf5File from, string name)
    {
        var folder = Path.GetDirectoryName(from.Path) ?? "";
        if (Array.Find([Path.Combine(folder, name), Path.Combine(folder, Path.GetFileName(name))], Disk.IsFile) is not { } path)
            return null;
        if (files.TryGetValue(Path.GetFullPath(path), out var known))
            return known;
        var content = Disk.Open(path)!;
        opened.Push(content);
        return Hdf5Reader.Recognises(content) ? Open(path, content) : null;
    }

    private Hdf5File Open(string path, Content content)
    {
        content.Stream.Position = 0;
        var file = H5File.Open(new StackGuard(content.Stream));
        opened.Push(file);
        return files[Path.GetFullPath(path is "" ? "." : path)] = new(path, file, content.Length);
    }
}

internal sealed record Hdf5File(string Path, NativeFile Native, long Bytes)
{
    public Hdf5Node Root => new(this, Hdf5Internals.Address(Native));
}

/// <summary>A group or a dataset, by its place in its file.</summary>
internal sealed record Hdf5Node(Hdf5File File, ulong Address);
