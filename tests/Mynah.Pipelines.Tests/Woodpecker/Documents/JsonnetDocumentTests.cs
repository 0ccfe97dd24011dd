using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Documents;

public sealed class JsonnetDocumentTests
{
    [Fact]
    public void ImportsMatrixAndBuiltIns_AllWork()
    {
        var request = Of(
            ("ci/say.libsonnet", "function(text) { name: 's', image: import 'image.libsonnet', commands: [text] }"),
            ("ci/image.libsonnet", "'go:${GO}'"),
            (".crow/build.jsonnet", """
                local say = import '../ci/say.libsonnet';
                { matrix: { GO: [1.1] }, steps: [say(std.extVar('CI_REPO') + std.extVar('CI_COMMIT_TAG') + ' $${A}')] }
                """));

        var run = request.Step().Run();

        Assert.Equal("go:1.1", run.Container.Image);
        Assert.Equal(["acme/app ${A}"], run.Commands);
    }

    [Fact]
    public void Array_GivesNumberedWorkflows() => Assert.Equal(
        ["crow-0", "named"],
        Of((".crow.jsonnet", "local w = { steps: [{ image: 'x' }] }; [w, w { name: 'named' }]")).Workflows()
            .Select(workflow => workflow.Name));

    [Fact]
    public void ErrorInALibrary_ShownThereWithTheStack()
    {
        var error = Of(
            (".crow/a.libsonnet", "\nfunction() error 'no'"),
            (".crow/a.jsonnet", "(import 'a.libsonnet')()")).Error();

        Assert.Equal((".crow/a.libsonnet", 2), (error.Span.File, error.Span.Line));
        Assert.Equal("function() error 'no'", error.SourceLine);
        Assert.Contains(".crow/a.jsonnet:1", error.Hint);
    }

    [Fact]
    public void MisspeltKey_NamedThoughItHasNoLine()
    {
        var diagnostics = Planner.Plan(Of((".crow.jsonnet", "\n{ steps: [{ imgae: 'x' }] }"))).Diagnostics;

        Assert.All(diagnostics, diagnostic => Assert.Equal(SourceSpan.StartOf(".crow.jsonnet"), diagnostic.Span));
        Assert.Contains(diagnostics, diagnostic => diagnostic.Message.Contains("imgae", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("importstr '../../secret'", "outside the repository")]
    [InlineData("importstr '/secret'", "outside the repository")]
    [InlineData("local f(n) = if n == 0 then [] else [f(n - 1)]; f(100)", "limit")]
    [InlineData("std.range(1, 300000)", "limit")]
    [InlineData("'text'", "must be a map")]
    public void BadProgram_Refused(string program, string words) =>
        Assert.Contains(words, Of(("secret", "x"), (".crow/a.jsonnet", program)).Error().Message);
}
