using CsCheck;

namespace Mynah.Jsonnet.Tests;

internal static class Mutations
{
    /// <summary>The text with a few short stretches replaced by characters of the alphabet.</summary>
    public static Gen<string> Of(string text, string alphabet) =>
        Gen.Select(Gen.Int[0, text.Length], Gen.Int[0, 4], Gen.String[Gen.Char[alphabet], 0, 3]).Array[1, 3]
            .Select(edits => edits.Aggregate(text, (result, edit) =>
            {
                var (position, length, insertion) = edit;
                var start = Math.Min(position, result.Length);
                return result[..start] + insertion + result[Math.Min(start + length, result.Length)..];
            }));
}
