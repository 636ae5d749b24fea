namespace CemFunctional.Reading;

/// <summary>Bounds far above real use, past which input is refused at once. docs/formats.md lists them.</summary>
internal static class Limits
{
    public const int FileBytes = 2_000_000_000;
    public const int IncludeDepth = 32;
    public const int Includes = 10_000;
    public const int Arrays = 10_000;
    public const int GroupDepth = 16;
    public const int FormulaLength = 4000;
    public const int FormulaDepth = 100;
}
