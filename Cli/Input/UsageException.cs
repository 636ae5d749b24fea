namespace CemFunctional.Cli;

/// <summary>A fault in the command's words or files. Its message is already in the command's own terms.</summary>
internal sealed class UsageException(string message) : Exception(message);
