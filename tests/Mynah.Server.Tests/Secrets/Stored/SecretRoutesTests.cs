using static Mynah.Server.Tests.Secrets.SecretsRig;

namespace Mynah.Server.Tests.Secrets.Stored;

public sealed class SecretRoutesTests
{
    [Fact]
    public async Task SettingAndRemovingKeys_KeepsTheOtherKeys()
    {
        await using var rig = await StartAsync();
        var db = $"{rig.Repo}/secrets/db";
        await rig.PostAsync(
            $"{rig.Repo}/secrets",
            "{'name': 'db', 'data': {'user': 'ada', 'pass': 'old', 'port': '1'}, 'events': ['push']}");

        var changed = await rig.PatchAsync(db, "{'set_keys': {'PASS': 'new', 'host': 'h'}, 'remove_keys': ['port']}");

        Assert.Equal("""["host","pass","user"]""", changed["keys"]!.ToJsonString());
        rig.Checkout.Push(Showing("db.user", "db.pass"));
        var given = (await rig.HandOutAsync(1)).Secrets;
        Assert.Equal(("ada", "new"), (given["db.user"], given["db.pass"]));
        await rig.RefusedAsync("PATCH", db, "{'remove_keys': ['port']}", 422, "does not have");
        await rig.RefusedAsync("PATCH", db, "{'remove_keys': ['host', 'pass', 'user']}", 422, "1 to 100 keys");
        await rig.RefusedAsync("PATCH", db, "{'value': 'v', 'set_keys': {'a': 'b'}}", 422, "exactly one");
        await rig.AddSecretAsync(rig.Repo, "plain", "value");
        await rig.RefusedAsync("PATCH", $"{rig.Repo}/secrets/plain", "{'set_keys': {'a': 'b'}}", 422, "several values");
    }

    [Fact]
    public async Task SecretAtEachLevel_IsKeptListedChangedAndAuditedWithoutItsValue()
    {
        await using var rig = await StartAsync();
        var said = new List<JsonNode>();
        foreach (var level in new[] { Global, rig.Org, rig.Group, rig.Repo })
        {
            said.Add(await rig.AddSecretAsync(level, "Token", "hunter-one", "'tag', 'push'"));
            said.Add(await rig.PatchAsync($"{level}/secrets/token", "{'value': 'hunter-two', 'note': 'ours'}"));
            said.Add(await rig.Admin.GetAsync($"{level}/secrets/TOKEN"));
            Assert.Equal("""["push","tag"] ours""", $"{said[^1]["events"]!.ToJsonString()} {said[^1]["note"]}");
        }

        said.Add(await rig.PostAsync($"{rig.Org}/secrets", "{'name': 'db', 'data': {'user': 'hunter', 'pass': ''}}"));
        Assert.Equal("""["pass","user"]""", said[^1]["keys"]!.ToJsonString());
        said.Add(await rig.Admin.GetAsync($"{rig.Repo}/secrets?inherited=true"));
        Assert.Equal(
            [
                "Token repo acme/shop/app false", "Token group acme/shop true", "db org acme false",
                "Token org acme true", "Token global  true",
            ],
            Column(said[^1], "name", "level", "owner", "overridden"));
        Assert.Equal([$"0 {rig.RepoId}"], Column(await rig.Admin.GetAsync($"{rig.Repo}/secrets"), "org_id", "repo_id"));
        var secondPage = await rig.Admin.GetAsync($"/api/groups/{rig.OrgId}/secrets?perPage=1&page=2");
        Assert.Equal([$"Token {rig.OrgId}"], Column(secondPage, "name", "org_id"));

        await rig.PatchAsync($"{rig.Repo}/secrets/token", "{'name': 'renamed', 'value': ''}");
        Assert.Equal(HttpStatusCode.NoContent, (await rig.Admin.SendAsync("DELETE", "/api/secrets/token")).Status);
        await rig.RefusedAsync("GET", "/api/secrets/token", null, 404, "no secret");
        rig.Checkout.Push(Showing("renamed"));
        Assert.Equal("hunter-two", (await rig.HandOutAsync(1)).Secrets["renamed"]);

        var audit = await rig.SqlAsync("SELECT action, subject, detail FROM audit WHERE action LIKE 'secret.%'");
        Assert.Equal(11, audit.Count);
        Assert.Contains("secret.update acme/shop: Token new value; events: push,tag; images: any", audit);
        Assert.DoesNotContain("hunter", string.Concat(said) + string.Concat(audit) + string.Concat(rig.Server.Log));
    }

    [Fact]
    public async Task BadBody_RefusedWithItsPlaceAndNothingStored()
    {
        await using var rig = await StartAsync();
        var route = $"{rig.Repo}/secrets";
        await rig.AddSecretAsync(rig.Repo, "taken", "hunter");
        (string Body, string Words)[] bad =
        [
            ("{}", "name:"),
            ("{'name': 'a/b', 'value': 'hunter', 'events': ['push']}", "name:"),
            ("{'name': 'vault:1/a', 'value': 'hunter', 'events': ['push']}", "name:"),
            ("{'name': 'a', 'events': ['push']}", "exactly one"),
            ("{'name': 'a', 'value': 'hunter', 'data': {'k': 'hunter'}}", "exactly one"),
            ("{'name': 'a', 'value': 'hunter'}", "events:"),
            ("{'name': 'a', 'value': 'hunter', 'events': ['pushed']}", "\"pushed\" is not one of"),
            ("{'name': 'a', 'value': 'hunter', 'events': [null]}", "events:"),
            ("{'name': 'a', 'value': 'hunter', 'events': ['push'], 'images': ['a,b']}", "images:"),
            ("{'name': 'a', 'value': 'hunter\\u0000', 'events': ['push']}", "without NUL"),
            ($"{{'name': 'a', 'value': 'hunter{new string('x', 130_000)}', 'events': ['push']}}", "122880 bytes"),
            ("{'name': 'a', 'data': {}}", "1 to 100 keys"),
            ("{'name': 'a', 'data': {'k': null}}", "must be text"),
            ("{'name': 'a', 'data': {'': 'hunter'}}", "a key must"),
            ("{'name': 'a', 'data': {'k': 'hunter', 'K': 'hunter'}}", "letter case"),
        ];
        foreach (var (body, words) in bad)
        {
            Assert.DoesNotContain("hunter", await rig.RefusedAsync("POST", route, body, 422, words));
        }

        await rig.RefusedAsync("POST", route, "{'name': 'TAKEN', 'value': 'v', 'events': ['push']}", 409, "taken");
        await rig.RefusedAsync("PATCH", $"{route}/taken", "{'events': []}", 422, "events:");
        Assert.Equal(["taken"], Column(await rig.Admin.GetAsync(route), "name"));
    }

    [Fact]
    public async Task Writer_KeepsTheRepositorysSecretsButNoVariablesAndNothingAbove()
    {
        await using var rig = await StartAsync();
        var writer = await rig.Server.AddUserAsync("writer");
        await rig.SqlAsync($"""
            INSERT INTO repository_members (repository_id, user_id, role)
            SELECT {rig.RepoId}, id, 'write' FROM users WHERE login = 'writer'
            """);
        var secret = JsonOf("{'name': 'a', 'value': 'v', 'events': ['push']}");
        var variable = JsonOf("{'name': 'a', 'values': [{'secret_name': 'a'}]}");

        async Task<int> StatusAsync(string route, string? body = null) =>
            (int)(await writer.SendAsync(body is null ? "GET" : "POST", route, body)).Status;

        Assert.Equal(200, await StatusAsync($"{rig.Repo}/secrets", secret));
        Assert.Equal(200, await StatusAsync($"{rig.Repo}/variables"));
        Assert.Equal(403, await StatusAsync($"{rig.Repo}/variables", variable));
        Assert.Equal(200, await StatusAsync("/api/secrets"));
        Assert.Equal(403, await StatusAsync("/api/secrets", secret));
        Assert.InRange(await StatusAsync($"{rig.Group}/secrets"), 403, 404);
        Assert.Equal(403, await StatusAsync("/api/integrations"));
        Assert.Equal(403, await StatusAsync("/api/secrets-key/rotate", "{}"));
    }
}
