using System.Text.Json;
using CsCheck;
using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Documents;

public sealed class ReaderTests
{
    private const string Sample = "%YAML 1.1\n---\na: &x [1, {b: \"c\\n\"}]\n? d\n: !!str |-\n  e\nf: *x\n";

    private static readonly Gen<string> Strings =
        Gen.OneOf("a", "1", " ", "\"", "\\", "\t", "\u0001", "é", "😀", ":", "#").Array[0, 5]
            .Select(parts => JsonSerializer.Serialize(string.Concat(parts)));

    [Theory]
    [InlineData("", "null")]
    [InlineData("[1, -2.5, 0x1f, 0o17, 1e3, ~, True]", "[1, -2.5, 31, 15, 1000, null, true]")]
    [InlineData("['1', !!str 2, yes, 1.2.3, .inf, NaN]", "['1', '2', 'yes', '1.2.3', '.inf', 'NaN']")]
    [InlineData("1: |\n  a\nb:", @"{'1': 'a\n', 'b': null}")]
    [InlineData("- &x {a: 1, b: 1}\n- {a: 2, <<: *x}", "[{'a': 1, 'b': 1}, {'a': 2, 'b': 1}]")]
    [InlineData("{<<: [{a: 1}, {a: 2, b: 2}], b: 3}", "{'a': 1, 'b': 3}")]
    [InlineData("a\n---\nb", "['a', 'b']")]
    [InlineData("---\na", "['a']")]
    public void Yaml_Read(string yaml, string expected) => AssertGives(expected, Parse("Yaml", yaml));

    [Theory]
    [InlineData("Yaml", "a: [1")]
    [InlineData("Yaml", "a: *missing")]
    [InlineData("Yaml", "&a [*a]")]
    [InlineData("Yaml", "[1]: 2")]
    [InlineData("Yaml", "\"\\ud800\"")]
    [InlineData("Yaml", "\"\\udc00\\udc00\"")]
    [InlineData("Json", "")]
    [InlineData("Json", "1 2")]
    [InlineData("Json", "[1,]")]
    [InlineData("Json", "\"\\ud800\"")]
    public void MalformedDocument_Refused(string notation, string text) =>
        Assert.Contains($"not valid {notation.ToUpperInvariant()}", Error(Parse(notation, text)).Message);

    [Fact]
    public void AnyJson_SurvivesEveryRoundTrip() =>
        Documents(3).Check(200, json =>
        {
            var results = JsonNode.Parse(Json($"""
                local v = {json};
                [v, std.parseJson(std.manifestJson(v)), std.parseYaml(std.manifestYamlDoc(v, quote_keys=false))]
                """));

            Assert.All(results!.AsArray(), result => Assert.True(JsonNode.DeepEquals(JsonNode.Parse(json), result)));
        });

    [Fact]
    public void MutatedYaml_NeverFailsUnexpectedly() =>
        Mutations.Of(Sample, "[]{}:,-?&*!|>'\"\\%#\n\t ")
            .Check(600, yaml => Assert.DoesNotContain("unexpectedly", Run(Parse("Yaml", yaml)).Error?.Message ?? ""));

    private static string Parse(string notation, string text) =>
        $"std.parse{notation}({JsonSerializer.Serialize(text)})";

    private static Gen<string> Documents(int depth)
    {
        var numbers = Gen.Int[-9999, 9999].Select(eighths => JsonSerializer.Serialize(eighths / 8.0));
        var scalars = Gen.OneOf(Strings, numbers, Gen.OneOf("null", "true", "false"));
        if (depth == 0)
        {
            return scalars;
        }

        var inner = Documents(depth - 1);
        var arrays = inner.Array[0, 3].Select(items => $"[{string.Join(',', items)}]");
        var objects = Gen.Select(Strings, inner).Array[0, 3]
            .Select(fields => fields.DistinctBy(field => field.Item1).Select(field => $"{field.Item1}:{field.Item2}"))
            .Select(fields => $"{{{string.Join(',', fields)}}}");
        return Gen.OneOf(scalars, arrays, objects);
    }
}
