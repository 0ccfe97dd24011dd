using System.Text.Json;
using Mynah.Protocol.Api;
using Mynah.Server.Platform.Options;
using Mynah.Server.Tests.Admin.Doctor;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Forges;

/// <summary>Gitea sends a hook when it gets to it, so each stage waits for its pipelines in turn.</summary>
public sealed class RealGiteaTests : IAsyncDisposable
{
    private const string Config = """
        when: {event: [push, pull_request, pull_request_metadata, pull_request_closed, tag, release]}
        steps: [{name: test, image: sh, commands: ['! grep -s git-lfs *.bin']}]
        """;

    private readonly TemporaryFolder _work = new();
    private readonly ShiftedClock _clock = new();
    private RealGitea _gitea = null!;
    private TestServer _server = null!;
    private ApiCaller _ada = null!;
    private string _repo = "acme/app";
    private string _route = "";
    private int _seen;

    [Fact]
    public async Task FromSignInToStatuses_ThroughEveryEventAnOutageAndRevocation()
    {
        Tool.Require("git-lfs");
        _gitea = await RealGitea.StartAsync("ada", "bob", "eve");
        _server = await TestServer.StartAsync(options =>
            options with { Forges = new ForgeOptions { IsOpen = true }, Clock = _clock });
        var settings = await _gitea.RegisterAsync(_server.Url);
        await _server.Admin.PostAsync("/api/forges", JsonSerializer.Serialize(settings, ApiJson.Of<ForgeSettings>()));
        _server.StartAgent();
        await CheckupTests.AssertToldApartAsync(settings);

        await ActivateAsync();
        await PushAndRedeliverAsync();
        await ForkAsync();
        await AGitAsync();
        await TagAndReleaseAsync();
        await FetchLargeFileAsync();
        await RenewAndRideOutOutageAsync();
        await MoveAndRevokeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await (_server?.DisposeAsync() ?? default);
        _gitea?.Dispose();
        _work.Dispose();
    }

    private async Task ActivateAsync()
    {
        await AsAdaAsync("POST", "orgs", new { username = "acme" });
        var id = (await AsAdaAsync("POST", "orgs/acme/repos", new { name = "app", @private = true }))["id"];
        await AsAdaAsync("POST", "user/repos", new { name = "one" });
        await AsAdaAsync("POST", "user/repos", new { name = "two" });
        await AsAdaAsync("PUT", $"repos/{_repo}/collaborators/bob", new { permission = "write" });
        await AsAdaAsync("PUT", $"repos/{_repo}/collaborators/eve", new { permission = "read" });

        // It gives two to a page.
        _ada = await SignInAsync("ada");
        Assert.Equal(
            ["acme/app", "ada/one", "ada/two"],
            (await _ada.ColumnAsync("/api/user/repos?all=true", "full_name")).Order());
        await (await SignInAsync("bob")).RefusedAsync(403, "POST", $"/api/repos?forge_remote_id={id}");

        var repository = await _ada.PostAsync($"/api/repos?forge_remote_id={id}");
        _route = $"/api/repos/{repository["id"]}";
        Assert.Equal("private", repository.Text("visibility"));
        Assert.Equal("admin", (await _ada.GetAsync($"/api/orgs/{repository["org_id"]}/permissions")).Text("role"));
        Assert.Empty((await _ada.GetAsync($"{_route}/pull_requests")).AsArray());
        await _ada.PostAsync($"{_route}/repair");
        Assert.Single((await AsAdaAsync("GET", $"repos/{_repo}/hooks")).AsArray());
    }

    private async Task PushAndRedeliverAsync()
    {
        Tool.Git(_work.Path, "init", "--quiet");
        _work.Write(".woodpecker/build.yaml", Config);
        var sha = Push("bob", _repo, "main", "first");

        var pipeline = await NextAsync("push", "success");
        Assert.Equal((sha, "bob"), (pipeline.Text("commit"), pipeline.Text("author")));
        var status = await StatusAsync(sha, "ci/mynah/push/build", "success");
        Assert.Equal($"{_server.Url}{_route[5..]}/pipeline/1/1", status.Text("target_url"));

        var deliveries = $"/{_repo}/settings/hooks/{(await AsAdaAsync("GET", $"repos/{_repo}/hooks"))[0]!["id"]}";
        await _gitea.PressAsync("ada", deliveries, "/replay/");
        await Eventually.TrueAsync(async () => (await _gitea.PageAsync("ada", deliveries)).Contains(">204<"));
    }

    private async Task ForkAsync()
    {
        await _gitea.CallAsync("eve", "POST", $"repos/{_repo}/forks", new { });
        var sha = Push("eve", "eve/app", "fix", "from-eve");

        // Or it may tell of that push as an update of the pull request that follows.
        _gitea.Settle();
        var pull = new { head = "eve:fix", @base = "main", title = "Fix" };
        await _gitea.CallAsync("eve", "POST", $"repos/{_repo}/pulls", pull);

        var held = await NextAsync("pull_request", "blocked");
        Assert.Equal(("true", "eve", "fix:main"), (held.Text("from_fork"), held.Text("sender"), held.Text("refspec")));
        Assert.Equal(["from-eve"], held["changed_files"]!.AsArray().GetValues<string>());
        await StatusAsync(sha, "ci/mynah/pr/build", "pending");
        await _ada.PostAsync($"{_route}/pipelines/{_seen}/approve");
        await StatusAsync(sha, "ci/mynah/pr/build", "success");

        sha = Push("eve", "eve/app", "fix", "more");
        Assert.Equal(sha, (await NextAsync("pull_request", "blocked")).Text("commit"));
        await _ada.PostAsync($"{_route}/pipelines/{_seen}/approve");

        await AsAdaAsync("PATCH", $"repos/{_repo}/pulls/1", new { title = "Mend" });
        Assert.Equal("Mend", (await NextAsync("pull_request_edited", "success")).Text("title"));
        var label = await AsAdaAsync("POST", $"repos/{_repo}/labels", new { name = "bug", color = "#ff0000" });
        await AsAdaAsync("POST", $"repos/{_repo}/issues/1/labels", new { labels = new[] { (long)label["id"]! } });
        Assert.Equal("bug", (string?)(await NextAsync("pull_request_edited", "success"))["pr_labels"]![0]);

        // The merge is a push too, and the two hooks come in either order.
        await Eventually.TrueAsync(async () => (bool)(await AsAdaAsync("GET", $"repos/{_repo}/pulls/1"))["mergeable"]!);
        await AsAdaAsync("POST", $"repos/{_repo}/pulls/1/merge", new { Do = "fast-forward-only" });
        JsonNode[] merged = [await NextAsync(null, "success"), await NextAsync(null, "success")];
        Assert.Equal(["pull_request_merged", "push"], merged.Select(one => one.Text("event")).Order());
    }

    private async Task AGitAsync()
    {
        var sha = Push("eve", _repo, "refs/for/main/topic", "by-agit");

        var held = await NextAsync("pull_request", "blocked");
        Assert.Equal((sha, "true"), (held.Text("commit"), held.Text("from_fork")));
        await _ada.PostAsync($"{_route}/pipelines/{_seen}/decline");
        await StatusAsync(sha, "ci/mynah/pr/build", "failure");
        await AsAdaAsync("PATCH", $"repos/{_repo}/pulls/2", new { state = "closed" });
        await NextAsync("pull_request_closed", "blocked");
    }

    private async Task TagAndReleaseAsync()
    {
        var sha = Push("bob", _repo, "topic", "on-a-branch");
        await NextAsync("push", "success");
        Tool.Git(_work.Path, "tag", "--annotate", "--message=First", "v1");
        Tool.Git(_work.Path, "push", _gitea.RemoteOf("bob", _repo), "v1");
        var tag = await NextAsync("tag", "success");
        Assert.Equal((sha, "refs/tags/v1"), (tag.Text("commit"), tag.Text("ref")));

        await AsAdaAsync("DELETE", $"repos/{_repo}/branches/topic");
        await AsAdaAsync("POST", $"repos/{_repo}/releases", new { tag_name = "v1", name = "First", prerelease = true });
        var release = await NextAsync("release", "success");
        Assert.Equal((sha, "true"), (release.Text("commit"), release["release"]!.Text("is_prerelease")));
    }

    private async Task FetchLargeFileAsync()
    {
        Tool.Git(_work.Path, "lfs", "install", "--local");
        Tool.Git(_work.Path, "lfs", "track", "*.bin");
        Push("bob", _repo, "main", "large.bin");

        // The step fails if it finds only the pointer.
        Assert.Contains("git-lfs", Tool.Git(_work.Path, "show", "HEAD:large.bin"));
        await NextAsync("push", "success");
        Tool.Git(_work.Path, "lfs", "uninstall", "--local");
    }

    /// <summary>A refresh token works once here, so a second renewal would sign Ada out.</summary>
    private async Task RenewAndRideOutOutageAsync()
    {
        _clock.Shift += TimeSpan.FromHours(1);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => _ada.GetAsync($"{_route}/pull_requests")));

        await _server.Admin.PostAsync("/api/queue/pause");
        var sha = Push("bob", _repo, "main", "before-the-outage");
        await NextAsync("push", "pending");
        await StatusAsync(sha, "ci/mynah/push/build", "pending");
        _gitea.Kill();
        await _server.Admin.PostAsync("/api/queue/resume");
        await Eventually.TrueAsync(async () => (await _ada.GetAsync($"{_route}/forge")).Text("statuses_error") != "");
        await _gitea.RestartAsync();
        await StatusAsync(sha, "ci/mynah/push/build", "success");
    }

    private async Task MoveAndRevokeAsync()
    {
        await AsAdaAsync("PATCH", $"repos/{_repo}", new { name = "shop" });
        await AsAdaAsync("POST", "repos/acme/shop/transfer", new { new_owner = "ada" });
        _repo = "ada/shop";
        await StatusAsync(Push("ada", _repo, "main", "moved"), "ci/mynah/push/build", "success");
        await NextAsync("push", "success");
        Assert.Equal(_repo, (await _ada.GetAsync(_route)).Text("full_name"));

        var bob = await SignInAsync("bob");
        await bob.GetAsync(_route);
        await AsAdaAsync("DELETE", $"repos/{_repo}/collaborators/bob");
        await bob.PostAsync("/api/user/repos/refresh");
        await bob.RefusedAsync(404, "GET", _route);
        await _gitea.PressAsync("bob", "/user/settings/applications", "/revoke/");
        await bob.RefusedAsync(403, "POST", "/api/user/repos/refresh", saying: "sign in with it again");
        await bob.RefusedAsync(401, "GET", "/api/user");

        Assert.Equal($"{_seen}", (await _ada.GetAsync($"{_route}/pipelines"))[0]!.Text("number"));
        await _ada.CallAsync("DELETE", _route);
        Assert.Empty((await AsAdaAsync("GET", $"repos/{_repo}/hooks")).AsArray());
    }

    private Task<JsonNode> AsAdaAsync(string method, string path, object? body = null) =>
        _gitea.CallAsync("ada", method, path, body);

    private async Task<ApiCaller> SignInAsync(string login)
    {
        var visitor = new Visitor(_server);
        Assert.Equal("/", await visitor.SignInAsync(_gitea, login));
        return await visitor.CallerAsync();
    }

    /// <summary>Commits a new file, and gives the commit.</summary>
    private string Push(string login, string repo, string target, string file)
    {
        _work.Write(file, "text");
        Tool.Git(_work.Path, "add", ".");
        Tool.Git(_work.Path, "commit", "--message", $"Add {file}");
        var name = target.Contains('/') ? target : $"refs/heads/{target}";
        Tool.Git(_work.Path, "push", _gitea.RemoteOf(login, repo), $"HEAD:{name}");
        return Tool.Git(_work.Path, "rev-parse", "HEAD");
    }

    /// <summary>Waits until the next pipeline ends or has that status, and asserts the event and the status.</summary>
    private async Task<JsonNode> NextAsync(string? kind, string status)
    {
        var (route, pipeline) = ($"{_route}/pipelines/{++_seen}", (JsonNode)new JsonObject());
        await Eventually.TrueAsync(
            async () => await _ada.SendAsync("GET", route) is { Status: HttpStatusCode.OK } reply
                && ((pipeline = reply.Json).Text("status") == status || (long)pipeline["finished"]! > 0),
            $"pipeline {_seen} is a {kind} that is {status}");
        Assert.Equal((kind ?? pipeline.Text("event"), status), (pipeline.Text("event"), pipeline.Text("status")));
        return pipeline;
    }

    private async Task<JsonNode> StatusAsync(string sha, string context, string state)
    {
        JsonNode? found = null;
        await Eventually.TrueAsync(
            async () =>
            {
                var newest = (await AsAdaAsync("GET", $"repos/{_repo}/commits/{sha}/status"))["statuses"]?.AsArray();
                found = newest?.FirstOrDefault(one => one!.Text("context") == context);
                return found?.Text("status") == state;
            },
            $"{context} is {state}");
        return found!;
    }
}
