using static Mynah.Server.Tests.Secrets.SecretsRig;

namespace Mynah.Server.Tests.Secrets.Registries;

public sealed class RegistryTests
{
    [Fact]
    public async Task PrivateImageOnAnAgent_ServesOnlyTheRepositoryWithItsCredentials()
    {
        using var registry = await PrivateRegistry.StartAsync();
        await using var rig = await StartAsync();
        rig.Server.StartAgent(onDocker: true);
        var stranger = rig.Server.Checkout("other/app");
        var image = registry.Push("app", "ours");
        var config = (".woodpecker/a.yaml", $$"""
            skip_clone: true
            steps: [{name: use, image: '{{image}}', network_mode: none, commands: [cat /version]}]
            """);
        await rig.PostAsync($"{rig.Org}/registries", $$"""
            {'address': '{{registry.Host}}', 'username': '{{PrivateRegistry.User}}',
             'password': '{{PrivateRegistry.Password}}'}
            """);

        rig.Checkout.Push(config);
        await rig.Checkout.AwaitAsync(1, "success");
        stranger.Push(config);
        var refused = await stranger.AwaitAsync(1, "failure");

        Assert.EndsWith("\nours\n", await rig.Checkout.LogAsync(1, "use"));
        Assert.Contains("no credentials for", (string?)refused.Step("use")["error"]);
    }

    [Fact]
    public async Task Credentials_GoOnlyToWorkflowsWithAnImageThereAndNeverToAStep()
    {
        await using var rig = await StartAsync();
        Task<JsonNode> AddAsync(string level, string address, string user) => rig.PostAsync(
            $"{level}/registries",
            $"{{'address': '{address}', 'username': '{user}', 'password': 'hunter-{user}'}}");

        var made = await AddAsync(Global, "https://index.docker.io/v1/", "everyone");
        await AddAsync(rig.Group, "Docker.io", "shop");
        await AddAsync(rig.Org, "registry.example.com:5000", "acme");
        await rig.PatchAsync($"{rig.Group}/registries/docker.io", "{'address': 'a.example', 'password': 'hunter-2'}");
        rig.Checkout.Push((".woodpecker/a.yaml", "steps: [{name: env, image: sh, commands: [env | tr a-z A-Z]}]"));

        var sent = Assert.Single((await rig.HandOutAsync(1)).Registries);
        Assert.Equal(("docker.io", "shop", "hunter-2"), (sent.Host, sent.Username, sent.Password));
        Assert.Equal(("docker.io", ""), ((string?)made["address"], (string?)made["password"]));
        var listed = await rig.Admin.GetAsync($"{rig.Repo}/registries?inherited=true");
        Assert.Equal(
            ["shop  false", "acme  false", "everyone  true"],
            Column(listed, "username", "password", "overridden"));

        rig.Server.StartAgent();
        await rig.Checkout.AwaitAsync(1, "success");
        Assert.DoesNotContain("HUNTER", await rig.Checkout.LogAsync(1, "env"));

        var route = $"{rig.Org}/registries";
        await rig.Admin.CallAsync("DELETE", $"{route}/registry.example.com:5000");
        await rig.RefusedAsync("GET", $"{route}/registry.example.com:5000", null, 404, "registry");
        await rig.RefusedAsync("POST", route, "{'address': 'a.example', 'username': 'u'}", 400, "password:");
        foreach (var address in new[] { "", "plainword", "ghcr.io/acme", "https://u:hunter@a.example" })
        {
            var body = $"{{'address': '{address}', 'username': 'u', 'password': 'p'}}";
            Assert.DoesNotContain("hunter", await rig.RefusedAsync("POST", route, body, 400, "address:"));
        }

        Assert.Equal(["5"], await rig.SqlAsync("SELECT COUNT(*) FROM audit WHERE action LIKE 'registry.%'"));
    }
}
