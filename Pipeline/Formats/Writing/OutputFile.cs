namespace CemFunctional.Formats;

/// <summary>A file's name and its bytes, which come in pieces so that a large file is never held whole.</summary>
internal sealed record OutputFile(string Name, IEnumerable<ReadOnlyMemory<byte>> Content);
