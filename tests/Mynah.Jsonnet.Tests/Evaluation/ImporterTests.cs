using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Evaluation;

public sealed class ImporterTests
{
    private static readonly Dictionary<string, string> Files = new()
    {
        ["lib/a"] = "{ file: std.thisFile, next: import 'b' }",
        ["lib/b"] = "std.thisFile",
        ["traced"] = "std.trace('loaded', 1)",
        ["data"] = "hi",
        ["broken"] = "\n\n{ a: }",
        ["loop"] = "import 'loop'",
        ["free"] = "outer",
    };

    private static readonly JsonnetOptions Options = new() { Import = Find };

    [Fact]
    public void NestedImport_FoundFromTheImportingFile() =>
        AssertGives("{'file': 'lib/a', 'next': 'lib/b'}", "import 'lib/a'", Options);

    [Fact]
    public void TextAndBytes_NotParsed() =>
        AssertGives("['hi', [104, 105]]", "[importstr 'data', importbin 'data']", Options);

    [Fact]
    public void OneFileUnderTwoSpellings_EvaluatedOnce()
    {
        List<string> traces = [];

        AssertGives("2", "(import 'traced') + (import './traced')", Options with { Trace = traces.Add });

        Assert.Single(traces);
    }

    [Fact]
    public void UnusedImport_NeverRequested() => AssertGives("1", "local x = import 'missing'; 1");

    [Fact]
    public void RefusedImport_GivesPathAndReason() =>
        Assert.Equal("cannot import \"missing\": no such file", Error("import 'missing'", Options).Message);

    [Fact]
    public void NoCallback_ImportRefused() => Assert.Contains("not allowed", Error("importstr 'data'").Message);

    [Fact]
    public void SyntaxErrorInImport_StackHasBothFiles() =>
        Assert.Equal(
            [("broken", 3), ("main.jsonnet", 2)],
            Error("\nimport 'broken'", Options).Stack.Select(frame => (frame.File, frame.Line)));

    [Fact]
    public void FileImportsItself_StopsAtTheLimit() =>
        Assert.Contains("limit", Error("import 'loop'", Options).Message);

    [Fact]
    public void ImportedFile_CannotSeeTheImportersVariables() =>
        Assert.Contains("unknown variable", Error("local outer = 1; import 'free'", Options).Message);

    private static ImportResult Find(string from, string written)
    {
        var path = from[..(from.LastIndexOf('/') + 1)] + written.Replace("./", "");
        return Files.TryGetValue(path, out var source)
            ? ImportResult.Found(File(path, source))
            : ImportResult.Refused("no such file");
    }
}
