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
        "layer" => "ReadOptions.Layer",
        "missing" => "ReadOptions.Missing",
        "transform" => "ReadOptions.Transform",
        _ => key,
    };
}
