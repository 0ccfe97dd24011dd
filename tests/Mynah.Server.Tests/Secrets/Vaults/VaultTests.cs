using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;
using Mynah.Server.Platform.Sealing;
using Mynah.Server.Secrets.Vaults;
using static Mynah.Server.Tests.Secrets.SecretsRig;

namespace Mynah.Server.Tests.Secrets.Vaults;

public sealed class VaultTests
{
    private const string AppRole = "'role_id': 'the-role', 'secret_id': 'the-secret'";
    private const string Route = "/api/integrations/company";

    [Fact]
    public async Task PlacesAndPointers_AreReadAtHandOutThroughAppRole()
    {
        await using var rig = await StartAsync();
        await using var vault = await StandInVault.StartAsync();
        vault.Namespace = "team/ci";
        vault.Versions["shop/a db"] = ["""{"pass": "old-pass"}""", """{"pass": "new-pass", "pool": [true]}"""];
        var grant = $"{{'group_id': {rig.GroupId}, 'path': 'shop'}}";
        var made = await IntegrateAsync(rig, vault, $"{AppRole}, 'namespace': 'team/ci'", grant);
        await rig.PostAsync($"{rig.Group}/secrets", """
            {'name': 'one', 'events': ['push'], 'vault': {'integration': '1', 'path': 'shop/a db', 'key': 'pass'}}
            """);
        await rig.PostAsync($"{rig.Repo}/secrets", """
            {'name': 'all', 'events': ['push'], 'vault': {'integration': 'Company', 'path': 'shop/a db'}}
            """);
        await rig.PostAsync(
            $"{rig.Repo}/variables",
            "{'name': 'V', 'values': [{'secret_name': 'all', 'secret_var': 'pass'}]}");
        var agent = rig.Server.StartAgent();

        rig.Checkout.Push(Showing("{integration: 1, path: shop/a db, key: pass, version: 1}", "one", "all.pool"));

        await rig.Checkout.AwaitAsync(1, "success");
        Assert.EndsWith("GOT OLD-PASS NEW-PASS [TRUE]\n", await rig.Checkout.LogAsync(1, "show"));
        Assert.Equal(
            ["POST /v1/auth/approle/login", "GET /v1/kv/data/shop/a db?version=1", "GET /v1/kv/data/shop/a db"],
            vault.Requests);
        Assert.Equal(["acme/shop shop"], Column(made["grants"]!, "owner", "path"));
        var audit = await rig.SqlAsync("SELECT detail FROM audit WHERE action = 'integration.create'");
        Assert.DoesNotMatch("the-secret|the-role", $"{made} {await rig.Admin.GetAsync(Route)} {Assert.Single(audit)}");

        vault.Versions.Clear();
        var ended = await rig.Checkout.AwaitAsync(await rig.RestartAsync(1), seen => (long)seen["finished"]! > 0);
        Assert.Contains("the vault \"company\" has nothing at that path", (string?)ended.Workflow("build")["error"]);
        await agent.DrainAsync();

        rig.Checkout.Git("rm", "-r", ".woodpecker");
        rig.Checkout.Push(Using("V"));
        vault.Versions["shop/a db"] = ["""{"pass": "written-after-the-push"}"""];
        vault.ValidTokens.Clear();
        Assert.Equal("written-after-the-push", (await rig.HandOutAsync(3)).Variables["V"]);
        Assert.Equal(2, vault.Requests.Count(request => request.EndsWith("/login", StringComparison.Ordinal)));
        await rig.RefusedAsync("DELETE", Route, null, 409, "acme/shop: one, acme/shop/app: all");
    }

    [Fact]
    public async Task PathOutsideTheGrants_IsRefusedAndNeverAsked()
    {
        await using var rig = await StartAsync();
        await using var vault = await StandInVault.StartAsync();
        await IntegrateAsync(rig, vault, $"'token': '{StandInVault.Token}'", $$"""
            {'repo_id': {{rig.RepoId}}, 'path': 'ci/app'},
            {'global': true, 'path': 'release', 'events': ['tag']},
            {'group_id': {{rig.OrgId}}, 'path': 'plugins', 'images': ['plugin']}
            """);
        static string Place(string path, string name = "company") => $"{{integration: {name}, path: '{path}', key: k}}";
        static string Pointer(string path) =>
            $"{{'name': 's', 'events': ['push'], 'vault': {{'integration': 'company', 'path': '{path}', 'key': 'k'}}}}";

        string[] outside = ["ci/app-production", "ci", "CI/app", "ci/app/../other", "ci/app/%2e%2e/other"];
        rig.Checkout.Push(Showing([.. outside.Select(path => Place(path)), Place("ci/app", "unknown")]));
        var errors = (await rig.ErrorsAsync(1)).Split('\n');
        Assert.Equal(4, errors.Count(error => error.Contains("administrator has allowed for acme/shop/app")));
        Assert.Equal(2, errors.Count(error => error.Contains("is not a path in a vault")));
        foreach (var path in outside)
        {
            await rig.RefusedAsync("POST", $"{rig.Repo}/secrets", Pointer(path), 422, "vault");
        }

        // A secret of one's own does not widen what a grant allows, and a grant holds only downwards.
        await rig.RefusedAsync("POST", $"{rig.Group}/secrets", Pointer("ci/app"), 422, "allowed for acme/shop");
        await rig.PostAsync($"{rig.Repo}/secrets", Pointer("release/key"));
        rig.Checkout.Push(Showing("s", Place("plugins/key")));
        Assert.Matches("not allowed on push events.*\n.*only for plugins", await rig.ErrorsAsync(2));

        rig.Checkout.Push(Showing(Place("ci/app/db")));
        var pullRequest = await rig.OpenPullRequestAsync(isFork: false);
        Assert.Contains("not allowed on pull_request events", await rig.ErrorsAsync(pullRequest));
        await rig.PatchAsync(Route, "{'grants': []}");
        Assert.Contains("not within the vault paths", await rig.WhyNotHandedOutAsync(3));
        Assert.Empty(vault.Requests);

        await rig.RefusedAsync("PATCH", Route, "{'grants': [{'repo': 1, 'path': '*'}]}", 422, "grants[0]: give");
        await rig.RefusedAsync("PATCH", Route, "{'grants': [{'global': true, 'path': 'a/*'}]}", 422, "grants[0].path");
        await rig.RefusedAsync("PATCH", Route, "{'grants': [{'repo_id': 99, 'path': 'a'}]}", 422, "no repository 99");
        await rig.RefusedAsync("PATCH", Route, "{'address': 'http://127.0.0.1:1'}", 422, "a new address, needs");
        await rig.RefusedAsync("PATCH", Route, "{'address': 'file:///vault', 'token': 't'}", 422, "address:");
        await rig.RefusedAsync("PATCH", Route, "{'token': 'a\\nX-Other: b'}", 422, "token:");
        await rig.RefusedAsync("PATCH", Route, "{'mount': '../sys'}", 422, "mount:");
        await rig.RefusedAsync("PATCH", Route, "{'ca_certificate': 'none'}", 422, "ca_certificate:");
        await rig.RefusedAsync("PATCH", Route, "{'name': '7'}", 422, "cannot be a number");
        await rig.Admin.CallAsync("DELETE", $"{rig.Repo}/secrets/s");
        await rig.Admin.CallAsync("DELETE", "/api/integrations/1");
        Assert.Empty((await rig.Admin.GetAsync("/api/integrations")).AsArray());
    }

    [Fact]
    public async Task VaultThatFails_GivesAReasonWithoutItsAddressOrAnswer()
    {
        await using var rig = await StartAsync();
        await using var vault = await StandInVault.StartAsync();
        vault.Versions["app"] = ["""{"other": "hunter"}"""];
        await IntegrateAsync(rig, vault, $"'token': '{StandInVault.Token}'", "{'global': true, 'path': '*'}");
        rig.Checkout.Push(Showing("{integration: company, path: app, key: k}"));

        async Task FailsAsync(string words, int? status = null, string body = "hunter")
        {
            vault.Fault = status is null ? null : context =>
            {
                context.Response.StatusCode = status.Value;
                context.Response.Headers.Location = "/elsewhere";
                return context.Response.WriteAsync(body);
            };
            var reason = await rig.WhyNotHandedOutAsync(1);
            Assert.Contains(words, reason);
            Assert.DoesNotMatch(@"hunter|127\.0", reason);
        }

        await FailsAsync("has no key \"k\"");
        await FailsAsync("redirects", 307);
        await FailsAsync("is sealed", 503);
        await FailsAsync("does not answer in JSON", 200);
        await FailsAsync("version 2 of the KV engine", 200, """{"data": {"k": "hunter"}}""");
        await FailsAsync("answers with more than", 200, new string(' ', 3 << 20));
        Assert.DoesNotContain(vault.Requests, request => request.Contains("elsewhere"));

        await rig.PatchAsync(Route, "{'token': 's.expired'}");
        await FailsAsync("denies that path");
        await rig.PatchAsync(Route, "{'role_id': 'the-role', 'secret_id': 'wrong'}");
        await FailsAsync("refuses the server's role id");
        await rig.PatchAsync(Route, "{'ca_certificate': ''}");
        await FailsAsync("certificate that is not trusted");
        await vault.StopAsync();
        await FailsAsync("cannot be reached");
    }

    [Fact]
    public async Task SilentVault_IsGivenUp()
    {
        await using var vault = await StandInVault.StartAsync();
        vault.Fault = context => Task.Delay(Timeout.Infinite, context.RequestAborted);
        var (clock, sealer) = (new FakeTimeProvider(), new Sealer { Keys = [SealingKey.Generate()] });
        var integration = new Integration { Address = vault.Address, CaCertificate = vault.Authority }
            .Holding(new VaultLogin { Token = StandInVault.Token }, sealer);
        using var session = new VaultSession(new VaultTokens(clock), sealer, clock, CancellationToken.None);

        var reading = session.ReadAsync(new VaultDocument(integration, "app", 0), "k");
        await Eventually.TrueAsync(() => !vault.Requests.IsEmpty);
        clock.Advance(VaultSession.TimeLimit);

        Assert.Contains("did not answer", (await Assert.ThrowsAsync<VaultException>(() => reading)).Message);
    }

    private static Task<JsonNode> IntegrateAsync(SecretsRig rig, StandInVault vault, string login, string grants) =>
        rig.PostAsync("/api/integrations", $$"""
            {'name': 'company', 'address': '{{vault.Address}}', 'mount': 'kv', {{login}}, 'grants': [{{grants}}],
             'ca_certificate': '{{vault.Authority.Replace("\n", "\\n")}}'}
            """);
}
