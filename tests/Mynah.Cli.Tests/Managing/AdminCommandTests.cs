namespace Mynah.Cli.Tests.Managing;

public sealed class AdminCommandTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task UsersOrganisationsAndAgents_AreManagedAndAudited()
    {
        var (user, org) = (Login + "-friend", Login + "-org");
        await FailsAsync("mynah user ls", 1, "administrator");
        BecomeAdministrator();

        await TextAsync($"mynah user add {user} && mynah org add {org}");
        await TextAsync($"mynah org member add {org} {user} --role write");
        var token = (await TextAsync($"mynah user token add ci --user {user} --expires-in 24h")).Trim();
        await TextAsync($"mynah --token {token} repo add {org}/app");

        Assert.Contains($"{user}\twrite\t{org}", await TextAsync($"mynah repo member ls {org}/app"));
        Assert.Contains($"{org}/app", await TextAsync($"mynah audit --actor {user}"));

        Assert.NotEmpty((await TextAsync($"mynah agent add {user} --org {org}")).Trim());
        Assert.True((bool)(await JsonAsync($"mynah agent pause {user}"))["no_schedule"]!);
        await TextAsync($"mynah agent rm {user}");
        Assert.DoesNotContain(user, await TextAsync("mynah agent ls"));
        Assert.StartsWith("REPOSITORY\tPIPELINE", await TextAsync("mynah queue"));
    }
}
