using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Mynah.Pipelines.Tests.Patterns;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Tests.Secrets;

public sealed partial class MaskerTests
{
    [Theory]
    [InlineData("a secret here", "a ******** here", "secret")]
    [InlineData("secretsecret", "****************", "secret")]
    [InlineData("secre secret secre", "secre ******** secre", "secret")]
    [InlineData("-abcdef-", "-********-", "abcd", "cdef")]
    [InlineData("-abcdef-abcdx", "-********-a********x", "abcdef", "bcd")]
    [InlineData("-aaaaaaa-", "-********-", "aaaa")]
    [InlineData("<one\r\ntwo>", "<********\r\n********>", "one\r\ntwo")]
    [InlineData("größe: pässwört", "größe: ********", "pässwört")]
    public void TextIsSplitAnywhere_MaskedAlike(string text, string expected, params string[] secrets)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        for (var first = 0; first <= bytes.Length; first++)
        {
            for (var second = first; second <= bytes.Length; second++)
            {
                Assert.Equal(expected, Mask(secrets, [bytes[..first], bytes[first..second], bytes[second..]]));
            }
        }
    }

    [Fact]
    public void TextCannotBeginASecret_NotHeldBack()
    {
        var output = new ArrayBufferWriter<byte>();

        new Masker(new SecretPatterns(["secret"])).Write("no sense in sec"u8, output);

        Assert.Equal("no sense in ", Encoding.UTF8.GetString(output.WrittenSpan));
    }

    [Fact]
    public void RandomSecretsAndWrites_EqualTheNaiveModel()
    {
        var secret = Samples.Joined(5, "a", "b", "a", "b", "\n").Where(text => text.Length > 0);
        var writes = Samples.Joined(7, "a", "b", "a", "b", "c", "\n").Array[0, 8];
        Gen.Select(secret.Array[0, 4], writes).ForAll(
            sample => Assert.Equal(
                MaskNaively(sample.Item1, string.Concat(sample.Item2)),
                Mask(sample.Item1, sample.Item2.Select(Encoding.UTF8.GetBytes))),
            count: 20_000);
    }

    private static string Mask(string[] secrets, IEnumerable<byte[]> writes)
    {
        var masker = new Masker(new SecretPatterns(secrets));
        var output = new ArrayBufferWriter<byte>();
        foreach (var bytes in writes)
        {
            masker.Write(bytes, output);
        }

        masker.Complete(output);
        return Encoding.UTF8.GetString(output.WrittenSpan);
    }

    /// <summary>Grows a stretch for as long as a secret starts within it, and masks each line of the stretch.</summary>
    private static string MaskNaively(string[] secrets, string text)
    {
        int Reach(int start) => start + secrets
            .Where(secret => text[start..].StartsWith(secret, StringComparison.Ordinal))
            .Select(secret => secret.Length)
            .DefaultIfEmpty()
            .Max();

        var masked = "";
        for (var start = 0; start < text.Length;)
        {
            var end = Reach(start);
            for (var inner = start; inner < end; inner++)
            {
                end = Math.Max(end, Reach(inner));
            }

            masked += end == start ? text[start..++end] : Line().Replace(text[start..end], Secret.Mask);
            start = end;
        }

        return masked;
    }

    [GeneratedRegex("[^\n]+")]
    private static partial Regex Line();
}
