using static Mynah.Server.Tests.Secrets.SecretsRig;

namespace Mynah.Server.Tests.Secrets.Vaults;

public sealed class RealVaultTests
{
    private const string RootToken = "root-token-of-the-tests";

    [Fact]
    public async Task VersionsPoliciesLoginsAndTheSeal_AreMetAsVaultHasThem()
    {
        using var vault = new TestDaemon("vault");
        var root = await OpenAsync(vault);
        Task<JsonNode> WriteAsync(string path, string body = "{}") => root.PostAsync(path, JsonOf(body));

        await WriteAsync("sys/auth/approle", "{'type': 'approle'}");
        await WriteAsync("sys/policies/acl/ci", """{'policy': 'path \'secret/data/shop/*\' {policy = \'read\'}'}""");
        await WriteAsync("auth/approle/role/ci", "{'token_policies': ['ci'], 'token_ttl': '1h'}");
        await WriteAsync("secret/data/shop/a db", "{'data': {'pass': 'old-pass'}}");
        await WriteAsync("secret/data/shop/a db", "{'data': {'pass': 'new-pass', 'pool': [true]}}");
        var role = (await root.GetAsync("auth/approle/role/ci/role-id"))["data"]!["role_id"];
        var secret = (await WriteAsync("auth/approle/role/ci/secret-id"))["data"]!["secret_id"];

        await using var rig = await StartAsync();
        await rig.PostAsync("/api/integrations", $$"""
            {'name': 'company', 'address': 'http://{{vault.Address}}', 'mount': 'secret',
             'role_id': '{{role}}', 'secret_id': '{{secret}}', 'grants': [{'global': true, 'path': '*'}]}
            """);
        var agent = rig.Server.StartAgent();
        rig.Checkout.Push(Showing(
            "{integration: company, path: shop/a db, key: pass, version: 1}",
            "{integration: company, path: shop/a db, key: pass}",
            "{integration: company, path: shop/a db, key: pool}"));
        await rig.Checkout.AwaitAsync(1, "success");
        Assert.EndsWith("GOT OLD-PASS NEW-PASS [TRUE]\n", await rig.Checkout.LogAsync(1, "show"));
        await agent.DrainAsync();

        // The server finds its token revoked and logs in again, or the reason would be that the path is denied.
        await WriteAsync("sys/leases/revoke-prefix/auth/approle/login");
        await WriteAsync("secret/delete/shop/a db", "{'versions': [1]}");
        Assert.Contains("has nothing at that path", await rig.WhyNotHandedOutAsync(await rig.RestartAsync(1)));

        rig.Checkout.Push(Showing("{integration: company, path: other, key: pass}"));
        Assert.Contains("denies that path", await rig.WhyNotHandedOutAsync(3));
        await rig.PatchAsync("/api/integrations/company", $"{{'role_id': '{role}', 'secret_id': 'wrong'}}");
        Assert.Contains("refuses the server's role id", await rig.WhyNotHandedOutAsync(3));
        await WriteAsync("sys/seal");
        Assert.Contains("is sealed", await rig.WhyNotHandedOutAsync(3));
    }

    [Fact]
    public async Task IdentityToken_LogsInToVault_UnlessItIsAForks()
    {
        Tool.Require("curl");
        using var vault = new TestDaemon("vault");
        var root = await OpenAsync(vault);
        await using var rig = await StartAsync();
        var issuer = rig.Server.Url.AbsoluteUri.TrimEnd('/');
        await root.PostAsync("sys/auth/jwt", JsonOf("{'type': 'jwt'}"));
        await root.PostAsync("auth/jwt/config", JsonOf($"{{'oidc_discovery_url': '{issuer}'}}"));
        await root.PostAsync("auth/jwt/role/deploy", JsonOf($$"""
            {'role_type': 'jwt', 'user_claim': 'sub', 'bound_audiences': ['vault'],
             'bound_claims': {'repository_id': '{{rig.RepoId}}'} }
            """));
        rig.Server.StartAgent();

        rig.Checkout.Push((".woodpecker.yaml", $$"""
            steps:
              - name: deploy
                image: sh
                id_tokens: {TOKEN: {aud: vault} }
                commands: |
                  printf '{"role": "deploy", "jwt": "%s"}' $TOKEN | curl -s -d @- {{root.Url}}auth/jwt/login
            """));
        await rig.Checkout.AwaitAsync(1, "success");
        await rig.Checkout.AwaitAsync(await rig.OpenPullRequestAsync(isFork: true), "success");

        Assert.Contains("client_token", await rig.Checkout.LogAsync(1, "deploy"));
        Assert.Contains("does not match any associated bound claim", await rig.Checkout.LogAsync(2, "deploy"));
    }

    private static async Task<ApiCaller> OpenAsync(TestDaemon vault)
    {
        await vault.StartAsync(
            "DBUS_SESSION_BUS_ADDRESS=/dev/null",
            "vault",
            "server",
            "-dev",
            "-dev-no-store-token",
            $"-dev-root-token-id={RootToken}",
            $"-dev-listen-address={vault.Address}");
        await Eventually.TrueAsync(() => vault.Log.Contains("Root Token"));
        return new ApiCaller(new Uri($"http://{vault.Address}/v1/"), RootToken);
    }
}
