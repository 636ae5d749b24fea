namespace CemFunctional.Numerics;

/// <summary>Temporary panels of one shape, which last until this is disposed.</summary>
internal readonly ref struct Panels(int rows, int width)
{
    private readonly Arena.Scope scratch = Arena.Scratch();

    public Panel Zero() => Panel.Zero(scratch, rows, width);

    public void Dispose() => scratch.Dispose();
}
