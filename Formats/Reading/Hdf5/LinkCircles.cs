using PureHDF;

namespace CemFunctional.Reading;

/// <summary>
/// Finds links that lead back to themselves within one group. The library follows those without reading, so that no
/// <see cref="StackGuard"/> could stop it.
/// </summary>
internal static class LinkCircles
{
    public static void RequireNone(Request request, IH5Group root)
    {
        var groups = new Queue<(IH5Group Group, int Depth)>([(root, 0)]);
        for (var seen = 0; seen < Limits.Arrays && groups.TryDequeue(out var next); seen++)
        {
            var links = Hdf5Internals.Links(next.Group);
            if (links is not null && InCircle(request, links) is { } name)
                throw request.Fault($"its link {Faults.Quote(name)} leads back to itself. Remove it, or save the array alone.");
            var hardLinks = links?.Where(link => link.Target is null && !link.Name.Contains('/'));
            var members = hardLinks?.Select(link => next.Group.Get(link.Name)) ?? next.Group.Children();
            foreach (var inner in next.Depth > Limits.GroupDepth ? [] : members.Take(Limits.Arrays).OfType<IH5Group>())
                groups.Enqueue((inner, next.Depth + 1));
        }
    }

    private static string? InCircle(Request request, Hdf5Link[] links)
    {
        var leadsTo = new Dictionary<string, string>();
        foreach (var (name, target, file) in links)
        {
            var isHere = file is null ? target is [not '/', ..] : Path.GetFileName(file) == Path.GetFileName(request.Name);
            if (isHere && target is not null)
                leadsTo.TryAdd(name, target.TrimStart('/').Split('/')[0]);
        }

        // A chain with more steps than there are links has gone round.
        bool GoesRound(string name) => Enumerable.Range(0, leadsTo.Count + 1).All(_ => leadsTo.TryGetValue(name, out name!));
        return leadsTo.Keys.FirstOrDefault(GoesRound);
    }
}
