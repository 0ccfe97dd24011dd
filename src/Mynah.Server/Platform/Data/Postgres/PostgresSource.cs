using Npgsql;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>The pool of connections to the database.</summary>
internal sealed class PostgresSource : IAsyncDisposable
{
    // A server that freezes or dies in a transaction blocks the others until PostgreSQL drops its connection.
    private const string Settings =
        "-c idle_in_transaction_session_timeout=15s -c tcp_keepalives_idle=10 -c tcp_keepalives_interval=5 "
        + "-c tcp_keepalives_count=3 -c tcp_user_timeout=25s -c jit=off";

    private readonly NpgsqlDataSource _pool;

    public PostgresSource(DatabaseUrl url)
    {
        Size = url.Number("pool_max_conns") ?? 20;
        var builder = new NpgsqlSlimDataSourceBuilder();
        builder.EnableTransportSecurity().ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        var to = builder.ConnectionStringBuilder;
        (to.Host, to.Port, to.Database) = (url["host"], url.Number("port") ?? 5432, url["dbname"]);
        (to.Username, to.Password) = (url["user"], url["password"]);
        (to.RootCertificate, to.SslCertificate, to.SslKey) = (url["sslrootcert"], url["sslcert"], url["sslkey"]);
        to.SslMode = Enum.Parse<SslMode>(url["sslmode"]?.Replace("-", "") ?? "prefer", ignoreCase: true);
        to.GssEncryptionMode = GssEncryptionMode.Disable;
        to.TargetSessionAttributes = url["host"]!.Contains(',') ? "primary" : null;
        (to.Timeout, to.CommandTimeout) = (url.Number("connect_timeout") ?? 15, 60);
        (to.TcpKeepAliveTime, to.TcpKeepAliveInterval) = (10, 5);
        (to.MaxPoolSize, to.MaxAutoPrepare, to.AutoPrepareMinUsages) = (Size, 200, 2);
        (to.NoResetOnClose, to.Enlist) = (true, false);
        (to.ApplicationName, to.Options) = ("mynah", Settings);
        _pool = builder.Build();
    }

    public int Size { get; }

    public async Task<PostgresConnection> OpenAsync(CancellationToken cancel = default)
    {
        try
        {
            return new PostgresConnection(await _pool.OpenConnectionAsync(cancel));
        }
        catch (Exception error) when (error is System.Net.Sockets.SocketException or TimeoutException)
        {
            // Npgsql does not wrap these exceptions when a host name does not resolve.
            throw new NpgsqlException(error.Message, error);
        }
    }

    /// <summary>Closes idle connections, which would each fail on their next use after a database restart.</summary>
    public void DropIdle() => _pool.Clear();

    public ValueTask DisposeAsync() => _pool.DisposeAsync();
}
