namespace CemFunctional;

/// <summary>Two media on the unit square, after the descriptions of those in Pun and Cheung's paper.</summary>
public static class Media
{
    /// <summary>Winding channels along x, and small inclusions, on a background of permeability 1.</summary>
    /// <param name="cells">The cells along each axis. The geometry is the same at any resolution.</param>
    /// <param name="contrast">The permeability of channels and inclusions.</param>
    /// <exception cref="CemException">The count or the contrast is not positive and finite.</exception>
    public static Medium Channels(int cells = 256, double contrast = 1e4) => Painted(cells, contrast, point =>
        InInclusion(point) || Enumerable.Range(0, 5).Any(n => InChannel(point.X, point.Y, 0.15 + 0.175 * n, 0.04, n)));

    /// <summary>Channels along y, mostly within 0.375 ≤ x ≤ 0.625, and small inclusions, on the same background.</summary>
    /// <inheritdoc cref="Channels"/>
    public static Medium Channelized(int cells = 256, double contrast = 1e4) => Painted(cells, contrast, point =>
        InInclusion(point) || Enumerable.Range(0, 4).Any(n => InChannel(point.Y, point.X, 0.4 + 0.066 * n, 0.018, 10 + n)));

    private static Medium Painted(int cells, double contrast, Func<Point, bool> isPermeable)
    {
        CemException.Require(contrast is > 0 and < double.PositiveInfinity, "contrast",
            $"The contrast is {contrast}. Give a positive, finite number.");
        return Medium.Create(Grid.Uniform([cells, cells]), point => isPermeable(point) ? contrast : 1).ThrowIfFail();
    }

    private static bool InChannel(double along, double across, double middle, double sway, int channel)
    {
        const double halfWidth = 0.006;
        if (Math.Abs(across - middle) >= 2 * sway)
            return false;
        var start = 0.05 + 0.08 * Scatter(channel, 1);
        var end = 0.95 - 0.08 * Scatter(channel, 2);
        var offCentre = across - middle - sway * Wave(along, channel);
        return along > start && along < end && Math.Abs(offCentre) < halfWidth;
    }

    private static double Wave(double along, int channel) =>
        Math.Sin(Math.Tau * ((1 + Scatter(channel, 3)) * along + Scatter(channel, 4)));

    // One small rectangle somewhere in each square of a 9 by 9 board.
    private static bool InInclusion(Point point)
    {
        var square = 100 + (int)(9 * point.X) + 9 * (int)(9 * point.Y);
        bool Within(double place, int draw)
        {
            var offCentre = 9 * place % 1 - 0.2 - 0.6 * Scatter(square, draw);
            var halfWidth = 0.04 + 0.04 * Scatter(square, draw + 2);
            return Math.Abs(offCentre) < halfWidth;
        }
        return Within(point.X, 1) && Within(point.Y, 2);
    }

    // A fixed number in [0, 1) for each of a feature's eight draws.
    private static double Scatter(int feature, int draw) => Noise.Fraction(Noise.Scramble((ulong)(8 * feature + draw)));
}
