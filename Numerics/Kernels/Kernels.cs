using System.Runtime.Intrinsics;

namespace CemFunctional.Numerics;

/// <summary>The innermost loops. They check nothing; their callers do.</summary>
/// <remarks>
/// An <i>octet</i> is eight consecutive doubles. A <i>strip</i> is a run of octets: eight rows of a matrix, column by column, or
/// eight vectors, entry by entry. A <i>tile</i> is a strip of length eight. A <i>triangle</i> is a tile that holds a Cholesky
/// factor, with reciprocals on its diagonal.
/// </remarks>
internal abstract unsafe class Kernels
{
    /// <summary>The widest form that this processor runs well.</summary>
    public static Kernels Best { get; } =
        Vector512.IsHardwareAccelerated ? new Kernels<Lanes512>()
        : Vector256.IsHardwareAccelerated ? new Kernels<Lanes256>()
        : new Kernels<Lanes128>();

    /// <summary>tile −= a·bᵀ, for two strips.</summary>
    public abstract void SubtractProduct(double* tile, double* a, double* b, int length);

    /// <summary>strip −= tile·weights, where weights is a strip too.</summary>
    public abstract void SubtractCombinations(double* strip, double* tile, double* weights, int length);

    /// <summary>Turns a tile into its triangle, and counts the pivots at or below the floor. Their columns become zero.</summary>
    public abstract int Factorize(double* tile, double floor);

    /// <summary>tile = tile·L⁻ᵀ.</summary>
    public abstract void DivideByTranspose(double* tile, double* triangle);

    /// <summary>tile = tile·L⁻¹.</summary>
    public abstract void Divide(double* tile, double* triangle);

    /// <summary>octet −= strip·x, for an even length.</summary>
    public abstract void SubtractImage(double* octet, double* strip, double* x, int length);

    /// <summary>x −= stripᵀ·octet.</summary>
    public abstract void SubtractTransposedImage(double* x, double* strip, double* octet, int length);

    /// <summary>Four octets: strip·a, strip·b, strip·c and strip·d.</summary>
    public abstract void Images(double* octets, double* strip, double* a, double* b, double* c, double* d, int length);

    public abstract double Dot(double* x, double* y, int length);

    /// <summary>y = a + factor·b.</summary>
    public abstract void Combine(double* y, double* a, double factor, double* b, int length);

    /// <summary>y = a·b, entry by entry.</summary>
    public abstract void Multiply(double* y, double* a, double* b, int length);

    /// <summary>x = factor·x.</summary>
    public abstract void Scale(double* x, double factor, int length);

    /// <summary>y += a·b, entry by entry.</summary>
    public abstract void AddProduct(double* y, double* a, double* b, int length);

    /// <summary>y = stencil·x, rounded up to whole octets. x has a margin of zeros.</summary>
    public abstract void ApplyToVector(double* y, double* x, in StencilView stencil);

    /// <summary>y += factor·stencil·x, for two strips.</summary>
    public abstract void ApplyToStrip(double* y, double factor, double* x, in StencilView stencil);

    /// <summary>How many problems a batch holds. Each number of a batch is one register, with a lane for each problem.</summary>
    public abstract int Lanes { get; }

    /// <summary>
    /// Finishes a supernode's columns of a batch's factor, and subtracts their products from the later columns.
    /// </summary>
    public abstract void Eliminate(double* factor, Supernode node);

    /// <summary>One supernode's part of x = L⁻¹x, in a batch.</summary>
    public abstract void Forward(double* x, double* factor, Supernode node);

    /// <summary>One supernode's part of x = L⁻ᵀx, in a batch.</summary>
    public abstract void Backward(double* x, double* factor, Supernode node);

    /// <summary>The inner product of x and y in each lane.</summary>
    public abstract void LaneDots(double* dots, double* x, double* y, int length);

    /// <summary>y −= factor·x in each lane.</summary>
    public abstract void SubtractLaneMultiples(double* y, double* factors, double* x, int length);
}

/// <summary>A pinned <see cref="Stencil"/>. Band k starts at Bands + k·Size and joins n to n + Offsets[k].</summary>
internal unsafe struct StencilView
{
    public double* Bands;
    public double* RowSums;
    public int* Offsets;
    public int BandCount;
    public int Size;
}
