using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Steps;

public sealed class PluginGrantsTests
{
    private const string UsesToken = "settings: {token: {from_secret: TOKEN}}";

    [Fact]
    public void UnknownSecret_RefusedOnlyIfItsStepRuns()
    {
        var request = StepWith($"when: {{event: tag}}, {UsesToken}") with { Secrets = [new SecretRule("tokens")] };

        Assert.Empty(request.Warnings());
        Assert.Equal("did you mean \"tokens\"?", request.On(EventKind.Tag).Error().Hint);
        Assert.Empty((request with { Secrets = null }).On(EventKind.Tag).Warnings());
    }

    [Fact]
    public void SecretForOtherEvents_Refused()
    {
        var request = StepWith(UsesToken) with { Secrets = [new("token") { Events = [EventKind.PullRequest] }] };

        Assert.Contains("push events", request.Error().Message);
        Assert.Empty(request.On(EventKind.PullRequestMerged).Warnings());
        Assert.Empty(request.Linted().Warnings());
    }

    [Theory]
    [InlineData("environment: {T: {from_secret: token}}", "alpine", "only for plugins")]
    [InlineData(UsesToken + ", detach: true, ready: {command: env}", "alpine", "only for plugins")]
    [InlineData(UsesToken + ", temp_volumes: ['t:/bin']", "alpine", "only for plugins")]
    [InlineData(UsesToken, "alpine:3", "not available to the image")]
    public void SecretKeptForAnImage_RefusedToAnythingElse(string keys, string image, string words) =>
        Assert.Contains(words, (StepWith(keys) with { Secrets = [new("token") { Images = [image] }] }).Error().Message);

    [Theory]
    [InlineData("settings: {a: b}", true)]
    [InlineData("commands: [sh]", false)]
    [InlineData("entrypoint: [sh]", false)]
    [InlineData("environment: {A: b}", false)]
    [InlineData("detach: true, ready: {command: sh}", false)]
    public void ListedImage_PrivilegedOnlyAsAPlugin(string keys, bool isPrivileged)
    {
        var request = StepWith(keys) with { Policy = new() { IsPrivilegedPlugin = image => image == "alpine" } };

        Assert.Equal(isPrivileged, request.Step().Run().Container.Privileged);
    }

    [Fact]
    public void UnlistedImageBuilder_DrawsAWarning() =>
        Assert.Contains("privilege", WoodpeckerFile("steps: [{image: 'plugins/docker:20'}]").Warning().Message);

    [Fact]
    public void PluginWithARestrictedSecret_GetsNothingThatTheFileChose()
    {
        var open = CrowFile($"matrix: {{LD_PRELOAD: [x]}}\nsteps: [{{name: s, image: alpine, {UsesToken}}}]");
        var guarded = open with { Secrets = [new("token") { Images = ["docker.io/library/alpine"] }] };

        Assert.Equal(("x", true), (open.Variable("LD_PRELOAD"), open.Step().Run().Container.SeesExtraFolders));
        Assert.Equal((null, false), (guarded.Variable("LD_PRELOAD"), guarded.Step().Run().Container.SeesExtraFolders));
    }
}
