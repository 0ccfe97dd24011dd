using System.Data;
using Microsoft.Data.Sqlite;

namespace Mynah.Server.Platform.Data;

/// <summary>
/// A connection that caches compiled statements while it is open. SQLite takes several times longer to compile a short
/// query than to run it, and Dapper creates a new command for each query.
/// </summary>
internal sealed class PreparingConnection(string address) : SqliteConnection(address)
{
    private const int MaxKept = 150;
    private const int MaxSqlLength = 4096;

    // Statements with larger values are not cached, because a cached statement retains its last values.
    private const int LargestValue = 32 * 1024;

    private readonly Dictionary<string, Statement> _kept = [];

    protected override DbCommand CreateDbCommand() =>
        new Request { Connection = this, CommandTimeout = DefaultTimeout };

    private static bool IsWorthKeeping(SqliteCommand request)
    {
        for (var index = 0; index < request.Parameters.Count; index++)
        {
            var value = request.Parameters[index].Value;
            if (value is string { Length: > LargestValue } or byte[] { Length: > LargestValue })
            {
                return false;
            }
        }

        return request.CommandText.Length <= MaxSqlLength;
    }

    /// <summary>Returns the cached statement, or null if the request must be compiled separately.</summary>
    private Statement? StatementFor(SqliteCommand request)
    {
        if (!IsWorthKeeping(request))
        {
            return null;
        }

        if (!_kept.TryGetValue(request.CommandText, out var statement))
        {
            if (_kept.Count >= MaxKept)
            {
                foreach (var (sql, dropped) in _kept.Where(kept => !kept.Value.IsBusy).ToList())
                {
                    _kept.Remove(sql);
                    dropped.Dispose();
                }
            }

            _kept[request.CommandText] = statement = new Statement(request.CommandText, this);
        }

        return statement.IsBusy ? null : statement;
    }

    private sealed class Statement(string sql, SqliteConnection connection) : SqliteCommand(sql, connection)
    {
        public bool IsBusy => DataReader is not null;
    }

    private sealed class Request : SqliteCommand
    {
        /// <summary>All other ways to execute a command call this method.</summary>
        public override SqliteDataReader ExecuteReader(CommandBehavior behavior)
        {
            if (((PreparingConnection)Connection!).StatementFor(this) is not { } statement)
            {
                return base.ExecuteReader(behavior);
            }

            statement.Parameters.Clear();
            for (var index = 0; index < Parameters.Count; index++)
            {
                statement.Parameters.Add(Parameters[index]);
            }

            return statement.ExecuteReader(behavior);
        }
    }
}
