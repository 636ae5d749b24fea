namespace CemFunctional;

/// <summary>2π·kh/(ln(r₀/r) + skin), where r₀ is the radius at which a cell's pressure is that of radial flow.</summary>
internal sealed class PeacemanIndex
{
    private readonly string cellName;

    /// <param name="medium">The rock, whose kx and ky are net.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="along">The well's direction.</param>
    /// <param name="netToGross">The share of the cell's thickness that is rock.</param>
    public PeacemanIndex(Medium medium, GridIndex cell, Axis along, double netToGross)
    {
        var grid = medium.Grid;
        CemException.Require(along == Axis.Z || (grid.Dimension == 3 && along is Axis.X or Axis.Y), "wells",
            $"A well cannot run along {along} in this grid. Give Z, or in 3D any axis.");
        cellName = grid.Name(cell);
        double Kappa(int axis) =>
            grid.ValuesAt([cell], number => medium.Permeability((Axis)axis)[number])[0] / (axis < 2 ? netToGross : 1);
        double Width(int axis) => medium.Geometry.Width(cell, axis) * (axis < 2 ? 1 : netToGross);
        var (first, second) = (((int)along + 1) % 3, ((int)along + 2) % 3);
        var root = Math.Sqrt(Kappa(second) / Kappa(first));
        Kh = Math.Sqrt(Kappa(first) * Kappa(second)) * Width((int)along);
        Reach = 0.28 * Math.Sqrt(root * Math.Pow(Width(first), 2) + Math.Pow(Width(second), 2) / root)
            / (Math.Sqrt(root) + 1 / Math.Sqrt(root));
    }

    /// <summary>The permeability across the well, times its length.</summary>
    public double Kh { get; set; }

    /// <summary>r₀.</summary>
    public double Reach { get; set; }

    /// <exception cref="CemException">The radius and the skin give no positive index.</exception>
    public double Of(double radius, double skin)
    {
        if (Kh == 0)
            return 0;
        var resistance = Math.Log(Reach / radius) + skin;
        CemException.Require(resistance is > 0 and < double.PositiveInfinity, "wells",
            $"A radius of {radius} with a skin of {skin} gives no index in {cellName}. Give a smaller radius, or the index.");
        return 2 * Math.PI * Kh / resistance;
    }
}
