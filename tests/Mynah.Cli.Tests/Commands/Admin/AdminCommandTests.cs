namespace Mynah.Cli.Tests.Commands;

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

        await TextAsync($"mynah user lock-out {user}");
        await FailsAsync($"mynah --token {token} user show", 1, "token");
    }

    [Fact]
    public async Task VaultIntegrationsAndTheirGrants_AreManaged()
    {
        BecomeAdministrator();
        await TextAsync($"echo word | mynah vault add {Login} --address https://vault.example.com --vault-token -");
        await TextAsync($"mynah vault grant add {Login} ci/app --org {Login} --event tag");
        await TextAsync($"mynah vault grant add {Login} ci/all --global");
        await TextAsync($"mynah vault grant add {Login} ci/app --org {Login} --event push");
        await TextAsync($"mynah vault grant rm {Login} ci/all --global");

        var grants = (await TextAsync($"mynah vault grant ls {Login}")).TrimEnd().Split('\n');
        Assert.Equal([$"ci/app\t{Login}\tpush"], grants[1..]);
        Assert.Equal("kv", (string?)(await JsonAsync($"mynah vault update {Login} --mount kv"))["mount"]);
        await FailsAsync($"mynah vault grant add {Login} ci/app", 2, "exactly one of");
        await FailsAsync($"mynah vault grant rm {Login} ci/all --global", 1, "no such grant");
        await TextAsync($"mynah vault rm {Login}");
        Assert.DoesNotContain(Login, await TextAsync("mynah vault ls"));
    }

    [Fact]
    public async Task Keys_AreRotated()
    {
        BecomeAdministrator();
        var before = (string?)(await JsonAsync("mynah key encryption show"))["key_id"];
        Assert.NotEqual(before, (string?)(await JsonAsync("mynah key encryption rotate"))["key_id"]);

        Assert.Equal(2, (await JsonAsync("mynah key identity rotate")).AsArray().Count);
        Assert.Single((await JsonAsync("mynah key identity rotate --revoke")).AsArray());
    }
}
