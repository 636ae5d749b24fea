namespace CemFunctional.Numerics;

/// <summary>Temporary panels of one shape, which last until this is disposed.</summary>
internal readonly ref struct Panels(int rows, int width)
{
    private readonly Arena.Scope scratch = Arena.Scratch();

    public Panel Zero() => Panel.Zero(scratch, rows, width);

    /// <summary>For one that is written before it is read.</summary>
    public Panel Unset() => new(UnsetVector(), width);

    /// <inheritdoc cref="Unset"/>
    public ArraySegment<double> UnsetVector() => scratch.Arena.TakeUnset(rows * width);

    public void Dispose() => scratch.Dispose();
}
