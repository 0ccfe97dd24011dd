using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Workflows;

public sealed class ApprovalReaderTests
{
    [Fact]
    public void Approval_NamesUsersAndTeams()
    {
        var text = $"approval: {{required: true, approvers: {{users: [ada], teams: [ops]}}, timeout: 1h}}\n{OneStep}";

        var approval = WoodpeckerFile(text).Workflow().Approval!;

        Assert.Equal(["ada", "@ops"], approval.Approvers);
        Assert.Equal(TimeSpan.FromHours(1), approval.Timeout);
        Assert.Null(WoodpeckerFile(text.Replace("true", "false")).Workflow().Approval);
    }

    [Theory]
    [InlineData("approval: manual")]
    [InlineData("approval: [ada]")]
    [InlineData("approval:")]
    [InlineData("approval: ${UNSET}")]
    [InlineData("approval: {}")]
    [InlineData("approval: {timeout: 1h}")]
    [InlineData("approval: {requierd: true}")]
    [InlineData("approval: {required: }")]
    [InlineData("approval: {required: true, aprovers: [ada]}")]
    [InlineData("approval: {required: true, approvers: {user: ada}}")]
    [InlineData("approval: {required: true, timeout: 600}")]
    [InlineData("aproval: true")]
    [InlineData("when: {event: push, approval: true}")]
    [InlineData("cache: {key: k, paths: p, approval: true}")]
    [InlineData("services: [{name: db, image: x, approval: {required: true}}]")]
    public void MalformedOrMisplaced_RefusedInEveryDialect(string line) => Assert.All(
        [WoodpeckerFile(OneStep + line), CrowFile(OneStep + line), MynahFile(OneStep + line)],
        request => Assert.Equal(2, request.Error().Span.Line));

    [Fact]
    public void OnAStep_RefusedWithTheRightPlace() =>
        Assert.Contains("top of a workflow", StepWith("approval: true").Error().Hint);

    [Fact]
    public void OnAnAgolaRun_Refused()
    {
        const string Config = """
            runs:
              - name: ci
                approval: true
                tasks: [{name: t, runtime: {containers: [{image: x}]}, steps: [{run: make}]}]
            """;

        Assert.Equal(3, Of((".agola/config.yml", Config)).Error().Span.Line);
    }

    [Fact]
    public void AsTheUsersOwnData_Untouched() =>
        Assert.Equal("true", StepWith("settings: {approval: true}").Variable("PLUGIN_APPROVAL"));
}
