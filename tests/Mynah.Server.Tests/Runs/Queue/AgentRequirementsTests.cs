using Mynah.Protocol.Agents;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Tests.Runs.Queue;

public sealed class AgentRequirementsTests
{
    [Theory]
    [InlineData("", "", true)]
    [InlineData("", "gpu=yes", true)]
    [InlineData("gpu=yes", "", false)]
    [InlineData("gpu=yes", "gpu=no", false)]
    [InlineData("gpu=yes", "gpu=*", true)]
    [InlineData("gpu=*", "gpu=yes", false)]
    [InlineData("zone=a|b", "zone=b", true)]
    [InlineData("zone=a|b", "zone=c", false)]
    [InlineData("", "!gpu=yes", false)]
    [InlineData("gpu=yes", "!gpu=yes", true)]
    [InlineData("gpu=no", "!gpu=yes", false)]
    [InlineData("gpu=no", "!gpu=*", true)]
    [InlineData("", "repo=acme/app", true)]
    [InlineData("", "repo=acme/other", false)]
    [InlineData("platform=linux/arm64,arch=arm64,hostname=pi,backend=docker", "", true)]
    [InlineData("agent=builder|other", "", true)]
    [InlineData("agent=pi", "", false)]
    [InlineData("agent=builder", "agent=other", false)]
    [InlineData("type=large", "type=large", true)]
    [InlineData("platform=linux/amd64", "", false)]
    [InlineData("platform=linux/amd64", "platform=*", true)]
    public void Labels_MatchOrNot(string asked, string offered, bool matches)
    {
        var labels = Parse($"repo=acme/app,{asked}")
            .ToDictionary(label => label.Key, IReadOnlyList<string> (label) => label.Value.Split('|'));
        var agent = new AgentRow { Name = "builder" };

        Assert.Equal(matches, new AgentRequirements(labels, 1, false).AreMetBy(agent, Facts(offered)));
    }

    [Fact]
    public void OrganisationAndPrivilege_AreNotUpToLabels()
    {
        var demands = new AgentRequirements(new Dictionary<string, IReadOnlyList<string>>(), 1, NeedsPrivilege: true);
        var allowing = Facts("") with { AllowsPrivileged = true };

        Assert.True(demands.AreMetBy(new AgentRow { OrgId = 1 }, allowing));
        Assert.False(demands.AreMetBy(new AgentRow { OrgId = 2 }, allowing));
        Assert.False(demands.AreMetBy(new AgentRow { OrgId = 1 }, Facts("")));
    }

    private static AgentFacts Facts(string labels) => new("pi", "0", "linux/arm64", "docker", 1, Parse(labels), false);

    private static Dictionary<string, string> Parse(string labels) => labels
        .Split(',', StringSplitOptions.RemoveEmptyEntries)
        .Select(label => label.Split('='))
        .ToDictionary(pair => pair[0], pair => pair[1]);
}
