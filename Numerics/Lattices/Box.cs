namespace CemFunctional.Numerics;

/// <summary>The places from Low up to, but not including, High along each axis.</summary>
internal readonly record struct Box(GridIndex Low, GridIndex High)
{
    public GridIndex Shape => High.Minus(Low);

    public bool IsEmpty
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => High.X <= Low.X || High.Y <= Low.Y || High.Z <= Low.Z;
    }

    public int Count => IsEmpty ? 0 : Shape.Count;

    /// <summary>The place with a number, x fastest.</summary>
    public GridIndex this[int number] => Low.Plus(Shape.Place(number));

    public static Box Of(GridIndex shape) => new(default, shape);

    /// <summary>The steps to a cell's corners in a lattice. An axis with a single place has no step.</summary>
    public static Box Corners(GridIndex shape) => Of(shape.Least(new(2, 2, 2)));

    public static Box At(GridIndex place) => new(place, place.Shifted(1));

    public int Number(GridIndex place) => Shape.Number(place.Minus(Low));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(GridIndex place) =>
        place.X >= Low.X && place.X < High.X && place.Y >= Low.Y && place.Y < High.Y && place.Z >= Low.Z && place.Z < High.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Overlaps(Box other) => !Meet(other).IsEmpty;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box Meet(Box other) => new(Low.Greatest(other.Low), High.Least(other.High));

    /// <summary>The smallest box that holds both.</summary>
    public Box Hull(Box other) => IsEmpty ? other : other.IsEmpty ? this : new(Low.Least(other.Low), High.Greatest(other.High));

    public Box Grown(int layers) => IsEmpty ? this : new(Low.Shifted(-layers), High.Shifted(layers));

    public Box Between(int axis, int low, int high) => new(Low.With(axis, low), High.With(axis, high));

    /// <summary>The first place of each line along x.</summary>
    public Box Lines() => new(Low, High with { X = Math.Min(High.X, Low.X + 1) });

    /// <summary>Its part of an array that has a value for every place of a lattice.</summary>
    public T[] PartOf<T>(ReadOnlySpan<T> whole, GridIndex lattice)
    {
        var part = new T[Count];
        foreach (var line in Lines())
            whole.Slice(lattice.Number(line), Shape.X).CopyTo(part.AsSpan(Number(line)));
        return part;
    }

    public Enumerator GetEnumerator() => new(this);

    public GridIndex[] ToArray()
    {
        var (places, n) = (new GridIndex[Count], 0);
        foreach (var place in this)
            places[n++] = place;
        return places;
    }

    internal struct Enumerator(Box box)
    {
        private int x = box.Low.X - 1, y = box.Low.Y, z = box.Low.Z, left = box.Count;

        public readonly GridIndex Current => new(x, y, z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (++x == box.High.X)
            {
                x = box.Low.X;
                if (++y == box.High.Y)
                    (y, z) = (box.Low.Y, z + 1);
            }
            return left-- > 0;
        }
    }
}
