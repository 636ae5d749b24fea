using CemFunctional.Numerics;

namespace CemFunctional.Properties;

[Trait("Category", "Simd")]
public sealed class InstructionSetTests
{
    // Without this, a renamed switch would let CI test the widest kernels three times.
    [Fact]
    public void Switching_an_instruction_set_off_narrows_the_kernels()
    {
        static bool IsOff(string set) => Environment.GetEnvironmentVariable($"DOTNET_Enable{set}") == "0";
        Assert.InRange(Kernels.Best.Lanes, 2, IsOff("AVX2") ? 2 : IsOff("AVX512") ? 4 : 8);
    }
}
