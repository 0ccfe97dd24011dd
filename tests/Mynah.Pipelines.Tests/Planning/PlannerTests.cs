using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Tests.Woodpecker;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Planning;

public sealed class PlannerTests
{
    [Theory]
    [InlineData(".woodpecker.yml .woodpecker.yaml", ".woodpecker.yaml")]
    [InlineData(".woodpecker.yaml .woodpecker/b.yml .woodpecker/.a.yaml", ".woodpecker/.a.yaml .woodpecker/b.yml")]
    [InlineData(".woodpecker/notes.txt .woodpecker/old/a.yaml .woodpecker.yml", ".woodpecker.yml")]
    [InlineData(".woodpecker/a.yaml .crow.yml", ".crow.yml")]
    [InlineData(".crow/a.yaml .mynah.yaml .agola/config.yml", ".mynah.yaml")]
    [InlineData(".woodpecker/a.jsonnet .woodpecker/a.yaml", ".woodpecker/a.yaml")]
    public void SeveralLocations_TheFirstWins(string present, string read)
    {
        var request = Of([.. present.Split(' ').Select(path => (path, OneStep))]);

        Assert.True(Planner.HasConfig(request.Files));
        Assert.Equal(read.Split(' '), request.Workflows().Select(workflow => workflow.Source.File));
    }

    [Fact]
    public void NoConfig_SaysWhereItLooked()
    {
        var request = Of(("README.md", ""));

        Assert.False(Planner.HasConfig(request.Files));
        Assert.Contains(".woodpecker/", request.Error().Hint);
    }

    [Theory]
    [InlineData("ci/build.yaml", "ci/", "woodpecker")]
    [InlineData("sub/.crow/build.yaml", "sub/.crow/build.yaml", "crow")]
    [InlineData(".mynah/build.yaml", ".mynah/", "mynah")]
    public void GivenPath_ItsLocationPicksTheDialect(string file, string given, string dialect)
    {
        var request = Of((file, OneStep), (".woodpecker.yaml", "broken")) with { ConfigPaths = [given] };

        Assert.Equal("build", request.Workflow().Name);
        Assert.Equal(dialect, request.Variable("CI"));
    }

    [Fact]
    public void GivenPathIsMissing_Refused() =>
        Assert.Contains("ci.yaml", (WoodpeckerFile(OneStep) with { ConfigPaths = ["ci.yaml"] }).Error().Message);

    [Fact]
    public void ProblemsInSeveralFiles_AllReportedOnce()
    {
        var request = Of(
            (".crow/a.yaml", "matrix: {V: [1, 2]}\nsteps:\n- imgae: x\n- image: x\n  pull: maybe\n  commands: ${"),
            (".crow/b.yaml", "depends_on: a\nstep: []"));

        Assert.Equal(
            [".crow/a.yaml:3:3", ".crow/a.yaml:5:9", ".crow/a.yaml:6:13", ".crow/b.yaml:2:1"],
            Planner.Plan(request).Diagnostics.Select(diagnostic => diagnostic.Span.ToString()));
    }

    [Theory]
    [InlineData("file size")]
    [InlineData("files")]
    [InlineData("steps in a workflow")]
    [InlineData("steps")]
    [InlineData("workflows")]
    [InlineData("characters")]
    [InlineData("substitution")]
    [InlineData("nested substitution")]
    [InlineData("wildcard work")]
    [InlineData("pattern length")]
    public void TooMuch_RefusedWithTheWordLimit(string what)
    {
        var matrix = $"matrix: {{V: [{string.Join(',', Enumerable.Range(0, 256))}]}}\n";
        var request = what switch
        {
            "file size" => WoodpeckerFile(OneStep + new string('#', Limits.MaxFileBytes)),
            "files" => Of([.. Enumerable.Range(0, Limits.MaxFiles + 1).Select(i => ($".crow/{i}.yaml", OneStep))]),
            "steps in a workflow" => WoodpeckerFile("steps:\n" + Times(1001, "- image: x\n")),
            "steps" => WoodpeckerFile(matrix + "steps:\n" + Times(100, "- image: x\n")),
            "workflows" => Of([.. Enumerable.Range(0, 8).Select(i => ($".crow/{i}.yaml", matrix + OneStep))]),
            "characters" => WoodpeckerFile(matrix + OneStep + new string('#', 500_000)),
            "substitution" => WoodpeckerFile($"{OneStep}# {Times(20, "${V//a/")}aa{Times(20, "}")}"),
            "nested substitution" => WoodpeckerFile($"{OneStep}# {Times(65, "${X:-")}{Times(65, "}")}"),
            "wildcard work" => WoodpeckerFile($"{OneStep}# ${{V##{Times(400_000, "*a")}}}"),
            _ => StepWith($"when: {{branch: {Times(5000, "a")}}}"),
        };

        Assert.Contains("limit", request.WithGlobal("V", Times(100, "a")).Error().Message);

        static string Times(int count, string text) => string.Concat(Enumerable.Repeat(text, count));
    }
}
