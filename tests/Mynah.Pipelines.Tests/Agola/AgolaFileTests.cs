using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class AgolaFileTests
{
    private static readonly (string, string) Yaml = (".agola/config.yml", RunOf($"name: yml, {Runtime}"));

    private static readonly (string, string) Json = (
        ".agola/config.json",
        "{\n\t\"runs\": [{\"name\":\"ci\",\"tasks\":[\n\t\t{\"name\":\"json\","
        + "\"runtime\":{\"containers\":[{\"image\":\"a\\/b\"}]}}\n\t]}]\n}");

    [Theory]
    [InlineData("refs/heads/a\"b'é😀", "a\"b'é😀|" + Sha + "||refs/heads/a\"b'é😀|branch|")]
    [InlineData("refs/tags/v1", "|" + Sha + "||refs/tags/v1|tag|v1")]
    [InlineData("refs/pull/7/head", "|" + Sha + "|7|refs/pull/7/head|pull_request|")]
    public void JsonnetFunction_GetsExactlySixFields(string reference, string sortedValues)
    {
        const string Config = """
            local lib = import 'lib/tasks.libsonnet';
            function(ctx) { runs: [{ name: 'ci', tasks: [lib.task(std.join('|', std.objectValues(ctx)))] }] }
            """;
        const string Library = """
            { task(command):: { name: 't', runtime: import '../pod.json', steps: [{ run: command }] } }
            """;
        var project = new AgolaProject(
            (".agola/config.jsonnet", Config),
            (".agola/lib/tasks.libsonnet", Library),
            (".agola/pod.json", "{containers: [{image: 'busybox'}]}"));

        var result = project.Plan(At(reference));

        Assert.Empty(result.Diagnostics);
        Assert.Equal($"{sortedValues}\n", Assert.IsType<RunInMain>(result.Plan!.Workflows[0].Steps[1].Action).Script);
    }

    [Fact]
    public void JsonnetObject_WinsWithAWarningForEachOtherFile()
    {
        var result = new AgolaProject(Yaml, Json, (".agola/config.jsonnet", "{ runs: [{ name: 'a' + 'b' }] }")).Plan();

        Assert.Empty(result.Plan!.Workflows);
        Assert.Equal([".agola/config.json", ".agola/config.yml"], result.Diagnostics.Select(found => found.Span.File));
    }

    [Fact]
    public void ProblemInGeneratedTasks_NamesTheFirst()
    {
        const string Config = """
            local task(name) = { name: name, runtime: { containers: [{ image: 'a' }] }, steps: [{ type: 'run' }] };
            { runs: [{ name: 'ci', tasks: [task('one'), task('two')] }] }
            """;

        var result = new AgolaProject((".agola/config.jsonnet", Config)).Plan();

        Assert.Null(result.Plan);
        Assert.Equal(
            "run \"ci\": task \"one\": the run step has no command",
            Assert.Single(result.Diagnostics).Message);
    }

    [Fact]
    public void JsonBesideYaml_WinsWithAWarning()
    {
        var result = new AgolaProject(Yaml, Json).Plan();

        Assert.Equal("ci/json", Assert.Single(result.Plan!.Workflows).Name);
        Assert.Contains(".agola/config.yml is passed over", Assert.Single(result.Diagnostics).Message);
    }

    [Theory]
    [InlineData(".agola/", "ci/json", 1)]
    [InlineData(".agola/config.yml", "ci/yml", 0)]
    public void NamedPath_IsRead(string path, string name, int warnings)
    {
        var result = new AgolaProject(Yaml, Json, (".woodpecker.yml", "steps: []")).Plan(paths: path);

        Assert.Equal((name, warnings), (Assert.Single(result.Plan!.Workflows).Name, result.Diagnostics.Count));
    }

    [Theory]
    [InlineData("<<: {A: one}, <<: {A: two, B: b}", "two", 0)]
    [InlineData("A: written, <<: {A: merged}", "merged", 0)]
    [InlineData("<<: [{A: one}, {A: two}]", "one", 0)]
    [InlineData("<<: {A: merged}, A: written", "written", 0)]
    [InlineData("A: one, A: two", "two", 1)]
    public void KeySetSeveralTimes_TakesTheLastValue(string entries, string value, int warnings)
    {
        var result = AgolaProject.PlanYaml(AgolaProject.TaskWith($"environment: {{{entries}}}, steps: [run: make]"));

        var task = Assert.Single(result.Plan!.Workflows);
        Assert.Equal(value, (task.Steps[^1].Environment.GetValueOrDefault("A") ?? task.Environment["A"]).Text);
        Assert.Equal(warnings, result.Diagnostics.Count);
    }

    [Theory]
    [InlineData(".agola/config.star", "def main(ctx): pass", "Starlark")]
    [InlineData(".agola/config.json", "{", "invalid")]
    [InlineData(".agola/config.jsonnet", "function(ctx) error 'no ' + ctx.branch", "no main")]
    [InlineData(".agola/config.jsonnet", "import '../../outside.jsonnet'", "outside the repository")]
    [InlineData(".agola/config.jsonnet", "[]", "must be a map")]
    public void UnreadableFirstFile_RefusedWithoutFallingBack(string path, string text, string reason)
    {
        var result = new AgolaProject(Yaml, (path, text)).Plan();

        Assert.Null(result.Plan);
        var error = Assert.Single(result.Diagnostics, found => found.Severity == Severity.Error);
        Assert.Equal(path, error.Span.File);
        Assert.Contains(reason, error.Message);
    }
}
