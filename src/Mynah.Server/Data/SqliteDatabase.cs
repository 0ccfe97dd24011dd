using System.Data.Common;
using Microsoft.Data.Sqlite;
using Mynah.Server.Hosting;

namespace Mynah.Server.Data;

/// <summary>A file in the data folder, which one server has to itself.</summary>
internal sealed class SqliteDatabase(DataFolder folder, TimeProvider clock, Signals signals) : Database
{
    private const int CannotGrowSharedMemory = 4874;

    private readonly string _address = new SqliteConnectionStringBuilder
    {
        DataSource = folder.Database,
        ForeignKeys = true,
        DefaultTimeout = 60,
    }.ToString();

    // SQLite has one writer. Waiting for it here costs no thread, and is fair.
    private readonly SemaphoreSlim _writer = new(1);

    public override long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    public static bool LacksRoom(Exception error) => error
        is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL }
        or SqliteException { SqliteExtendedErrorCode: CannotGrowSharedMemory };

    public static bool IsHindered(Exception error) => error is SqliteException
    {
        SqliteErrorCode: SQLitePCL.raw.SQLITE_BUSY
            or SQLitePCL.raw.SQLITE_IOERR
            or SQLitePCL.raw.SQLITE_CANTOPEN
            or SQLitePCL.raw.SQLITE_NOMEM
            or SQLitePCL.raw.SQLITE_READONLY,
    };

    public static bool BreaksUniqueness(Exception error) => error is SqliteException
    {
        SqliteExtendedErrorCode: SQLitePCL.raw.SQLITE_CONSTRAINT_UNIQUE or SQLitePCL.raw.SQLITE_CONSTRAINT_PRIMARYKEY,
    };

    public override Task OpenAsync() => ReadAsync(db => db.ExecuteAsync("PRAGMA journal_mode = WAL"));

    public override async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read)
    {
        await using var connection = new SqliteConnection(_address);
        await connection.OpenAsync();
        return await read(connection);
    }

    public override Task ForgetOverwrittenAsync() =>
        ReadAsync(db => db.ExecuteAsync("PRAGMA wal_checkpoint(TRUNCATE)"));

    public override async Task<DbConnection> OpenSnapshotAsync(CancellationToken cancel)
    {
        var address = new SqliteConnectionStringBuilder
        {
            DataSource = folder.Database,
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        var connection = new SqliteConnection(address.ToString());
        await connection.OpenAsync(cancel);
        await connection.ExecuteAsync("BEGIN DEFERRED");
        return connection;
    }

    public override ValueTask DisposeAsync()
    {
        using var connection = new SqliteConnection(_address);
        SqliteConnection.ClearPool(connection);
        _writer.Dispose();
        return ValueTask.CompletedTask;
    }

    public override string ToString() => folder.Database;

    protected override async Task<T> CommitAsync<T>(Lane lane, Func<Transaction, Task<T>> write)
    {
        await _writer.WaitAsync();
        try
        {
            await using var connection = new SqliteConnection(_address);
            await connection.OpenAsync();
            var transaction = new Transaction(connection, Now);
            var result = await RunAsync(transaction, write);
            foreach (var notice in transaction.Notices)
            {
                signals.Publish(notice);
            }

            return result;
        }
        finally
        {
            _writer.Release();
        }
    }

    private static async Task<T> RunAsync<T>(Transaction transaction, Func<Transaction, Task<T>> write)
    {
        // Not BeginTransaction, which would have to be named in every query.
        await transaction.Db.ExecuteAsync("BEGIN IMMEDIATE");
        try
        {
            var result = await write(transaction);
            await transaction.Db.ExecuteAsync("COMMIT");
            return result;
        }
        catch
        {
            // After a full disk SQLite has rolled back by itself, and would refuse to again.
            if (SQLitePCL.raw.sqlite3_get_autocommit(((SqliteConnection)transaction.Db).Handle) == 0)
            {
                await transaction.Db.ExecuteAsync("ROLLBACK");
            }

            throw;
        }
    }
}
