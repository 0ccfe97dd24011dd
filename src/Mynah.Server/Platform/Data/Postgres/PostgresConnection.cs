using System.Data;
using System.Diagnostics.CodeAnalysis;
using Npgsql;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>An open connection that takes all that SQLite takes, so that no query has to know which it has.</summary>
internal sealed class PostgresConnection(NpgsqlConnection inner) : DbConnection
{
    public NpgsqlConnection Inner => inner;

    [AllowNull]
    public override string ConnectionString
    {
        get => inner.ConnectionString;
        set => throw new NotSupportedException();
    }

    public override string Database => inner.Database;

    public override string DataSource => inner.DataSource;

    public override string ServerVersion => inner.ServerVersion;

    public override ConnectionState State => inner.State;

    /// <summary>PostgreSQL refuses a NUL, and half a surrogate pair. Both can come from a user's file.</summary>
    public static string Storable(string text) =>
        text.Contains('\0') || text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF')
            ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD')
            : text;

    /// <summary>Dapper would open one that broke, and go on outside its transaction.</summary>
    public override void Open() => throw new NpgsqlException("the connection was lost");

    public override void Close() => inner.Close();

    public override void ChangeDatabase(string databaseName) => throw new NotSupportedException();

    public override async ValueTask DisposeAsync()
    {
        await inner.DisposeAsync();
        await base.DisposeAsync();
    }

    protected override DbTransaction BeginDbTransaction(IsolationLevel isolationLevel) =>
        throw new NotSupportedException();

    protected override DbCommand CreateDbCommand() => new Statement(inner);

    private sealed class Statement(NpgsqlConnection connection) : NpgsqlCommand("", connection)
    {
        protected override DbConnection? DbConnection
        {
            get => base.DbConnection;
            set => base.DbConnection = value is PostgresConnection wrapper ? wrapper.Inner : value;
        }

        public override Task<int> ExecuteNonQueryAsync(CancellationToken cancellationToken)
        {
            Adapt();
            return base.ExecuteNonQueryAsync(cancellationToken);
        }

        public override Task<object?> ExecuteScalarAsync(CancellationToken cancellationToken)
        {
            Adapt();
            return base.ExecuteScalarAsync(cancellationToken);
        }

        protected override Task<DbDataReader> ExecuteDbDataReaderAsync(
            CommandBehavior behavior,
            CancellationToken cancellationToken)
        {
            Adapt();
            return base.ExecuteDbDataReaderAsync(behavior, cancellationToken);
        }

        private void Adapt()
        {
            if (Connection is not { State: ConnectionState.Open })
            {
                throw new NpgsqlException("the connection was lost");
            }

            CommandText = CommandText.Replace(Platform.Data.Database.SkipLocked, "FOR NO KEY UPDATE SKIP LOCKED");
            foreach (var parameter in (IEnumerable<NpgsqlParameter>)Parameters)
            {
                if (parameter.Value is string text && Storable(text) is var storable && storable != text)
                {
                    parameter.Value = storable;
                }
            }
        }
    }
}
