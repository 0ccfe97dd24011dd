namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>
/// A server's permanent connection. It receives the other servers' notices, and holds the locks that show this server
/// is running. PostgreSQL releases those locks as soon as the server dies.
/// </summary>
/// <param name="source">The connection pool.</param>
/// <param name="server">The server's id.</param>
/// <param name="relay">Receives the notices.</param>
/// <param name="clock">Is synchronised over this connection.</param>
/// <param name="catchUp">Called after a reconnect, with the time when the connection was last known to work.</param>
internal sealed class Presence(
    PostgresSource source,
    int server,
    NoticeRelay relay,
    DatabaseClock clock,
    Func<long, Task> catchUp) : IAsyncDisposable
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource _stop = new();
    private Task _listening = Task.CompletedTask;

    public static int NumberOf(string keyId) =>
        int.Parse(keyId.AsSpan(0, 7), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    /// <summary>Connects before returning, and reconnects automatically if the connection is lost.</summary>
    public async Task StartAsync(int key) => _listening = KeepAliveAsync(await ConnectAsync(key), key);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _listening;
        _stop.Dispose();
    }

    private async Task KeepAliveAsync(PostgresConnection? connection, int key)
    {
        var heard = clock.Now;
        while (connection is not null || !_stop.IsCancellationRequested)
        {
            try
            {
                if (connection is null)
                {
                    await Task.Delay(RetryPause, _stop.Token);
                    source.DropIdle();
                    connection = await ConnectAsync(key);
                    await catchUp(heard);
                }

                while (true)
                {
                    await clock.SetAsync(connection);
                    heard = clock.Now;
                    await ListenAsync(connection);
                }
            }
            catch (Exception)
            {
                // Not logged here, because the queries that fail during the outage log the cause.
                await LeaveAsync(connection);
                connection = null;
            }
        }
    }

    private async Task ListenAsync(PostgresConnection connection)
    {
        var until = clock.Now + ProbeInterval.TotalMilliseconds;
        while (await connection.Inner.WaitAsync(ProbeInterval, _stop.Token) && clock.Now < until)
        {
            _stop.Token.ThrowIfCancellationRequested();
        }
    }

    private async Task<PostgresConnection> ConnectAsync(int key)
    {
        var connection = await source.OpenAsync(_stop.Token);
        try
        {
            connection.Inner.Notification += (_, heard) => relay.Receive(heard.Payload);
            await connection.RunAsync(
                $"""
                LISTEN {NoticeRelay.Channel};
                SELECT pg_advisory_lock_shared({Locks.Server}, {server}), pg_advisory_lock_shared({Locks.Key}, {key})
                """);
            return connection;
        }
        catch
        {
            await LeaveAsync(connection);
            throw;
        }
    }

    /// <summary>Unsubscribes and unlocks, because the pool does not reset a returned connection.</summary>
    private static async Task LeaveAsync(PostgresConnection? connection)
    {
        if (connection is not null)
        {
            Task leaving = connection.ExecuteAsync("UNLISTEN *; SELECT pg_advisory_unlock_all()", commandTimeout: 5);
            await leaving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await connection.DisposeAsync();
        }
    }
}
