using Mynah.Server.Platform.Options;

namespace Mynah.Server.Tests.Platform.SeveralServers;

/// <summary>Two servers that start together on one empty PostgreSQL database.</summary>
internal sealed class Pair : IAsyncDisposable
{
    private readonly TestDatabases _databases = new();

    public TemporaryFolder Shared { get; } = new();

    public TestServer A { get; private set; } = null!;

    public TestServer B { get; private set; } = null!;

    public static async Task<Pair> StartAsync(Func<ServerOptions, ServerOptions>? configure = null)
    {
        var pair = new Pair();
        var database = await pair._databases.CreateAsync();
        ServerOptions Join(ServerOptions options)
        {
            options = options with { Database = database, Storage = pair.Shared.Path, EncryptionKey = new byte[32] };
            return configure?.Invoke(options) ?? options;
        }

        var both = await Task.WhenAll(
            Task.Run(() => TestServer.StartAsync(Join)),
            Task.Run(() => TestServer.StartAsync(Join)));
        (pair.A, pair.B) = (both[0], both[1]);
        return pair;
    }

    public async ValueTask DisposeAsync()
    {
        await A.DisposeAsync();
        await B.DisposeAsync();
        await _databases.DisposeAsync();
        Shared.Dispose();
    }
}
