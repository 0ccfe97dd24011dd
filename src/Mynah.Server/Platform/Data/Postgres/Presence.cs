namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>
/// A server's permanent connection. It receives the other servers' notices, and holds the locks that show this server
/// is running. PostgreSQL releases those locks as soon as the server dies.
/// </summary>
/// <param name="source">Where the connection comes from.</param>
/// <param name="server">The server's number.</param>
/// <param name="relay">Takes what is heard.</param>
/// <param name="clock">Is set by the way.</param>
/// <param name="catchUp">Called when it is back after a break, with the time at which it last heard anything.</param>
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

    /// <summary>Connects before it returns, and reconnects by itself after a break.</summary>
    public async Task StartAsync(int key) => _listening = StayAsync(await ConnectAsync(key), key);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _listening;
        _stop.Dispose();
    }

    private async Task StayAsync(PostgresConnection? connection, int key)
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
                // The queries that fail meanwhile say why in the log.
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

    /// <summary>The connection goes back into the pool, which resets nothing.</summary>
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
