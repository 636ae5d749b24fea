namespace CemFunctional.Reading;

/// <summary>Two cells that touch across an axis, the second being further along it, with the area that they share.</summary>
internal readonly record struct Contact(int Axis, GridIndex First, GridIndex Second, Vector3 Area);

/// <summary>Where the cells of neighbouring columns touch, on the sheet between the two pillars that the columns share.</summary>
/// <remarks>
/// On that sheet a place is its depth and its share s of the way from one pillar to the other. A cell's top and bottom are
/// straight lines there, so two cells share a convex polygon, whatever the throw and however their edges cross.
/// </remarks>
/// <param name="pillars">The corners, with depths that never fall down a pillar of a column's active cells.</param>
/// <param name="shape">The cells along each axis.</param>
/// <param name="isActive">Which cells count.</param>
internal sealed class Overlaps(Pillars pillars, GridIndex shape, bool[] isActive)
{
    /// <summary>All contacts across x or y. The work grows with their number and that of the cells.</summary>
    public List<Contact> Across(int axis)
    {
        var contacts = new List<Contact>();
        foreach (var top in Box.Of(shape with { Z = 1 }).Between(axis, 0, shape[axis] - 1))
        {
            var (near, far) = (Faces(top, axis, upper: 1), Faces(top.Moved(axis, 1), axis, upper: 0));
            var first = 0;
            foreach (var own in near)
            {
                while (first < far.Count && far[first].IsAbove(own))
                    first++;
                for (var n = first; n < far.Count && !own.IsAbove(far[n]); n++)
                {
                    if (Area(own, far[n], top.Moved(axis, 1), 1 - axis) is var area && area != default)
                        contacts.Add(new(axis, own.Cell, far[n].Cell, area));
                }
            }
        }

        return contacts;
    }

    // What lies on the side of a line where some function, linear in s and depth, is not negative.
    private static List<Place> Clipped(List<Place> polygon, Func<Place, double> inside)
    {
        var kept = new List<Place>();
        for (var n = 0; n < polygon.Count; n++)
        {
            var (from, to) = (polygon[n], polygon[(n + 1) % polygon.Count]);
            var (here, there) = (inside(from), inside(to));
            if (here >= 0)
                kept.Add(from);
            if (here * there < 0 && here / (here - there) is var way)
                kept.Add(new(double.Lerp(from.S, to.S, way), double.Lerp(from.Depth, to.Depth, way)));
        }

        return kept;
    }

    private List<Face> Faces(GridIndex top, int axis, int upper)
    {
        var faces = new List<Face>();
        for (var cell = top; cell.Z < shape.Z; cell = cell.Moved(2, 1))
        {
            var corner = default(GridIndex).With(axis, upper);
            Line Edge(int z) =>
                new(pillars.Depth(cell, corner with { Z = z }), pillars.Depth(cell, corner.With(1 - axis, 1) with { Z = z }));
            if (isActive[shape.Number(cell)] && Edge(0) != Edge(1))
                faces.Add(new(cell, Edge(0), Edge(1)));
        }

        return faces;
    }

    private Vector3 Area(Face own, Face other, GridIndex pillar, int along)
    {
        List<Place> polygon = [new(0, own.Top.Start), new(1, own.Top.End), new(1, own.Bottom.End), new(0, own.Bottom.Start)];
        polygon = Clipped(polygon, place => place.Depth - other.Top.At(place.S));
        polygon = Clipped(polygon, place => other.Bottom.At(place.S) - place.Depth);
        Vector3 InSpace(Place place) =>
            (1 - place.S) * (Vector3)pillars.At(pillar, place.Depth)
                + place.S * (Vector3)pillars.At(pillar.Moved(along, 1), place.Depth);
        return Vector3.AreaOf([.. polygon.ConvertAll(InSpace)]);
    }

    private readonly record struct Place(double S, double Depth);

    // Its depths on the two pillars.
    private readonly record struct Line(double Start, double End)
    {
        public double At(double s) => double.Lerp(Start, End, s);
    }

    private readonly record struct Face(GridIndex Cell, Line Top, Line Bottom)
    {
        public bool IsAbove(Face other) => Bottom.Start <= other.Top.Start && Bottom.End <= other.Top.End;
    }
}
