using System.Data;
using System.Diagnostics.CodeAnalysis;
using Npgsql;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>An open PostgreSQL connection that accepts the same SQL and values as SQLite.</summary>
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

    /// <summary>Replaces NULs and unpaired surrogates, which users' files may hold and PostgreSQL rejects.</summary>
    public static string Storable(string text) =>
        text.Contains('\0') || text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF')
            ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD')
            : text;

    /// <summary>Always throws. Dapper would otherwise reopen a broken connection outside its transaction.</summary>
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
