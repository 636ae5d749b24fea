namespace CemFunctional;

/// <summary>What messages call the settings, unless the caller has names of its own.</summary>
internal static class SettingNames
{
    public static string InLibrary(string key) => key switch
    {
        "blocks" => "Method.Blocks",
        "reference" => "Method.LeavesRoomForReference",
        "threads" => "Resources.Threads",
        "refine" => "Medium.Refine",
        "layers" => "the layers of the Localization",
        "online-layers" => "the layers of Enrichment.Residual",
        "sweep" => "Method.Sweep",
        "two-point" => "Scheme.TwoPoint",
        "field" => "the path of PermeabilityFile.Load",
        "ky" => "the ky argument",
        "kz" => "the kz argument",
        "cells" => "ReadOptions.Cells",
        "size" => "ReadOptions.Size",
        "variable" => "ReadOptions.Variable",
        "layer" => "ReadOptions.Layer",
        "missing" => "ReadOptions.Missing",
        "transform" => "ReadOptions.Transform",
        "phases" => "ReadOptions.Phases",
        "crop" => "ReadOptions.Crop",
        "dtype" => "ReadOptions.SampleType",
        "memory-limit" => "Resources.MemoryBytes",
        _ => key,
    };
}
