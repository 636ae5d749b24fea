namespace CemFunctional;

/// <summary>All that is refused on a grid that several ranks share, each with the setting that asks for it.</summary>
internal sealed record Unshared(string Setting, string What)
{
    public static readonly Unshared
        FieldModels = new("field", "A field model, or any medium that is made from transmissibilities,"),
        Layers = new("layer", "A layer of a medium"),
        Convection = new("velocity", "Convection"),
        Blocks = new("blocks", "More blocks than one"),
        Fields = new("method", "Fields, patches, direct solves, the adaptive method and any offline space"),
        Fluxes = new("flux", "Fluxes that balance in each cell"),
        Tracing = new("trace", "Tracing"),
        CoarseModels = new("to", "A coarse model"),
        ModelFiles = new("files", "solution.vtu and PRESSURE.grdecl");
}
