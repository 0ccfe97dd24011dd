using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace Mynah.Server.Platform.Data;

/// <summary>A SQLite file in the data folder, used by a single server.</summary>
internal sealed class SqliteDatabase(DataFolder folder, TimeProvider clock, Signals signals) : Database(clock)
{
    private const int CannotGrowSharedMemory = 4874;

    // Each idle connection holds a page cache and a statement cache.
    private const int MaxIdleReaders = 8;

    private readonly ConcurrentStack<PreparingConnection> _idle = new();
    private readonly SqliteWriter _writer = new(AddressOf(folder), signals);
    private volatile bool _isClosed;

    public override long Now => Clock.GetUtcNow().ToUnixTimeMilliseconds();

    public static bool IsDiskFull(Exception error) => error
        is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL }
        or SqliteException { SqliteExtendedErrorCode: CannotGrowSharedMemory };

    public static bool IsBlocked(Exception error) => error is SqliteException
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
        var connection = _idle.TryPop(out var idle) ? idle : new PreparingConnection(AddressOf(folder));
        try
        {
            await connection.OpenAsync();
            return await read(connection);
        }
        finally
        {
            _idle.Push(connection);
            CloseIdle();
        }
    }

    public override Task PurgeOldRowsAsync() =>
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
        _isClosed = true;
        CloseIdle();
        _writer.Dispose();
        return ValueTask.CompletedTask;
    }

    public override string ToString() => folder.Database;

    protected override Task<T> CommitAsync<T>(LockScope scope, Func<Transaction, Task<T>> write) =>
        _writer.WriteAsync(this, write);

    /// <summary>Disables the library's pool, which would drop compiled statements after each use.</summary>
    private static string AddressOf(DataFolder folder) => new SqliteConnectionStringBuilder
    {
        DataSource = folder.Database,
        ForeignKeys = true,
        DefaultTimeout = 60,
        Pooling = false,
    }.ToString();

    private void CloseIdle()
    {
        while (_idle.Count > (_isClosed ? 0 : MaxIdleReaders) && _idle.TryPop(out var spare))
        {
            spare.Dispose();
        }
    }
}
