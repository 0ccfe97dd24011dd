using CsCheck;

namespace Mynah.Testing;

internal static class SeededChecks
{
    /// <summary>Checks the same cases on every run. The seed of CsCheck's own Sample fixes only the first.</summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> assert)
    {
        for (uint index = 1; index <= count; index++)
        {
            var random = new PCG(index, index * 0x9E3779B97F4A7C15);
            cases.Sample(assert, seed: random.ToString(), iter: 1, threads: 1);
        }
    }
}
