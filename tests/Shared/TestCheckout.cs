namespace Mynah.Testing;

/// <summary>
/// A user's checkout of a repository that is hosted on a server, and what the server says of its pipelines.
/// </summary>
internal sealed class TestCheckout
{
    private readonly ApiCaller _user;
    private readonly string _fullName;

    public TestCheckout(ApiCaller user, string fullName, string path)
    {
        (_user, _fullName, Path) = (user, fullName, Directory.CreateDirectory(path).FullName);
        Git("init", "--quiet");
        Git("remote", "add", "origin", $"http://x:{user.Token}@{user.Url.Authority}/git/{fullName}.git");
    }

    public string Path { get; }

    public string Git(params string[] arguments) => Tool.Git(Path, arguments);

    /// <summary>Writes files and commits them. Gives the commit.</summary>
    public string Commit(params (string Name, string Text)[] files)
    {
        foreach (var (name, text) in files)
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName($"{Path}/{name}")!);
            File.WriteAllText($"{Path}/{name}", text);
        }

        Git("add", "--all");
        Git("commit", "--quiet", "--allow-empty", "--message", "A change");
        return Git("rev-parse", "HEAD");
    }

    /// <summary>Commits and pushes. Gives what git printed, which holds the server's words.</summary>
    public string Push(params (string Name, string Text)[] files)
    {
        Commit(files);
        var push = TryPush("HEAD");
        Assert.True(push.ExitCode == 0, push.Errors);
        return push.Errors;
    }

    public ToolResult TryPush(params string[] arguments) =>
        Tool.Try(
            Path,
            "env",
            ["GIT_CONFIG_GLOBAL=/dev/null", "GIT_TERMINAL_PROMPT=0", "git", "push", "origin", .. arguments]);

    public async Task<long> IdAsync() => (long)(await _user.GetAsync($"/api/repos/lookup/{_fullName}"))["id"]!;

    /// <summary><c>/api/repos/ID</c>, and what follows.</summary>
    public async Task<string> RouteAsync(string rest = "") => $"/api/repos/{await IdAsync()}{rest}";

    public async Task<JsonNode> PipelineAsync(long number) =>
        await _user.GetAsync(await RouteAsync($"/pipelines/{number}"));

    public async Task<JsonNode> AwaitAsync(long number, Func<JsonNode, bool> condition)
    {
        JsonNode pipeline = null!;
        var route = await RouteAsync($"/pipelines/{number}");
        await Eventually.TrueAsync(async () => condition(pipeline = await _user.GetAsync(route)));
        return pipeline;
    }

    /// <summary>Waits until it ends or has that status, and asserts the status.</summary>
    public async Task<JsonNode> AwaitAsync(long number, string status)
    {
        var pipeline = await AwaitAsync(
            number,
            seen => (string?)seen["status"] == status || (long)seen["finished"]! > 0);
        Assert.True((string?)pipeline["status"] == status, $"expected {status}: {pipeline}");
        return pipeline;
    }

    /// <summary>Waits until a workflow is in a state, and gives the workflow.</summary>
    public async Task<JsonNode> AwaitWorkflowAsync(long number, string name, string state)
    {
        var pipeline = await AwaitAsync(
            number,
            seen => (string?)seen.Workflow(name)["state"] == state || (long)seen["finished"]! > 0);
        Assert.True((string?)pipeline.Workflow(name)["state"] == state, $"expected {name} to be {state}: {pipeline}");
        return pipeline.Workflow(name);
    }

    /// <summary>Waits until a step has logged a whole line.</summary>
    public Task AwaitLineAsync(long number, string step, string line) =>
        Eventually.TrueAsync(async () => (await LogAsync(number, step)).Split('\n').Contains(line), line);

    /// <summary>Posts to <c>/api/repos/ID/pipelines</c> and what follows.</summary>
    public async Task<JsonNode> PostAsync(string rest, string? json = null) =>
        await _user.PostAsync(await RouteAsync($"/pipelines{rest}"), json);

    /// <summary>The log of the first step with that name.</summary>
    public async Task<string> LogAsync(long number, string step)
    {
        var id = (await PipelineAsync(number)).Step(step)["id"];
        return (await _user.SendAsync("GET", await RouteAsync($"/logs/{number}/{id}/download"))).Text;
    }
}

internal static class PipelineNodes
{
    /// <summary>A member as text, whatever its type; null if it is missing.</summary>
    public static string? Text(this JsonNode node, string name) => node[name]?.ToString();

    /// <summary>One member of each item of an array, as text.</summary>
    public static List<string?> Each(this JsonNode? array, string name) =>
        [.. array!.AsArray().Select(item => item!.Text(name))];

    public static JsonNode Workflow(this JsonNode pipeline, string name) =>
        pipeline["workflows"]!.AsArray().First(workflow => (string?)workflow!["name"] == name)!;

    public static JsonNode Step(this JsonNode pipeline, string name) => pipeline["workflows"]!.AsArray()
        .SelectMany(workflow => workflow!["children"]!.AsArray())
        .First(step => (string?)step!["name"] == name)!;
}
