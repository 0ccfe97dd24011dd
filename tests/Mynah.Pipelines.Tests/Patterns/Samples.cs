using CsCheck;

namespace Mynah.Pipelines.Tests.Patterns;

/// <summary>Property tests that meet the same cases on every run.</summary>
internal static class Samples
{
    public static Gen<string> Joined(int most, params string[] pieces) =>
        Gen.Int[0, pieces.Length - 1].Select(pick => pieces[pick]).Array[0, most].Select(all => string.Concat(all));

    /// <summary>CsCheck's own seed fixes only a run's first case, so all are drawn from one stream here.</summary>
    public static void ForAll<T>(this Gen<T> generator, Action<T> check, int count = 2000)
    {
        var random = new PCG(1, 20_240_229);
        for (var i = 0; i < count; i++)
        {
            var sample = generator.Generate(random, null, out _);
            if (Record.Exception(() => check(sample)) is { } failure)
            {
                Assert.Fail($"For {Check.Print(sample)}: {failure}");
            }
        }
    }
}
