namespace CemFunctional.Cli;

/// <summary>A flag's name without dashes, what its value looks like (nothing for a switch), and its help.</summary>
internal sealed record Flag(string Name, string? Value, string Help, string? Default = null, bool Repeats = false);

/// <summary>Every flag of every command.</summary>
internal static class Flags
{
    public static readonly Flag
        Ky = new("ky", "FILE", "Permeability along y. By default from FIELD, else as along x."),
        Kz = new("kz", "FILE", "Permeability along z, likewise."),
        Cells = new("cells", "60x220x85", "The shape of a file that has none, or the resolution of a built-in medium."),
        Size = new("size", "1200x2200", "The extent of the box. By default from FIELD, else a longest side of 1."),
        Layer = new("layer", "K", "Take one z layer, counting from 1, as a 2D problem."),
        Variable = new("variable", "NAME", "The array or column to read. Two or three names, with commas, are the components."),
        Missing = new("missing", "V", "Cells that hold V, or nan, are inactive. So are those with the file's own marker."),
        Transform = new("transform", "EXPR", "Permeability from the file's value v, as in 10^v."),
        Phases = new("phases", "0=0,1=1,2=20", "Permeability for each stored value of a segmented image."),
        Crop = new("crop", "1:200,1:200,51:250", "Only these cells, with both ends. Other flags count from its first cell."),
        SampleType = new("dtype", "uint16", "The samples of a raw volume, which takes --cells. By default uint8."),
        Refine = new("refine", "R", "Split every cell R ways along each axis.", "1"),
        Pressure = new("pressure", "SIDE=P",
            "Repeatable. xmin to zmax, or all; P may be a formula in x, y, z. Other sides have no flow; 'none' closes the box, "
            + "as a field model is.", "all=0", Repeats: true),
        Flux = new("flux", "SIDE=Q",
            "Repeatable. The inflow per area, such as recharge: a number, a formula, or an array on that side.", Repeats: true),
        Robin = new("robin", "SIDE=H:P", "Repeatable. The outflow per area is H·(u − P). Both may be formulas.", Repeats: true),
        Fixed = new("fixed", "FILE", "CSV with i,j,k,pressure and perhaps conductance. A cell without one is held."),
        Reaction = new("reaction", "EXPR|FILE", "c in −∇·(κ∇u) + c·u = f: a formula, or a cell field."),
        Source = new("source", "EXPR|FILE",
            "A formula in x, y, z, or a cell field. By default 0 given a side, a fixed cell or a well, else 1."),
        Well = new("well", "I,J[,K]=RATE",
            "Repeatable. A total rate into one cell; negative produces. In 3D, I,J or I,J,K1:K2 spans layers.", Repeats: true),
        Sources = new("sources", "FILE", "Many well patterns on one set-up, as CSV with the columns case,i,j,k,rate."),
        Wells = new("wells", "FILE|deck",
            "Wells with one pressure each: FIELD's own, or CSV with well,i,j,k, rate or pressure, and radius or index."),
        Units = new("units", "metric|field|lab|si",
            "The units of --wells and of all rates. By default none, but a deck's for its wells."),
        Viscosity = new("viscosity", "V", "With --wells, in cP, or in Pa·s for si. By default 1 cP."),
        Trace = new("trace", null, "Find the times of flight, and the allocation between wells and sides."),
        Porosity = new("porosity", "EXPR|FILE", "For --trace. By default the pore volumes of a deck or a field model."),
        Scheme = new("scheme", "dg|two-point",
            "The fine system: two-point for multipliers, --fixed, --wells, --trace, a field model or a segmented image with "
            + "inactive cells, else dg."),
        Method = new("method", "adaptive|sweep",
            "By default the sweep above 250,000 cells, or 20,000 in 3D, for --wells and for a field model; but adaptive if "
            + "--iterations or a flag from --blocks to --online-layers is given."),
        Blocks = new("blocks", "6x22", "Coarse blocks along each axis. By default chosen for speed."),
        Modes = new("modes", "N", "Keep N auxiliary modes in each block, in place of --mode-threshold."),
        ModeThreshold = new("mode-threshold", "T",
            "Keep the modes with eigenvalues below T; in a sweep by default 0, which keeps none.", "0.5"),
        Partition = new("partition", "hats|harmonic", "The partition of unity.", "hats"),
        Localization = new("localization", "blended|truncated", "The offline basis; the paper's is truncated.", "blended"),
        Layers = new("layers", "M", "Layers of blocks around each offline function.", "1"),
        Theta = new("theta", "T", "Enrich the nodes that hold all but this share of the residual.", "0"),
        OnlineLayers = new("online-layers", "M", "Layers of blocks around each online function.", "0"),
        Enrichment = new("enrichment", "patch|split",
            "The online functions: the paper's patch solves, or a sweep's correction split among the nodes. By default split in "
            + "3D, unless --iterations or a flag from --blocks to --online-layers is given."),
        Space = new("space", "FILE", "Start from a saved space, with its scheme and blocks."),
        SaveSpace = new("save-space", "FILE", "Save the run's last space, for other sources, rates and side values."),
        Penalty = new("penalty", "G", "The dg scheme's interior penalty.", "4"),
        Tolerance = new("tolerance", "T",
            "The relative energy error to reach; none if only --iterations is given.", "1e-4"),
        Iterations = new("iterations", "N", "Stop after N enrichments; 500 for the sweep.", "50"),
        Certify = new("certify", null, "Stop only once a proven bound is within the tolerance. The sweep always does."),
        NoBounds = new("no-bounds", null, "Skip the bounds on the true effective permeability."),
        Axis = new("axis", "x", "Repeatable. Only this axis.", Repeats: true),
        Within = new("within", "F", "Refine until the upper bound is at most 1 + F times the lower."),
        Sides = new("sides", "sealed|linear|periodic", "The sides along the flow. The last two give the full tensor.", "sealed"),
        To = new("to", "6x22x17", "Also make a coarse model with so many cells. The default tolerance is then 3e-3."),
        Reference = new("reference", null, "Also solve the fine system directly, and report true errors."),
        Threads = new("threads", "N", "By default all cores. It never changes the result."),
        Memory = new("memory", "4GB", "The most to spend on cached factorizations. By default an eighth of the machine's."),
        Json = new("json", null, "Print JSON, and nothing else, on standard output."),
        Out = new("out", "DIR", "Write the results to files in this folder.");

    public static readonly Flag[]
        OfRock = [Ky, Kz, Cells, Size, Layer, Variable, Missing, Transform, Phases, Crop, SampleType, Refine],
        OfDrive = [Pressure, Flux, Robin, Fixed, Source, Well, Sources, Wells],
        OfWells = [Units, Viscosity, Trace, Porosity],
        OfUpscaling = [Axis, Within, Sides, To],
        OfMethod =
        [
            Scheme, Method, Blocks, Modes, ModeThreshold, Partition, Localization, Layers, Theta, OnlineLayers, Enrichment,
            Penalty, Tolerance, Iterations, Certify, NoBounds,
        ],
        OfRun = [Threads, Memory, Json, Out],
        OfSolve = [.. OfRock, .. OfDrive, .. OfWells, Reaction, .. OfMethod, Space, SaveSpace, Reference, .. OfRun];

    /// <summary>What the command's users call the library's setting with this key.</summary>
    public static string NameOf(string key) => key switch
    {
        "field" => "FIELD",
        "sweep" => "--method sweep, without --mode-threshold",
        "two-point" => "--scheme two-point",
        "memory-limit" => MemoryLimit.Name,
        _ => $"--{key}",
    };

    /// <summary>A message behind the flag that it is about, if the setting is a flag.</summary>
    public static string Blame(string setting, string message) =>
        Array.Exists([.. OfSolve, .. OfUpscaling], flag => flag.Name == setting) ? $"--{setting}: {message}" : message;
}
