using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Tests.Yaml;

public sealed class YamlParserTests
{
    [Theory]
    [InlineData("[&a {x: 1, y: 1}, {y: 2, <<: *a}]", """[{"x":1,"y":1},{"x":1,"y":2}]""")]
    [InlineData("{<<: [{x: 1}, {<<: {x: 2, y: 2}}], z: 3}", """{"x":1,"y":2,"z":3}""")]
    [InlineData("[&a {n: {x: 1}}, {<<: *a, n: {y: 2}}]", """[{"n":{"x":1}},{"n":{"y":2}}]""")]
    [InlineData("[&a {x: 1}, {<<: *a}]", """[{"x":1},{"x":1}]""")]
    [InlineData("{a: &a [1, 2], b: [0, <<: *a, 3]}", """{"a":[1,2],"b":[0,1,2,3]}""")]
    [InlineData("{a: &a [1], b: &b [<<: *a, 2], c: [<<: [*b, *a]]}", """{"a":[1],"b":[1,2],"c":[1,2,1]}""")]
    [InlineData("{a: &a [{x: 1}], b: [<<: *a]}", """{"a":[{"x":1}],"b":[{"x":1}]}""")]
    [InlineData("{'<<': {x: 1}}", """{"\u003c\u003c":{"x":1}}""")]
    [InlineData("[!!str 1.10, !!int '7', !!float 1, !!binary aGk=, !!null '']", """["1.10",7,1,"hi",null]""")]
    [InlineData("{\n\t\"a\": [\n\t\t\"\\ud83d\\ude00\\/\"\n\t]\n}", """{"a":["😀/"]}""")]
    [InlineData("", "null")]
    [InlineData("{a: &x b, c: &y 'd', e: *x}", """{"a":"b","c":"d","e":"b"}""")]
    public void AliasesMergesAndTags_Resolved(string yaml, string json) => Assert.Equal(json, Parse(yaml));

    [Theory]
    [InlineData("k:\n  a: [\n  x,\n  y\n  ]\n  b: z", """{"k":{"a":["x","y"],"b":"z"}}""")]
    [InlineData("- - \"x\ny\"\n  - z", """[["x y","z"]]""")]
    [InlineData("a: \"x\"# c\nb: [y]# d", """{"a":"x","b":["y"]}""")]
    [InlineData("a: [cat, -, x]", """{"a":["cat","-","x"]}""")]
    [InlineData("a: &k x\n*k: y", """{"a":"x","x":"y"}""")]
    [InlineData("a: |\n  \"x\n  [-]#\nb: it's\n  \"[\nc: [-]", """{"a":"\"x\n[-]#\n","b":"it's \"[","c":["-"]}""")]
    [InlineData("a: \"it\\'s \\\\'\"\nb: 'x\\'\nc: y\\'", """{"a":"it's \\'","b":"x\\","c":"y\\'"}""")]
    [InlineData("a: |\n  \n\n  x\n   \n  y\nb: >\n  \nc: d", """{"a":"\n\nx\n \ny\n","b":"","c":"d"}""")]
    [InlineData("a: |-# c\n  x\nb:\n|\n  y\n", """{"a":"x","b":"y\n"}""")]
    [InlineData("a: 'x'\nb: :80\nc: [{}, ::1]\nd: {\"e\":f}", """{"a":"x","b":":80","c":[{},"::1"],"d":{"e":"f"}}""")]
    public void LayoutThatOnlyGoAllows_Read(string yaml, string json) => Assert.Equal(json, Parse(yaml));

    [Fact]
    public void LooseLayout_KeepsItsPositions()
    {
        var root = (YamlMapping)YamlParser.Parse(new TextFile("f", "a: [\nx,\ny]\nb: z"), new DiagnosticBag())!;

        Assert.Equal(new SourceSpan("f", 3, 1), ((YamlSequence)root["a"]!.Value).Items[1].Span);
        Assert.Equal(new SourceSpan("f", 4, 4), root["b"]!.Value.Span);
    }

    [Theory]
    [InlineData("yes", "yes")]
    [InlineData("12:30", "12:30")]
    [InlineData("2001-12-14", "2001-12-14")]
    [InlineData("True", "true")]
    [InlineData("0755", "493")]
    [InlineData("0o755", "493")]
    [InlineData("-0xff", "-255")]
    [InlineData("0b101", "5")]
    [InlineData("1_000", "1000")]
    [InlineData("089", "89")]
    [InlineData("1.10", "1.1")]
    [InlineData("3.0", "3")]
    [InlineData("100000.0", "100000")]
    [InlineData("1500000.0", "1.5e+06")]
    [InlineData("0.0001", "0.0001")]
    [InlineData("0.00001234", "1.234e-05")]
    [InlineData("18446744073709551616", "1.8446744073709552e+19")]
    [InlineData("1e999", "1e999")]
    [InlineData("-.inf", "-Inf")]
    [InlineData("1.2.3", "1.2.3")]
    [InlineData("'0755'", "0755")]
    public void Scalar_PrintedAsGoWould(string yaml, string printed) =>
        Assert.Equal(printed, ((YamlScalar)YamlParser.Parse(new TextFile("f", yaml), new DiagnosticBag())!).Printed);

    [Theory]
    [InlineData("a:\n  - b: 1\n\tc: 2", 3, "tab")]
    [InlineData("a: 1\nb: 2\na: 3", 3, "first set on line 1")]
    [InlineData("a: &image x\nb: *imgae", 2, "did you mean \"image\"")]
    [InlineData("a: &a [*a]", 1, "no anchor")]
    [InlineData("a: *.md", 1, "needs quotes")]
    [InlineData("a: echo b: c", 1, "put quotes")]
    [InlineData("a: [echo ${X}]", 1, "${...}")]
    [InlineData("a:\n  - \"x\n  - y\n", 2, "not closed")]
    [InlineData("a: \"\\d\"", 1, "single quotes")]
    [InlineData("a: 1\nb: \0", 2, "U+0000")]
    [InlineData("a: {<<: x}", 1, "only maps")]
    [InlineData("a: {{ b }}", 1, "key must be text")]
    [InlineData("a: !!int x", 1, "!!int")]
    [InlineData("a: \"\\'\"\nb: c: d", 2, "put quotes")]
    [InlineData(" a: 1\nb: 2", 2, "indent")]
    [InlineData("- a:\u00a0b\n  c: d", 1, "no-break space U+00A0")]
    [InlineData("z: 1\u00a0km\na:\n  b: c\n  d:\u00a0e\n  f: g", 4, "no-break space")]
    [InlineData("a:\n  - b\n \u00a0- c", 3, "no-break space")]
    [InlineData("a: 'b'\u2003\nc: d", 1, "U+2003")]
    [InlineData("z: 1\u00a0km\na: b: c", 2, "put quotes")]
    public void UsualSlip_ExplainedAtItsLine(string yaml, int line, string words)
    {
        var error = Refusal(yaml);

        Assert.Equal(line, error.Span.Line);
        Assert.Contains(words, $"{error.Message} {error.Hint}");
    }

    [Theory]
    [InlineData("a:\n\u00a0\u00a0b: c", "no-break")]
    [InlineData("a:\n  -\u00a0b", "no-break")]
    [InlineData("a: b\n---\n[ } broken", "first YAML document")]
    [InlineData("a: b\n...\nc: d", "first YAML document")]
    public void TextThatGoReadsButNotAsMeant_DrawsAWarning(string yaml, string words)
    {
        var diagnostics = new DiagnosticBag();

        Assert.NotNull(YamlParser.Parse(new TextFile("f", yaml), diagnostics));
        Assert.False(diagnostics.HasErrors);
        Assert.Contains(words, Assert.Single(diagnostics.ToList()).Message);
    }

    [Fact]
    public void DeepNesting_Refused() => Assert.Contains("limit", Refusal(new string('[', 100_000)).Message);

    [Theory]
    [InlineData("[*a{0}]", 100)]
    [InlineData("[*a{0}, *a{0}, *a{0}, *a{0}]", 30)]
    public void AliasesThatGrowWithoutBound_Refused(string item, int count)
    {
        var lines = Enumerable.Range(0, count).Select(i => $"- &a{i + 1} {item.Replace("{0}", $"{i}")}\n");

        Assert.Contains("limit", Refusal("- &a0 x\n" + string.Concat(lines)).Message);
    }

    [Fact]
    public void LongTextAliasedOften_Refused()
    {
        var yaml = $"- &a {new string('x', 100_000)}\n{string.Concat(Enumerable.Repeat("- *a\n", 100))}";

        Assert.Contains("characters", Refusal(yaml).Message);
    }

    private static string Parse(string yaml)
    {
        var diagnostics = new DiagnosticBag();
        var root = YamlParser.Parse(new TextFile("f", yaml), diagnostics);
        Assert.Empty(diagnostics.ToList());
        return ValueEncoder.ToJson(root!);
    }

    private static Diagnostic Refusal(string yaml)
    {
        var diagnostics = new DiagnosticBag();
        YamlParser.Parse(new TextFile("f", yaml), diagnostics);
        return Assert.Single(diagnostics.ToList(), diagnostic => diagnostic.Severity == Severity.Error);
    }
}
