using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Workflows;

public sealed class PermissionsTests
{
    [Theory]
    [InlineData("{push: [refs/tags/*, 'refs/heads/${CI_COMMIT_BRANCH}']}", "refs/tags/* refs/heads/main")]
    [InlineData("{push: refs/notes/ci}", "refs/notes/ci")]
    [InlineData("{push: []}", "")]
    [InlineData("{}", null)]
    public void Push_NamesTheRefs(string permissions, string? refs)
    {
        var request = With(".woodpecker.yaml", permissions);

        Assert.Equal(refs, request.Workflow().PushRefs is { } read ? string.Join(' ', read) : null);
        Assert.Empty(request.Warnings());
    }

    [Theory]
    [InlineData("write-all", "must be a map")]
    [InlineData("{contents: write, push: [refs/tags/*]}", "no permission \"contents\"")]
    [InlineData("{push: true}", "takes full refs")]
    [InlineData("{push: [refs/tags/*, main]}", "takes full refs")]
    [InlineData("{push: {refs: a}}", "text or a list")]
    [InlineData("{push: ['refs/tags/[']}", "not a valid pattern")]
    public void BadValue_RefusedUnderMynahAndIgnoredElsewhere(string permissions, string words)
    {
        var error = With(".mynah.yaml", permissions).Error();

        Assert.Contains(words, error.Message);
        Assert.Equal(2, error.Span.Line);
        Assert.All([With(".woodpecker.yaml", permissions), With(".crow.yaml", permissions)], request =>
        {
            Assert.Contains(words, request.Warning().Message);
            Assert.Null(request.Workflow().PushRefs);
        });
    }

    [Fact]
    public void RunGetsNoCredential_SaysSo()
    {
        var request = With(".mynah.yaml", "{push: [refs/tags/*]}");

        Assert.Contains("in a local run", (request with { IsLocal = true }).Warning().Message);
        Assert.Contains("for a pull request", request.On(EventKind.PullRequest).Warning().Message);
        Assert.Contains("does not host", (request with { Policy = new Policy() }).Warning().Message);
        Assert.Empty((request with { IsLocal = true }).Linted().Warnings());
    }

    private static PlanRequest With(string file, string permissions) =>
        Of((file, $"{OneStep}permissions: {permissions}")) with { Policy = new Policy { IsHosted = true } };
}
