using System.Data.Common;
using Microsoft.Data.Sqlite;
using Mynah.Server.Hosting;

[module: DapperAot]

namespace Mynah.Server.Data;

/// <summary>The only truth. Queries are plain SQL that PostgreSQL would take too.</summary>
internal sealed class Database(DataFolder folder, TimeProvider clock, Signals signals) : IDisposable
{
    private const int CannotGrowSharedMemory = 4874;
    private const int NoSpaceLeft = 28;

    private readonly string _address = new SqliteConnectionStringBuilder
    {
        DataSource = folder.Database,
        ForeignKeys = true,
        DefaultTimeout = 60,
    }.ToString();

    // SQLite has one writer. Waiting for it here costs no thread, and is fair.
    private readonly SemaphoreSlim _writer = new(1);

    private long _failedWrites;

    /// <summary>How many writes have failed for a cause that may pass, such as a full disk.</summary>
    public long FailedWrites => Volatile.Read(ref _failedWrites);

    /// <summary>In milliseconds since 1970, as all stored times are.</summary>
    public long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Each query sees what was committed when that query began.</summary>
    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read)
    {
        await using var connection = new SqliteConnection(_address);
        await connection.OpenAsync();
        return await read(connection);
    }

    /// <summary>All or nothing, and on disk when it returns. Keep slow work out of it: writers take turns.</summary>
    public async Task<T> WriteAsync<T>(Func<Transaction, Task<T>> write)
    {
        await _writer.WaitAsync();
        try
        {
            await using var connection = new SqliteConnection(_address);
            await connection.OpenAsync();
            var transaction = new Transaction(connection, Now);
            var result = await CommitAsync(transaction, write);
            foreach (var notice in transaction.Notices)
            {
                signals.Publish(notice);
            }

            return result;
        }
        catch (Exception error) when (MayPass(error))
        {
            Interlocked.Increment(ref _failedWrites);
            throw;
        }
        finally
        {
            _writer.Release();
        }
    }

    public Task WriteAsync(Func<Transaction, Task> write) => WriteAsync(async transaction =>
    {
        await write(transaction);
        return true;
    });

    public static bool IsFull(Exception error) => error
        is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL }
        or SqliteException { SqliteExtendedErrorCode: CannotGrowSharedMemory }
        or IOException { HResult: NoSpaceLeft };

    /// <summary>Whether the machine failed and not the work, which is then worth another try.</summary>
    public static bool MayPass(Exception error) => IsFull(error) || error is SqliteException
    {
        SqliteErrorCode: SQLitePCL.raw.SQLITE_BUSY
            or SQLitePCL.raw.SQLITE_IOERR
            or SQLitePCL.raw.SQLITE_CANTOPEN
            or SQLitePCL.raw.SQLITE_NOMEM
            or SQLitePCL.raw.SQLITE_READONLY,
    };

    public static bool IsDuplicate(Exception error) => error is SqliteException
    {
        SqliteExtendedErrorCode: SQLitePCL.raw.SQLITE_CONSTRAINT_UNIQUE or SQLitePCL.raw.SQLITE_CONSTRAINT_PRIMARYKEY,
    };

    public void Dispose()
    {
        using var connection = new SqliteConnection(_address);
        SqliteConnection.ClearPool(connection);
        _writer.Dispose();
    }

    private static async Task<T> CommitAsync<T>(Transaction transaction, Func<Transaction, Task<T>> write)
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

/// <param name="Db">The connection to query.</param>
/// <param name="Now">The time of all that it does, in milliseconds since 1970.</param>
internal sealed record Transaction(DbConnection Db, long Now)
{
    public HashSet<Notice> Notices { get; } = [];

    /// <summary>Wakes whoever waits for this, once the transaction is committed.</summary>
    public void Notify(Topic topic, long id = 0) => Notices.Add(new Notice(topic, id));
}
