namespace CemFunctional.Numerics;

/// <summary>A <see cref="Panel"/> that can be kept and shared among threads: one vector, or eight entry by entry.</summary>
internal readonly record struct Bundle(ArraySegment<double> Values, int Width)
{
    public Panel Panel => new(Values, Width);

    public Bundle Slice(int start, int rows) => new(Values.Slice(start * Width, rows * Width), Width);
}
