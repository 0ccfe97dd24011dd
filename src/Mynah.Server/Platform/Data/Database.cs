using Mynah.Server.Platform.Data.Postgres;

[module: DapperAot]

namespace Mynah.Server.Platform.Data;

/// <summary>Holds all the server's state. Queries are plain SQL that both SQLite and PostgreSQL accept.</summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>
    /// Ends a <c>SELECT</c> in a <see cref="LockScope"/>: it locks the rows found, and skips rows that another write
    /// has locked. SQLite, which has no concurrent writes, reads it as a comment.
    /// </summary>
    public const string SkipLocked = "/* SKIP LOCKED */";

    private const int NoSpaceLeft = 28;

    private long _failedWrites;

    protected Database(TimeProvider clock) => (Clock, Steady) = (clock, new SteadyClock(this, clock));

    public SteadyClock Steady { get; }

    public ChangeHandlers Handlers { get; } = new();

    /// <summary>The number of writes that failed with a transient error, such as a full disk or an outage.</summary>
    public long FailedWrites => Volatile.Read(ref _failedWrites);

    /// <summary>The current time in Unix milliseconds, the unit of stored times. All servers agree on it.</summary>
    public abstract long Now { get; }

    /// <summary>Whether other servers may be using this database.</summary>
    public virtual bool IsShared => false;

    /// <summary>A random id that identifies this server process.</summary>
    public int Server { get; } = Random.Shared.Next(1, int.MaxValue);

    protected TimeProvider Clock { get; }

    public static Database Of(DatabaseUrl? url, DataFolder folder, TimeProvider clock, Signals signals) =>
        url is null ? new SqliteDatabase(folder, clock, signals) : new PostgresDatabase(url, clock, signals);

    public static bool IsFull(Exception error) => error is IOException { HResult: NoSpaceLeft }
        || (error is DbException && (SqliteDatabase.IsDiskFull(error) || PostgresErrors.IsFull(error)));

    /// <summary>Whether the database cannot be reached, or is stopping or starting.</summary>
    public static bool IsUnavailable(Exception error) => error is DbException && PostgresErrors.IsUnavailable(error);

    /// <summary>Whether the error is transient, so that the work is worth retrying.</summary>
    public static bool IsTransient(Exception error) => IsFull(error)
        || (error is DbException && (SqliteDatabase.IsBlocked(error) || PostgresErrors.IsTransient(error)));

    public static bool IsDuplicate(Exception error) =>
        error is DbException && (SqliteDatabase.BreaksUniqueness(error) || PostgresErrors.IsDuplicate(error));

    /// <summary>
    /// Runs a read, in which each query sees what was committed when that query began. Do not nest another read or
    /// write: callers that each hold a connection and wait for a second can exhaust the pool.
    /// </summary>
    public abstract Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read);

    /// <summary>
    /// Runs an atomic write that is on disk when it returns. Keep slow work out of it: no other write runs meanwhile,
    /// on any server. A failed statement aborts the transaction, so never catch one inside it.
    /// </summary>
    public Task<T> WriteAsync<T>(Func<Transaction, Task<T>> write) => WriteAsync(LockScope.Whole, write);

    public Task WriteAsync(Func<Transaction, Task> write) => WriteAsync(LockScope.Whole, write);

    /// <summary>Runs a frequent write. Writes in other scopes may run meanwhile.</summary>
    public async Task<T> WriteAsync<T>(LockScope scope, Func<Transaction, Task<T>> write)
    {
        try
        {
            return await CommitAsync(scope, write);
        }
        catch (Exception error) when (IsTransient(error))
        {
            CountFailure();
            throw;
        }
    }

    public Task WriteAsync(LockScope scope, Func<Transaction, Task> write) => WriteAsync(scope, async transaction =>
    {
        await write(transaction);
        return true;
    });

    /// <summary>Must be called before any other method.</summary>
    public abstract Task OpenAsync();

    /// <summary>Translates a migration script from SQLite's dialect to this database's.</summary>
    public virtual string Translate(string script) => script;

    /// <summary>Registers this server as a user of the database, or changes its registered encryption key.</summary>
    /// <exception cref="StartupException">Another server is running with another key.</exception>
    public virtual Task JoinAsync(string keyId) => Task.CompletedTask;

    /// <summary>Returns the ids of the other servers that are running on this database.</summary>
    public virtual Task<HashSet<int>> PeersAsync() => Task.FromResult<HashSet<int>>([]);

    /// <summary>Purges old copies of overwritten rows, as far as possible while the database is in use.</summary>
    public virtual Task PurgeOldRowsAsync() => Task.CompletedTask;

    /// <summary>Opens a connection for a backup, inside a transaction that sees a consistent snapshot.</summary>
    public abstract Task<DbConnection> OpenSnapshotAsync(CancellationToken cancel);

    public abstract ValueTask DisposeAsync();

    /// <summary>Runs the write, and then publishes its notices.</summary>
    protected abstract Task<T> CommitAsync<T>(LockScope scope, Func<Transaction, Task<T>> write);

    protected void CountFailure() => Interlocked.Increment(ref _failedWrites);
}
