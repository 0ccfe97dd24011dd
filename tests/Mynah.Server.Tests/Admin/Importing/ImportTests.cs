using System.Text;
using Mynah.Protocol.Api;
using Mynah.Server.Admin.Importing;
using Mynah.Server.Host;
using Mynah.Server.Tests.Directory.Access;
using Mynah.Server.Tests.Forges;

namespace Mynah.Server.Tests.Admin.Importing;

public sealed class ImportTests
{
    private const string App = "/api/repos/42";

    private const string Build = """
        steps:
          - name: test
            image: sh
            environment: {A: {from_secret: everywhere}, B: {from_secret: of_acme}, C: {from_secret: of_app}}
            commands: ["echo $A $B $C", "echo $A $B $C | tr a-z A-Z"]
        """;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(ForgeType.Github)]
    [InlineData(ForgeType.Gitlab)]
    public async Task MovedIn_ReplacesTheHook_AndAPushRunsWithTheImportedSecrets(ForgeType type)
    {
        await using var forge = await StandIn.StartAsync(type);
        await using var server = await TestServer.StartAsync();
        await forge.DoAsync("users", new { logins = Team.Words("ada bob eve") });
        await forge.DoAsync("org", new { path = "acme", members = new { ada = "owner", bob = "member" } });
        var files = Team.Files((".woodpecker/build.yaml", Build));
        var made = await forge.DoAsync("create", new { names = Team.Words(Team.Repo), files });
        await forge.DoAsync("grant", new { repo = Team.Repo, login = "bob", role = "write" });
        var hook = $"{server.Url}api/hook?access_token=woodpeckers";
        var tokens = await forge.DoAsync("formerCi", new { repo = Team.Repo, login = "ada", url = hook });
        var old = await OldInstallation.MakeAsync(server, $"{type}".ToLowerInvariant(), forge.Url, made.Text("id")!);
        await old.RunAsync(
            "UPDATE users SET access_token = 'expired', refresh_token = @p0, expiry = 1700000000 WHERE id = 1",
            tokens.Text("refresh")!);
        await old.AddPipelineAsync(9, made.Text("sha")!);

        await old.ImportAsync();

        server.StartAgent();
        await Eventually.TrueAsync(async () =>
            (await server.Admin.GetAsync($"{App}/forge")).Text("waiting_events") == "0");
        Assert.DoesNotContain("woodpeckers", Assert.Single((await forge.LookAsync(Team.Repo))["hooks"].Each("url")));
        await forge.DoAsync("push", new { repo = Team.Repo, by = "bob" });
        var log = await LogAsync(server, await AwaitSuccessAsync(server, 10), "test");
        Assert.Contains("******** ******** ********\n", log);
        Assert.Contains("PLUM-4471 PEAR-5150 FIG-90210\n", log);

        await server.Admin.PostAsync($"{App}/pipelines/9");
        Assert.Equal(made.Text("sha"), (await AwaitSuccessAsync(server, 11)).Text("commit"));

        // Registration is closed, and Eve had been added by hand.
        var (ada, bob) = (await SignInAsync("ada"), await SignInAsync("bob"));
        Assert.Equal("eve", (await (await SignInAsync("eve")).GetAsync("/api/user")).Text("login"));
        Assert.Equal("true", (await ada.GetAsync("/api/user")).Text("admin"));
        Assert.Equal("true", (await bob.GetAsync($"{App}/permissions")).Text("push"));
        Assert.Equal("acme/app", (await server.Admin.GetAsync(App)).Text("full_name"));
        Assert.Equal(["ada"], await ada.ColumnAsync($"{await ada.GroupRouteAsync("acme")}/members", "login"));
        Assert.DoesNotContain("pear-5150", TestDatabases.Dump(server.Options));

        async Task<ApiCaller> SignInAsync(string login)
        {
            var visitor = new Visitor(server);
            Assert.Equal("/", await visitor.SignInAsync(forge, login));
            return await visitor.CallerAsync();
        }
    }

    [Fact]
    public async Task SettingsAndHistory_Arrive_WithTheirIdsAndNumbers()
    {
        await using var server = await TestServer.StartAsync();
        var old = await MakeAsync(server);
        var wide = new string('x', 700_000);
        string[] lines = ["+ go test", wide, wide, "", "FAIL ü"];
        await old.AddPipelineAsync(5, new string('a', 40));
        foreach (var (index, line) in lines.Index())
        {
            await old.AddLineAsync(52, index, Encoding.UTF8.GetBytes(line));
        }

        await old.AddLineAsync(52, 9, "2"u8.ToArray(), type: 2);
        server.Folder.Write("logs/51.json", """{"time":1,"line":0,"data":"ZnJvbSBhIGZpbGU=","type":0}""" + "\n{\"ti");

        var report = await old.ImportAsync(import => import with { LogFolder = server.Folder["logs"] });

        Assert.Equal([1, 3, 1, 1, 3, 1, 1, 1], report.Added.Values);
        Assert.Contains(report.LeftOut, line => line.EndsWith("51.json: they are damaged", StringComparison.Ordinal));
        var repository = await server.Admin.GetAsync(App);
        Assert.Equal(
            ["90", "private", "pull_requests", "false"],
            Team.Words("timeout visibility require_approval allow_deploy").Select(repository.Text));
        Assert.Equal("""{"network":false,"volumes":true,"security":false}""", repository["trusted"]!.ToJsonString());
        Assert.Equal("acme/hg:1", (string?)repository["netrc_trusted"]![0]);
        Assert.Equal(["docker.io"], await server.Admin.ColumnAsync($"{App}/registries", "address"));
        Assert.Equal(["Europe/Berlin"], await server.Admin.ColumnAsync($"{App}/cron", "timezone"));
        Assert.Equal(["for deploying"], await server.Admin.ColumnAsync($"{App}/secrets", "note"));
        Assert.Contains("failure", (await server.Anonymous.SendAsync("GET", "/api/badges/42/status.svg")).Text);

        var pipeline = await server.Admin.GetAsync($"{App}/pipelines/5");
        Assert.Equal(
            ["failure", "Mend the roof", "1700000070", ""],
            Team.Words("status message finished forge_url").Select(pipeline.Text));
        Assert.Equal(["set an event"], pipeline["errors"].Each("message"));
        Assert.Equal(["1", "2"], pipeline["workflows"].Each("pid"));
        Assert.Equal(["4", "5"], pipeline.Workflow("build")["children"].Each("pid"));
        Assert.Equal(["failure", "skipped"], pipeline.Workflow("build")["children"].Each("state"));
        Assert.Equal("1.24", pipeline.Workflow("build")["environ"]!.Text("GO"));
        Assert.Equal(string.Join('\n', lines) + "\n", await LogAsync(server, pipeline, "test"));
        Assert.Equal("from a file\n", await LogAsync(server, pipeline, "vet"));
        Assert.Equal(["build"], await server.Admin.ColumnAsync($"{App}/pipelines/5/config", "name"));
        await server.Admin.RefusedAsync(403, "POST", $"{App}/pipelines/5", saying: "is signed in here");
    }

    [Fact]
    public async Task Repeated_AddsOnlyWhatIsNew_AndUndoesNothingThatWasDoneHere()
    {
        await using var server = await TestServer.StartAsync();
        var old = await MakeAsync(server);
        await old.AddPipelineAsync(1, new string('a', 40));
        await old.AddPipelineAsync(2, new string('b', 40), status: "running");
        Assert.Contains("acme/app #2: it has not ended", (await old.ImportAsync()).LeftOut);
        await server.Admin.CallAsync("DELETE", "/api/secrets/everywhere");
        await server.Admin.PatchAsync($"{App}/secrets/of_app", """{"value": "changed-here"}""");
        await server.Admin.PatchAsync(App, """{"timeout": 5}""");
        await old.RunAsync("UPDATE pipelines SET status = 'success' WHERE number = 2");

        var report = await old.ImportAsync();

        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 1], report.Added.Values);
        Assert.Equal([1, 3, 1, 1, 1, 1, 1, 1], report.Kept.Values);
        Assert.Contains(report.LeftOut, line => line.Contains("everywhere") && line.Contains("deleted here"));
        Assert.Contains(report.LeftOut, line => line.Contains("Of_App") && line.Contains("other content"));
        Assert.Empty(await server.Admin.ColumnAsync("/api/secrets", "name"));
        Assert.Equal("5", (await server.Admin.GetAsync(App)).Text("timeout"));
        Assert.Equal(["2", "1"], await server.Admin.ColumnAsync($"{App}/pipelines", "number"));
    }

    [Fact]
    public async Task DryRun_SaysWhatTheImportThenDoes_AndStoresNothing()
    {
        await using var server = await TestServer.StartAsync();
        var old = await MakeAsync(server);
        await old.AddPipelineAsync(1, new string('a', 40));
        var nowhere = server.Options with { DataFolder = server.Folder["new"], Database = null };

        var fresh = await (old.Import() with { IsDryRun = true, Target = nowhere }).RunAsync(Cancel);
        var rehearsal = await old.ImportAsync(import => import with { IsDryRun = true });

        Assert.False(Path.Exists(nowhere.DataFolder));
        Assert.Equal(["admin"], await server.Admin.ColumnAsync("/api/users", "login"));
        await server.Admin.RefusedAsync(404, "GET", App);
        var real = await old.ImportAsync();
        Assert.Equal(real.Added, rehearsal.Added);
        Assert.Equal(real.Added, fresh.Added);
        Assert.Equal(real.LeftOut, rehearsal.LeftOut);
        await server.Admin.GetAsync(App);
    }

    [Fact]
    public async Task WhatDoesNotFit_IsListed_AndTheRestArrives()
    {
        await using var server = await TestServer.StartAsync();
        await server.Admin.NewRepositoryAsync("acme/hosted");
        var old = await MakeAsync(server);
        await old.RunAsync("""
            ALTER TABLE forges RENAME COLUMN oauth_client_id TO client;
            ALTER TABLE forges RENAME COLUMN oauth_client_secret TO client_secret;
            ALTER TABLE crons DROP COLUMN enabled;
            INSERT INTO forges (id, type, url) VALUES (2, 'bitbucket', 'https://bitbucket.example');
            INSERT INTO repos (id, forge_id, forge_remote_id, full_name, config_path, netrc_trusted) VALUES
              (1, 1, '900', 'acme/sub/taken', '../up.yaml', '["not an image"]'), (2, 2, '{1}', 'other/one', '', NULL);
            INSERT INTO secrets VALUES
              (4, 0, 2, 'stranded', 'never-shown', NULL, '["push"]', NULL),
              (5, 0, 42, 'OF_APP', 'never-shown', NULL, '["push"]', NULL),
              (6, 0, 42, 'a/b', 'never-shown', NULL, '["push"]', NULL);
            INSERT INTO crons (id, name, repo_id, schedule) VALUES (2, 'odd', 42, 'soon')
            """);

        var report = await old.ImportAsync();

        string[] expected =
        [
            "forge bitbucket", "repository other/one", "\"config_file\"", "\"netrc_trusted\"", "secret stranded",
            "secret OF_APP", "secret a/b", "cron job odd", "has the id 43 here, not 1", "is acme-gitea/app here",
            "reach its subgroups",
        ];
        var said = string.Join('\n', report.LeftOut.Concat(report.Remarks));
        Assert.All(expected, words => Assert.Contains(words, said));
        Assert.DoesNotContain("never-shown", said);
        Assert.Equal("acme/hosted", (await server.Admin.GetAsync("/api/repos/1")).Text("full_name"));
        Assert.Equal(["true"], await server.Admin.ColumnAsync($"{App}/cron", "enabled"));
        Assert.Equal("/api/repos/44", await server.Admin.NewRepositoryAsync("acme/next"));
    }

    [Fact]
    public async Task WrongSourceOrRunningServer_IsRefused()
    {
        await using var server = await TestServer.StartAsync();
        var old = await MakeAsync(server);
        async Task<string> RefusalAsync(WoodpeckerImport import) =>
            (await Assert.ThrowsAsync<ImportException>(() => import.RunAsync(Cancel))).Message;

        Assert.Contains("another server running", await RefusalAsync(old.Import()));
        Assert.Contains("is not a file", await RefusalAsync(old.Import() with { Source = server.Folder["absent"] }));
        Assert.Contains("MySQL", await RefusalAsync(old.Import() with { Source = "root:pw@tcp(db:3306)/wp" }));
        var text = server.Folder.Write("notes.txt", new string('x', 2000));
        Assert.Contains("not a database", await RefusalAsync(old.Import() with { Source = text }));
        await old.RunAsync("DROP TABLE crons");
        Assert.Contains("no table \"crons\"", await RefusalAsync(old.Import()));
        await old.RunAsync("ALTER TABLE users RENAME COLUMN access_token TO token");
        Assert.Contains("before Woodpecker 3", await RefusalAsync(old.Import()));
    }

    /// <summary>No user has a token, so the forge is never called.</summary>
    private static Task<OldInstallation> MakeAsync(TestServer server) =>
        OldInstallation.MakeAsync(server, "gitea", "http://127.0.0.1:1", "105");

    private static async Task<string> LogAsync(TestServer server, JsonNode pipeline, string step) =>
        (await server.Admin.SendAsync("GET", $"{App}/logs/{pipeline["number"]}/{pipeline.Step(step)["id"]}/download"))
        .Text;

    private static async Task<JsonNode> AwaitSuccessAsync(TestServer server, int number)
    {
        var route = $"{App}/pipelines/{number}";
        await Eventually.TrueAsync(async () =>
            await server.Admin.SendAsync("GET", route) is { Status: HttpStatusCode.OK } reply
            && (long)reply.Json["finished"]! > 0);
        var pipeline = await server.Admin.GetAsync(route);
        Assert.True(pipeline.Text("status") == "success", $"{pipeline}");
        return pipeline;
    }
}
