using System.Formats.Tar;
using System.IO.Compression;
using Mynah.Server.Admin.Backups;
using Mynah.Server.Platform.Data;
using Mynah.Server.Triggers.Cron;

namespace Mynah.Server.Tests.Platform.Data;

using Directory = System.IO.Directory;

/// <summary>
/// Opens the data folders that scripts/make-data-fixture made. If a migration that is not yet released has been edited,
/// make that version's folder again. If a released version's folder fails, the change breaks users' upgrades.
/// </summary>
public sealed class StoredFolderTests
{
    private static readonly string Folders = Path.Combine(AppContext.BaseDirectory, "Platform", "Data", "Folders");

    public static TheoryData<string, bool> Cases =>
    [
        .. from path in Directory.GetFiles(Folders)
           from throughBackup in (bool[])[false, true]
           where throughBackup || !TestDatabases.UsesPostgres
           select (Path.GetFileName(path), throughBackup),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Opened_AnswersAsItDid_AndRunsWhatWasWaiting(string name, bool throughBackup)
    {
        using var stored = new TemporaryFolder();
        await using var databases = new TestDatabases();
        var database = TestDatabases.UsesPostgres ? await databases.CreateAsync() : null;
        var data = await UnpackAsync(name, stored, throughBackup, database);
        var expected = JsonNode.Parse(File.ReadAllText(stored["expected.json"]))!;
        var made = DateTimeOffset.FromUnixTimeSeconds((long)expected["made"]!);
        var clock = new ShiftedClock { Shift = made.AddMinutes(10) - DateTimeOffset.UtcNow };
        await using var server = await TestServer.StartAsync(options => options with
        {
            DataFolder = data,
            Database = database,
            Clock = clock,
            PublicUrl = new Uri("https://ci.example.com"),
        });

        foreach (var reply in expected["replies"]!.AsArray())
        {
            var path = (string)reply!["path"]!;
            if (reply["text"] is { } text)
            {
                Assert.Equal((string?)text, (await server.Admin.SendAsync("GET", path)).Text);
            }
            else if (!(throughBackup && path == "/api/audit"))
            {
                AssertHolds(reply["json"], await server.Admin.GetAsync(path), path);
            }
        }

        var reader = server.As((string?)expected["reader"]);
        var checkout = server.Checkout("acme/shop/app", reader);
        checkout.Git("pull", "--quiet", "origin", "crow");
        Assert.Equal("Grüße from crow\n", File.ReadAllText(Path.Combine(checkout.Path, "greeting")));

        // Their steps check the secret and the variable that they are given.
        var agent = server.StartAgent();
        await server.Admin.PostAsync(await checkout.RouteAsync("/pipelines/5/approve"));
        await checkout.AwaitAsync(5, "success");
        await checkout.AwaitAsync(6, "success");
        Assert.Contains("Grüße from agola\n", await checkout.LogAsync(5, "ship"));
        Assert.Contains("Grüße from queued\n", await checkout.LogAsync(6, "check"));

        await agent.DrainAsync();
        clock.Shift += TimeSpan.FromDays(31);
        await server.RunJobAsync<CronTicker>();
        Assert.Equal("monthly", (string?)(await checkout.PipelineAsync(7))["cron"]);
    }

    /// <summary>A backup of an old folder has the old schema, so this also restores one of that age.</summary>
    private static async Task<string> UnpackAsync(
        string name,
        TemporaryFolder stored,
        bool throughBackup,
        DatabaseUrl? database)
    {
        var cancel = TestContext.Current.CancellationToken;
        await using var file = File.OpenRead(Path.Combine(Folders, name));
        await using var archive = new GZipStream(file, CompressionMode.Decompress);
        await TarFile.ExtractToDirectoryAsync(archive, stored.Path, overwriteFiles: false, cancel);
        if (!throughBackup)
        {
            return stored["data"];
        }

        await new Backup(stored["data"], stored["backup"]).WriteAsync(cancel);
        await new Restore(stored["restored"], stored["backup"]) { Database = database }.RunAsync(cancel);
        return stored["restored"];
    }

    /// <summary>A later version may add members, and nothing else.</summary>
    private static void AssertHolds(JsonNode? expected, JsonNode? actual, string place)
    {
        switch (expected, actual)
        {
            case (JsonObject members, JsonObject found):
                Assert.All(members, member => AssertHolds(member.Value, found[member.Key], $"{place}.{member.Key}"));
                break;
            case (JsonArray items, JsonArray found) when items.Count == found.Count:
                Assert.All(items, (item, index) => AssertHolds(item, found[index], $"{place}[{index}]"));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(expected, actual), $"{place} was {expected}, and is now {actual}");
                break;
        }
    }
}
