namespace Mynah.Cli.Tests.Harness;

/// <summary>Gives each test a workplace, and a user of its own on the shared server.</summary>
public abstract class ServerScenario(SharedServer shared) : Scenario, IAsyncLifetime
{
    private protected RunningServer Server { get; private set; } = null!;

    private protected string Login { get; private set; } = "";

    private protected ApiCaller Api { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Server = await shared.GetAsync();
        (Login, Api) = await Server.AddUserAsync();
        App.Variables["XDG_CONFIG_HOME"] = App.Beside("config");
        App.Variables["MYNAH_SERVER"] = Server.Url;
        App.Variables["MYNAH_TOKEN"] = Api.Token!;
    }

    public ValueTask DisposeAsync()
    {
        Dispose();
        GC.SuppressFinalize(this);
        return default;
    }

    private protected void BecomeAdministrator() => App.Variables["MYNAH_TOKEN"] = Server.Admin.Token!;

    /// <summary>Commits the workplace and pushes it to the user's repository "app", which becomes its remote.</summary>
    private protected void Push()
    {
        App.Commit();
        App.Git("config", "remote.origin.url", $"{Server.Url}/git/{Login}/app.git");
        App.Git("push", "--quiet", $"http://x:{Api.Token}@{Api.Url.Authority}/git/{Login}/app.git", "HEAD");
    }

    /// <summary>What a line of bash prints. It must succeed.</summary>
    private protected async Task<string> TextAsync(string line) => (await App.ShellAsync(line)).Exits(0).Output;

    private protected async Task<JsonNode> JsonAsync(string line) => JsonNode.Parse(await TextAsync(line + " --json"))!;

    private protected async Task FailsAsync(string line, int exitCode, string message) =>
        Assert.Contains(message, (await App.ShellAsync(line)).Exits(exitCode).Errors);

    private protected async Task<JsonNode> AwaitAsync(string route, string status)
    {
        JsonNode pipeline = null!;
        await Eventually.TrueAsync(async () =>
            (string?)(pipeline = await Api.GetAsync(route))["status"] == status || (long)pipeline["finished"]! > 0);
        Assert.True((string?)pipeline["status"] == status, $"expected {status}: {pipeline}");
        return pipeline;
    }

    private protected async Task<string> RouteAsync(string rest) =>
        $"/api/repos/{(await Api.GetAsync($"/api/repos/lookup/{Login}/app"))["id"]}{rest}";

    private protected async Task<string> LatestDirectRunAsync() =>
        (await Api.GetAsync("/api/user/direct-runs"))[0] is { } run
            ? $"/api/repos/{run["repo_id"]}/pipelines/{run["pipeline"]!["number"]}"
            : "";
}
