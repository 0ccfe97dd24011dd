using Mynah.Protocol.Api;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Options;

namespace Mynah.Server.Tests.Forges;

/// <summary>
/// A server and a forge with the private repository acme/app. Ada owns acme, Bob may write to the repository, and Eve
/// is a stranger.
/// </summary>
internal sealed class Team : IAsyncDisposable
{
    public const string Repo = "acme/app";

    public StandIn Forge { get; private init; } = null!;

    public TestServer Server { get; private init; } = null!;

    public ShiftedClock Clock { get; private init; } = null!;

    /// <summary>The repository's id on the forge.</summary>
    public string RemoteId { get; private init; } = "";

    public ApiCaller Ada { get; private set; } = null!;

    /// <summary><c>/api/repos/ID</c>, once it is switched on.</summary>
    public string Route { get; private set; } = "";

    public static async Task<Team> StartAsync(
        ForgeType type,
        string config,
        Func<ForgeOptions,
        ForgeOptions>? configure = null)
    {
        var (forge, clock) = (await StandIn.StartAsync(type), new ShiftedClock());
        await forge.DoAsync("users", new { logins = Words("ada bob eve") });
        await forge.DoAsync("org", new { path = "acme", members = new { ada = "owner", bob = "member" } });
        var made = await forge.DoAsync(
            "create",
            new { names = Words(Repo), files = Files((".woodpecker/build.yaml", config)) });
        await forge.DoAsync("grant", new { repo = Repo, login = "bob", role = "write" });
        var options = new ForgeOptions { Configured = [forge.Settings], IsOpen = true };
        var server = await TestServer.StartAsync(all =>
            all with { Forges = configure?.Invoke(options) ?? options, Clock = clock });
        return new Team { Forge = forge, Server = server, Clock = clock, RemoteId = made.Text("id")! };
    }

    public static string[] Words(string text) => text.Split(' ');

    public static Dictionary<string, object> Files(params (string Name, object Text)[] files) => files.ToDictionary();

    public async Task<ApiCaller> SignInAsync(string login)
    {
        var visitor = new Visitor(Server);
        Assert.Equal("/", await visitor.SignInAsync(Forge, login));
        return await visitor.CallerAsync();
    }

    public async Task<JsonNode> ActivateAsync()
    {
        Ada ??= await SignInAsync("ada");
        var repository = await Ada.PostAsync($"/api/repos?forge_remote_id={RemoteId}");
        Route = $"/api/repos/{repository["id"]}";
        return repository;
    }

    /// <summary>Gives the commit.</summary>
    public async Task<string> PushAsync(params (string Name, object Text)[] files) =>
        (await Forge.DoAsync("push", new { repo = Repo, by = "bob", files = Files(files) })).Text("sha")!;

    /// <summary>Waits until every hook so far has been dealt with. Gives all pipelines, the oldest first.</summary>
    public async Task<List<JsonNode>> PipelinesAsync()
    {
        await AwaitLinkAsync(link => link.Text("waiting_events") == "0");
        return [.. (await Server.Admin.GetAsync($"{Route}/pipelines")).AsArray().Reverse().OfType<JsonNode>()];
    }

    public async Task<JsonNode> NewestAsync() => (await PipelinesAsync())[^1];

    /// <summary>Waits until the newest pipeline ends or has that status, and asserts the status.</summary>
    public async Task<JsonNode> AwaitAsync(string status)
    {
        var pipeline = await NewestAsync();
        await Eventually.TrueAsync(async () =>
        {
            pipeline = await Server.Admin.GetAsync($"{Route}/pipelines/{pipeline["number"]}");
            return pipeline.Text("status") == status || (long)pipeline["finished"]! > 0;
        });
        Assert.True(pipeline.Text("status") == status, $"expected {status}: {pipeline}");
        return pipeline;
    }

    public async Task<string[]> LogAsync(JsonNode pipeline, string step)
    {
        var route = $"{Route}/logs/{pipeline["number"]}/{pipeline.Step(step)["id"]}/download";
        return (await Server.Admin.SendAsync("GET", route)).Text.Split('\n');
    }

    public Task AwaitLinkAsync(Func<JsonNode, bool> condition) => Eventually.TrueAsync(async () =>
    {
        await Forge.LookAsync();
        return condition(await Server.Admin.GetAsync($"{Route}/forge"));
    });

    /// <summary>Waits until the outbox is empty. Gives what the forge has for a commit, in the order it came.</summary>
    public async Task<List<JsonNode>> StatusesAsync(string sha, string repo = Repo)
    {
        await AwaitLinkAsync(link => link.Text("waiting_statuses") == "0");
        var all = (await Forge.LookAsync(repo))["statuses"]!.AsArray();
        return [.. all.OfType<JsonNode>().Where(one => one.Text("sha") == sha)];
    }

    /// <summary>Lets a back-off pass without waiting for it.</summary>
    public void Skip(TimeSpan time)
    {
        Clock.Shift += time;
        foreach (var topic in new[] { Topic.ForgeEvents, Topic.ForgeStatuses, Topic.ForgeAccounts })
        {
            Server.Service<Signals>().Publish(new Notice(topic));
        }
    }

    public async ValueTask DisposeAsync()
    {
        await using (Forge)
        {
            await Server.DisposeAsync();
        }
    }
}
