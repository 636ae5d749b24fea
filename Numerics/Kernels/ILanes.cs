namespace CemFunctional.Numerics;

/// <summary>One SIMD register of doubles. Each kernel is written once against this and compiled for each width.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Load(double* from);

    static abstract T Fill(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    /// <summary>Takes the sum of each of four registers from one of four numbers.</summary>
    static abstract void SubtractSums(double* from, T a, T b, T c, T d);

    T PlusProduct(T a, T b);

    T MinusProduct(T a, T b);

    T InverseRoot();

    void Store(double* to);

    double Sum();
}
