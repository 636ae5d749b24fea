namespace CemFunctional.Cli;

/// <summary>The exit codes.</summary>
internal enum Exit
{
    Done = 0,
    Failed = 1,
    BadInput = 2,
    FellShort = 3,
    Interrupted = 130,
}
