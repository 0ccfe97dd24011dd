using Mynah.Agent;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;
using Mynah.Runner.Backends.Local;
using Mynah.Runner.Secrets;

namespace Mynah.Server.Tests.Harness;

/// <summary>A real agent in this process.</summary>
internal sealed class TestAgent : IDisposable
{
    private readonly CancellationTokenSource _drain = new();
    private readonly CancellationTokenSource _abort = new();

    public TestAgent(TestServer server, string folder, Func<AgentOptions, AgentOptions>? configure, bool onDocker)
    {
        if (onDocker)
        {
            TestEngine.Require();
        }

        var options = new AgentOptions
        {
            Servers = [server.Url],
            Secret = new Secret(TestServer.AgentSecret),
            DataFolder = folder,
            Capacity = 4,
            Log = line => server.Log.Enqueue($"agent: {line}"),
        };
        Running = Task.Run(() => RunAsync(configure?.Invoke(options) ?? options, onDocker));
    }

    public Task Running { get; }

    public Task DrainAsync()
    {
        _drain.Cancel();
        return Running;
    }

    public async Task AbortAsync()
    {
        await _abort.CancelAsync();
        await DrainAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose()
    {
        _drain.Dispose();
        _abort.Dispose();
    }

    private async Task RunAsync(AgentOptions options, bool onDocker)
    {
        using var folder = new AgentFolder(options.DataFolder);
        var docker = new DockerOptions(TimeProvider.System)
        {
            RefreshImages = true,
            PrivateImagesFolder = folder.PrivateImages,
        };
        await using IBackend backend = onDocker
            ? (await DockerBackend.ConnectAsync(docker, CancellationToken.None)).Value
            : new LocalBackend(folder.Scratch);
        await new MynahAgent(options, folder, backend, onDocker ? "docker" : "local")
            .RunAsync(_drain.Token, _abort.Token);
    }
}
