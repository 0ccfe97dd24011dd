namespace Mynah.Cli.Tests.Faults;

/// <summary>A server and its agents as real processes, which keep their data when they are started again.</summary>
internal sealed class Installation : IDisposable
{
    private const string Token = "admin-token-of-the-tests";

    private readonly Workplace _place = new();
    private readonly List<Daemon> _daemons = [];

    public Installation()
    {
        _place.Variables["MYNAH_ADMIN_TOKEN"] = Token;
        _place.Variables["MYNAH_AGENT_SECRET"] = "agent-secret-of-the-tests";
        _place.Variables["MYNAH_BACKEND"] = "local";
        _place.Variables["MYNAH_CAPACITY"] = "2";
        Directory.CreateDirectory(Disk);
    }

    public IPEndPoint Address { get; } = NewAddress();

    public ApiCaller Admin => new(new Uri($"http://{Address}"), Token);

    /// <summary>Holds the server's data folder.</summary>
    public string Disk => _place.Beside("disk");

    /// <summary>What the server's command is run by.</summary>
    public string[] ServerWrapper { get; set; } = [];

    /// <summary>A loopback address of its own, so that nothing takes its port while a server is down.</summary>
    public static IPEndPoint NewAddress()
    {
        static byte Any() => (byte)Random.Shared.Next(2, 255);
        return new IPEndPoint(new IPAddress([127, Any(), Any(), Any()]), 18000);
    }

    public string PathOf(string name) => _place.Beside(name);

    public Gate Gate() => new(PathOf($"gate-{Guid.NewGuid():N}"));

    public TestCheckout Checkout(string fullName = "acme/app", IPEndPoint? through = null) =>
        new(Admin with { Url = new Uri($"http://{through ?? Address}") }, fullName, PathOf($"{Guid.NewGuid():N}"));

    public void UseEngine()
    {
        _place.UseEngine();
        _place.Variables["MYNAH_BACKEND"] = "docker";
    }

    public Daemon Start(params string[] command)
    {
        lock (_daemons)
        {
            _daemons.Add(new Daemon(_place, PathOf($"{_daemons.Count}.log"), command));
            return _daemons[^1];
        }
    }

    public async Task<Daemon> StartServerAsync(params string[] options)
    {
        var server = Start(
            [.. ServerWrapper, "mynah", "server", "--data", $"{Disk}/server", "--listen", $"{Address}", .. options]);
        await Eventually.TrueAsync(async () =>
        {
            Assert.False(server.Process.Identity.HasEnded, server.Log);
            return await AnswersAsync(Address);
        });
        return server;
    }

    /// <summary>Returns when it is connected. The name is also that of its data folder.</summary>
    public async Task<Daemon> StartAgentAsync(string name = "agent", IPEndPoint? through = null)
    {
        var server = $"{through ?? Address}";
        var agent = Start("mynah", "agent", "--server", server, "--data", PathOf(name), "--name", name);
        await agent.AwaitLogAsync("connected to");
        return agent;
    }

    public void Dispose()
    {
        foreach (var daemon in _daemons)
        {
            TestContext.Current.TestOutputHelper?.WriteLine(daemon.Log);
            daemon.Dispose();
        }

        _place.Dispose();
    }

    private async Task<bool> AnswersAsync(IPEndPoint address)
    {
        try
        {
            return (await Admin.SendAsync("GET", $"http://{address}/api/agents")).Status == HttpStatusCode.OK;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
