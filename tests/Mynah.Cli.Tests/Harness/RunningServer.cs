using System.Diagnostics;
using System.Text.RegularExpressions;

[assembly: AssemblyFixture(typeof(SharedServer))]

namespace Mynah.Cli.Tests.Harness;

/// <summary>One server for all the tests that leave it running. It starts when the first of them asks.</summary>
public sealed class SharedServer : IDisposable
{
    private readonly Lazy<Task<RunningServer>> _server = new(RunningServer.StartAsync);

    internal Task<RunningServer> GetAsync() => _server.Value;

    public void Dispose()
    {
        if (_server is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            _server.Value.Result.Dispose();
        }
    }
}

/// <summary>The built program as a server on a loopback port, and again as its agent on the local backend.</summary>
internal sealed partial class RunningServer : IDisposable
{
    private const string AdminToken = "admin-token-of-the-command-line-tests";

    private readonly Workplace _home = new();
    private Process? _server;
    private Call? _agent;

    public string Url { get; private set; } = "http://127.0.0.1:0";

    public ApiCaller Admin => new(new Uri(Url), AdminToken);

    public static async Task<RunningServer> StartAsync()
    {
        var server = new RunningServer();
        server._home.Variables["MYNAH_ADMIN_TOKEN"] = AdminToken;
        server._home.Variables["MYNAH_AGENT_SECRET"] = "agent-secret-of-the-command-line-tests";
        await server.ServeAsync();
        server._agent = server._home.Start(
            "agent", "--server", server.Url, "--data", "agent", "--backend", "local", "--capacity", "16");
        return server;
    }

    /// <summary>On the same data and port as before.</summary>
    public async Task ServeAsync()
    {
        var start = _home.Describe(
            _home.Beside("bin/mynah"),
            ["server", "--no-agent", "--data", "server", "--listen", new Uri(Url).Authority]);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        _server = Process.Start(start)!;
        var errors = _server.StandardError.ReadToEndAsync();
        var greeting = await _server.StandardOutput.ReadLineAsync().WaitAsync(Eventually.Limit);
        Url = Address().Match(greeting ?? throw new InvalidOperationException(await errors)).Value;
    }

    /// <summary>As <c>kill -9</c> does. The agent goes on.</summary>
    public void Kill()
    {
        _server?.Kill();
        _server?.WaitForExit();
        _server?.Dispose();
        _server = null;
    }

    /// <summary>A new user without any role. Gives the login and a caller.</summary>
    public async Task<(string Login, ApiCaller Api)> AddUserAsync()
    {
        var login = "user" + Guid.NewGuid().ToString("N")[..8];
        await Admin.PostAsync("/api/users", $$"""{"login": "{{login}}"}""");
        var made = await Admin.PostAsync($"/api/users/{login}/tokens", """{"name": "tests"}""");
        return (login, Admin with { Token = (string)made["token"]! });
    }

    public void Dispose()
    {
        _agent?.Dispose();
        Kill();
        _home.Dispose();
    }

    [GeneratedRegex(@"http://[\d.]+:\d+")]
    private static partial Regex Address();
}
