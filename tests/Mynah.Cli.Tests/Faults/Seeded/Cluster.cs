namespace Mynah.Cli.Tests.Faults.Seeded;

/// <summary>
/// PostgreSQL, two servers and three agents, as real processes. Agent 0 knows both servers, agent 1 only a load
/// balancer, and agent 2 reaches both by links that can be cut.
/// </summary>
internal sealed class Cluster : IDisposable
{
    private readonly Installation _site = new();
    private readonly Daemon[] _servers = new Daemon[2];
    private readonly Daemon[] _agents = new Daemon[3];
    private readonly Relay _balancer;
    private readonly Relay[] _links;

    // Most of a short-lived process's time would go into compiling its code a second time.
    private readonly string[] _mynah =
    [
        "env", "DOTNET_TC_CallCounting=0", "DOTNET_TieredPGO=0",
        $"MYNAH_ENCRYPTION_KEY={Convert.ToBase64String(new byte[32])}",
        "mynah",
    ];

    public Cluster()
    {
        _balancer = new Relay(Addresses);
        _links = Array.ConvertAll(Addresses, address => new Relay(address));
    }

    public TestPostgres Postgres { get; } = new();

    public IPEndPoint[] Addresses { get; } = [Installation.NewAddress(), Installation.NewAddress()];

    public string PathOf(string name) => _site.PathOf(name);

    public ApiCaller Admin(int server) => _site.Admin with { Url = new Uri($"http://{Addresses[server]}") };

    public async Task StartAsync()
    {
        await Task.WhenAll(StartServerAsync(0), StartServerAsync(1));
        await Task.WhenAll(Enumerable.Range(0, _agents.Length).Select(StartAgentAsync));
    }

    public async Task KillServerAsync(int server, TimeSpan downFor)
    {
        await _servers[server].KillAsync();
        await Task.Delay(downFor);
        await StartServerAsync(server);
    }

    public async Task KillAgentAsync(int agent, TimeSpan downFor)
    {
        await _agents[agent].KillAsync();
        await Task.Delay(downFor);
        await StartAgentAsync(agent);
    }

    public void CutOffUntil(Task healed) => Array.ForEach(_links, link => link.CutUntil(healed));

    /// <summary>From whichever server can answer. Null if the thing is not there.</summary>
    public async Task<JsonNode?> GetAsync(string path)
    {
        Reply? reply = null;
        var turn = 0;
        await Eventually.TrueAsync(async () => (reply = await TryGetAsync(turn++ % 2, path)) is not null, path);
        return reply!.Status == HttpStatusCode.NotFound ? null : reply.Json;
    }

    public async Task<string> RouteAsync(string repository) =>
        $"/api/repos/{(await GetAsync($"/api/repos/lookup/{repository}"))!["id"]}";

    /// <summary>None has ended by itself.</summary>
    public void AssertAllRun() =>
        Assert.All([.. _servers, .. _agents], daemon => Assert.False(daemon.Process.Identity.HasEnded, daemon.Log));

    public void Dispose()
    {
        Array.ForEach([_balancer, .. _links], relay => relay.Dispose());
        _site.Dispose();
        Postgres.Dispose();
    }

    /// <summary>Null if the server, or its database, is away. Any other error is a failure.</summary>
    private async Task<Reply?> TryGetAsync(int server, string path)
    {
        try
        {
            var reply = await Admin(server).SendAsync("GET", path);
            Assert.True((int)reply.Status is 200 or 404 or 503, $"{path}: {reply.Status} {reply.Text}");
            return reply.Status == HttpStatusCode.ServiceUnavailable ? null : reply;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    /// <summary>It does not start while the database is away, and is tried again as a supervisor would.</summary>
    private async Task StartServerAsync(int server)
    {
        Daemon Start() => _site.Start(
        [
            .. _mynah, "server", "--no-agent", "--data", PathOf($"server-{server}"), "--listen", $"{Addresses[server]}",
            "--host", $"http://{_balancer.Address}", "--database", $"{Postgres.Url}/postgres",
            "--storage", PathOf("shared"), "--lease", "6s",
        ]);

        _servers[server] = Start();
        await Eventually.TrueAsync(() =>
        {
            if (_servers[server].Process.Identity.HasEnded)
            {
                Assert.Matches("cannot (open postgres://|make a sign-in link)", _servers[server].Log);
                _servers[server] = Start();
            }

            return _servers[server].Log.Contains("Mynah is listening");
        });
    }

    private Task StartAgentAsync(int agent)
    {
        IPEndPoint[] servers = agent switch
        {
            0 => Addresses,
            1 => [_balancer.Address],
            _ => [_links[1].Address, _links[0].Address],
        };
        _agents[agent] = _site.Start(
        [
            .. _mynah, "agent", "--server", string.Join(',', servers.AsEnumerable()), "--name", $"agent-{agent}",
            "--data", PathOf($"agent-{agent}"), "--labels", $"only={agent}", "--capacity", "3",
        ]);
        return _agents[agent].AwaitLogAsync("connected to");
    }
}
