using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Manifests;

public sealed class WriterTests
{
    [Fact]
    public void Output_SortedAndIndentedByThree() =>
        Assert.Equal(
            """
            {
               "B": { },
               "a": [
                  "é\u007f\n",
                  [ ]
               ]
            }
            """,
            Json(@"{ a: ['é\u007f\n', []], B: {}, h:: 1 }"));

    [Theory]
    [InlineData("std.manifestJson({ a: [] })", "{\n    \"a\": [\n\n    ]\n}")]
    [InlineData("std.manifestJsonEx({ a: [1] }, '.', '|', '=')", "{|.\"a\"=[|..1|.]|}")]
    [InlineData("std.manifestJsonMinified({ a: [1, {}] })", "{\"a\":[1,{}]}")]
    [InlineData("std.manifestPython({ a: [true, null] })", "{\"a\": [True, None]}")]
    [InlineData("std.manifestPythonVars({ b: false, a: 'x' })", "a = \"x\"\nb = False\n")]
    [InlineData("std.manifestIni({ main: { a: [1, 2] }, sections: { s: { b: 'x' } } })", "a = 1\na = 2\n[s]\nb = x\n")]
    [InlineData("std.manifestXmlJsonml(['a', { n: 1 }, 'x', ['b']])", "<a n=\"1\">x<b></b></a>")]
    [InlineData("std.manifestYamlDoc({ a: [1] }, indent_array_in_object=true)", "\"a\":\n  - 1")]
    [InlineData("std.manifestYamlStream([1, {}])", "---\n1\n---\n{}\n...\n")]
    [InlineData("std.manifestYamlStream([1], c_document_end=false)", "---\n1\n")]
    public void Value_WrittenInNotation(string source, string expected) => Assert.Equal(expected, Text(source));

    [Fact]
    public void Yaml_QuotesOnlyTheKeysThatWouldChangeType() =>
        Assert.Equal(
            """
            "1.5": []
            "on": "a\nb"
            steps:
            - env:
                a/b: null
              run: |
                one
                two
            -
              - 1
            """,
            Text("""
                local steps = [{ run: 'one\ntwo\n', env: { 'a/b': null } }, [1]];
                std.manifestYamlDoc({ steps: steps, on: 'a\nb', '1.5': [] }, quote_keys=false)
                """));

    [Fact]
    public void Toml_PutsPlainValuesBeforeTables() =>
        Assert.Equal(
            """
            z = [
              1,
              { k = [ true ] }
            ]

            [a]
              "" = 1

              [[a."b c"]]
                n = 2
            """,
            Text("std.manifestToml({ a: { '': 1, 'b c': [{ n: 2 }] }, z: [1, { k: [true] }] })"));

    [Fact]
    public void NullInToml_Refused() => Assert.Contains("field \"a\"", Error("std.manifestToml({ a: null })").Message);
}
