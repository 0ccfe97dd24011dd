using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Mynah.Server.Directory.Users;
using Mynah.Server.Host;
using Mynah.Server.Platform;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Options;

namespace Mynah.Server.Tests.Harness;

/// <summary>A real server in this process, on a free loopback port, with its own data folder.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    public const string AdminToken = "admin-token-of-the-tests";
    public const string AgentSecret = "agent-secret-of-the-tests";

    private readonly List<TestAgent> _agents = [];
    private ServerOptions _options = null!;
    private MynahServer? _server;

    public TemporaryFolder Folder { get; } = new();

    public ConcurrentQueue<string> Log { get; } = new();

    public TestDatabases Databases { get; } = new();

    public ServerOptions Options => _options;

    public Uri Url { get; private set; } = null!;

    public ApiCaller Admin => As(AdminToken);

    public ApiCaller Anonymous => As(null);

    public static async Task<TestServer> StartAsync(Func<ServerOptions, ServerOptions>? configure = null)
    {
        var server = new TestServer();
        server._options = new ServerOptions
        {
            DataFolder = server.Folder["server"],
            Listen = new IPEndPoint(IPAddress.Loopback, 0),
            AdminToken = AdminToken,
            AgentSecret = AgentSecret,
            Log = server.Log.Enqueue,
            Database = await server.NewDatabaseAsync(isMigrated: true),
        };
        await server.RestartAsync(configure);
        return server;
    }

    /// <summary>Null when the suite runs on SQLite. It goes with this server.</summary>
    public async Task<DatabaseUrl?> NewDatabaseAsync(bool isMigrated = false) =>
        TestDatabases.UsesPostgres ? await Databases.CreateAsync(isMigrated) : null;

    /// <summary>On the same data and port.</summary>
    public async Task RestartAsync(Func<ServerOptions, ServerOptions>? configure = null)
    {
        await StopAsync();
        _options = configure?.Invoke(_options) ?? _options;
        _server = await MynahServer.StartAsync(_options, CancellationToken.None);
        Url = _server.LocalUrl;
        _options = _options with { Listen = new IPEndPoint(IPAddress.Loopback, Url.Port) };
    }

    public async Task StopAsync() => await (Interlocked.Exchange(ref _server, null)?.DisposeAsync() ?? default);

    public T Service<T>()
        where T : notnull => _server!.Services.GetRequiredService<T>();

    public ApiCaller As(string? token) => new(Url, token);

    /// <summary>A new user without any role.</summary>
    public async Task<ApiCaller> AddUserAsync(string login)
    {
        var token = Tokens.New("mynah");
        await Service<Database>().WriteAsync(async transaction =>
        {
            var user = await transaction.CreateUserAsync(login, isAdmin: false);
            await transaction.AddTokenAsync(user, "api", "test", token);
        });
        return As(token);
    }

    /// <summary>On the local backend, where the image "sh" is a shell, unless it is given another.</summary>
    public TestAgent StartAgent(Func<Agent.AgentOptions, Agent.AgentOptions>? configure = null, bool onDocker = false)
    {
        _agents.Add(new TestAgent(this, Folder[$"agent-{_agents.Count}"], configure, onDocker));
        return _agents[^1];
    }

    /// <summary>A place where steps on the local backend wait until the test lets them on.</summary>
    public Gate Gate() => new(Folder[$"gate-{Guid.NewGuid():N}"]);

    /// <summary>A checkout whose remote is here. The repository exists after its first push.</summary>
    public TestCheckout Checkout(string fullName = "acme/app", ApiCaller? user = null) =>
        new(user ?? Admin, fullName, Folder[$"checkout-{Guid.NewGuid():N}"]);

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_agents.Select(agent => agent.AbortAsync()));
        await StopAsync();
        TestContext.Current.TestOutputHelper?.WriteLine(string.Join('\n', Log));
        await Databases.DisposeAsync();
        Folder.Dispose();
    }
}
