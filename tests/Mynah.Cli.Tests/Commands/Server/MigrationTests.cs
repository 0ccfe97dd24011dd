using Microsoft.Data.Sqlite;
using Mynah.Cli.Tests.Faults;

namespace Mynah.Cli.Tests.Commands;

public sealed class MigrationTests : Scenario
{
    [Fact]
    public async Task WoodpeckersVariables_SetUpAServerAndAnAgent_AndTheRestDrawWarnings()
    {
        using var site = new Installation();
        string[] common = ["env", "-u", "MYNAH_AGENT_SECRET", "WOODPECKER_AGENT_SECRET=secret-of-the-old-agents"];
        site.ServerWrapper =
        [
            .. common, "WOODPECKER_OPEN=true", "WOODPECKER_HOST=https://ci.example.com/ci", "WOODPECKER_GITHUB=true",
            "WOODPECKER_GITHUB_CLIENT=id", "WOODPECKER_GITHUB_SECRET=plum-4471", "WOODPECKER_DATABASE_DRIVER=postgres",
            "CROW_CUSTOM_JS_FILE=a.js", "WOODPECKER_EMPTY=", "WOODPECKER_SERVER_SERVICE_HOST=10.0.0.1",
            "WOODPECKER_PLUGINS_TRUSTED_CLONE=acme/hg:1,env",
        ];
        var server = await site.StartServerAsync("--no-agent");
        var theirPort = $"{site.Address.Address}:9000";
        var agent = site.Start(
        [
            .. common, $"WOODPECKER_SERVER={theirPort}", "WOODPECKER_GRPC_SECURE=false", "WOODPECKER_HEALTHCHECK=true",
            "mynah", "agent", "--data", site.PathOf("agent"),
        ]);
        var app = site.Checkout();

        app.Push((".woodpecker.yaml", "steps: [{name: build, image: sh, commands: [ls -a]}, {image: env}]"));

        await app.AwaitAsync(1, "success");
        Assert.Contains("CI_NETRC_MACHINE=ci.example.com", await app.LogAsync(1, "step-1"));
        Assert.True((bool)(await site.Admin.GetAsync("/api/forges/1"))["additional_options"]!["merge-ref"]!);
        Assert.Equal(["CROW_CUSTOM_JS_FILE", "WOODPECKER_DATABASE_DRIVER"], Unheeded(server));
        Assert.Equal(["WOODPECKER_HEALTHCHECK"], Unheeded(agent));
        Assert.Contains("mynah import woodpecker", server.Log);
        var notForAgents = await site.Admin.SendAsync("GET", $"http://{theirPort}/api/user");
        Assert.Equal(HttpStatusCode.NotFound, notForAgents.Status);
    }

    [Fact]
    public async Task ImportThenDoctor_Report()
    {
        using (var db = new SqliteConnection($"Data Source={App.Root}/woodpecker.sqlite;Pooling=False"))
        {
            db.Open();
            using var command = db.CreateCommand();
            command.CommandText = WoodpeckerSchema.Script + """
                INSERT INTO secrets VALUES (1, 0, 0, 'token', 'plum-4471', NULL, '["push"]', NULL),
                  (2, 0, 9, 'orphan', 'plum-4471', NULL, '["push"]', NULL)
                """;
            command.ExecuteNonQuery();
        }

        var before = File.ReadAllBytes($"{App.Root}/woodpecker.sqlite");

        var import = (await App.RunAsync("import", "woodpecker", "woodpecker.sqlite", "--data", "data")).Exits(0);
        var doctor = (await App.RunAsync("doctor", "--data", "data")).Exits(1);

        Assert.Matches(@"(?m)^secrets +1 +0$", import.Output);
        Assert.Contains("\n  secret orphan: its repository or organisation is left out\n", import.Output);
        Assert.Equal(before, File.ReadAllBytes($"{App.Root}/woodpecker.sqlite"));
        Assert.Matches(@"^ok +git .*\nFAIL +engine .*does not exist\n +To mend it: start Docker", doctor.Output);
        Assert.Matches("ok +database .*with this version's schema", doctor.Output);
        (await App.RunAsync("doctor", "--data", "data", "--no-agent")).Exits(0);
    }

    private static IEnumerable<string> Unheeded(Daemon daemon) =>
        daemon.Log.Split('\n').Where(line => line.Contains("has no effect")).Select(line => line.Split(' ')[2]);
}
