namespace CemFunctional;

/// <summary>One of the systems of units that reservoir simulators use. All but SI have κ in mD and viscosity in cP.</summary>
public sealed record UnitSystem
{
    private readonly string name;

    private UnitSystem(string name, double metres, double darcy, double atmosphere, double reservoirVolume = 1)
    {
        this.name = name;
        Metres = metres;
        Darcy = darcy;
        Atmosphere = atmosphere;
        ReservoirVolume = reservoirVolume;
    }

    /// <summary>Metres, bar and days.</summary>
    public static UnitSystem Metric { get; } = new("metric", metres: 1, darcy: 0.00852702, atmosphere: 1.01325);

    /// <summary>Feet, psi, days, and barrels of fluid.</summary>
    public static UnitSystem Field { get; } = new("field", 0.3048, 0.00112712, 14.6959, reservoirVolume: 9702.0 / 1728);

    /// <summary>Centimetres, atmospheres and hours.</summary>
    public static UnitSystem Lab { get; } = new("lab", metres: 0.01, darcy: 3.6, atmosphere: 1);

    /// <summary>Metres, pascals and seconds, with κ in m² and viscosity in Pa·s.</summary>
    public static UnitSystem Si { get; } = new("si", metres: 1, darcy: 1, atmosphere: 101325);

    /// <summary>The rate that a unit of pressure drives through a unit of κ times length, at unit viscosity.</summary>
    public double Darcy { get; }

    /// <summary>Its unit of fluid volume, in the cube of its unit of length.</summary>
    public double ReservoirVolume { get; }

    internal static UnitSystem PvtM { get; } = new("PVT-M", metres: 1, darcy: 0.00864, atmosphere: 1);

    internal double Metres { get; }

    internal double Atmosphere { get; }

    /// <inheritdoc/>
    public override string ToString() => name;

    /// <summary>The one that a deck's keyword chooses.</summary>
    internal static UnitSystem? Named(string keyword) => keyword switch
    {
        "METRIC" => Metric,
        "FIELD" => Field,
        "LAB" => Lab,
        "PVT-M" => PvtM,
        _ => null,
    };
}
