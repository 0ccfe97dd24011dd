using System.Diagnostics;

namespace Mynah.Server.Platform.Data;

/// <summary>
/// The single SQLite writer. Concurrent writes share one commit, and so one disk flush. A failed write is rolled back
/// alone, and no write returns or publishes notices before it is on disk.
/// </summary>
internal sealed class SqliteWriter(string address, Signals signals) : IDisposable
{
    // How long a finished write may wait for others to share its commit. A lone write never waits.
    private static readonly TimeSpan MaxGroupTime = TimeSpan.FromMilliseconds(4);

    // Waiting on this semaphore is fair, and blocks no thread.
    private readonly SemaphoreSlim _writeLock = new(1);
    private readonly PreparingConnection _db = new(address);
    private Group? _group;
    private int _waiting;

    public async Task<T> WriteAsync<T>(Database database, Func<Transaction, Task<T>> write)
    {
        Interlocked.Increment(ref _waiting);
        await _writeLock.WaitAsync();
        Interlocked.Decrement(ref _waiting);
        T result;
        Group group;
        try
        {
            (result, group) = await JoinAsync(database, write);
        }
        finally
        {
            // Waiters are never cancelled, so any waiter will reach this point and commit the group.
            if (_group is { } open && (Volatile.Read(ref _waiting) == 0 || open.Age.Elapsed > MaxGroupTime))
            {
                await CommitAsync(open);
            }

            _writeLock.Release();
        }

        await group.Committed.Task;
        return result;
    }

    public void Dispose()
    {
        _db.Dispose();
        _writeLock.Dispose();
    }

    private async Task<(T, Group)> JoinAsync<T>(Database database, Func<Transaction, Task<T>> write)
    {
        // BeginTransaction is avoided, because every query would have to be passed the transaction.
        var isFirst = _group is null;
        await _db.OpenAsync();
        await _db.RunAsync(isFirst ? "BEGIN IMMEDIATE" : "SAVEPOINT one");
        try
        {
            var transaction = new Transaction(_db, database.Now, database);
            var result = await write(transaction);
            await (isFirst ? Task.CompletedTask : _db.RunAsync("RELEASE one"));
            _group ??= new Group();
            _group.Notices.UnionWith(transaction.Notices);
            return (result, _group);
        }
        catch (Exception error)
        {
            if (isFirst || !await TryUndoOneAsync())
            {
                await AbandonAsync(error);
            }

            throw;
        }
    }

    /// <summary>Rolls back one write. Fails if SQLite already rolled back the group, as on a full disk.</summary>
    private async Task<bool> TryUndoOneAsync()
    {
        var undoing = _db.RunAsync("ROLLBACK TO one; RELEASE one");
        await undoing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return undoing.IsCompletedSuccessfully;
    }

    private async Task CommitAsync(Group group)
    {
        try
        {
            await _db.RunAsync("COMMIT");
        }
        catch (Exception error)
        {
            await AbandonAsync(error);
            return;
        }

        _group = null;
        foreach (var notice in group.Notices)
        {
            signals.Publish(notice);
        }

        group.Committed.SetResult();
    }

    private async Task AbandonAsync(Exception error)
    {
        _group?.Committed.SetException(error);
        _group = null;

        // The rollback fails if SQLite has rolled back by itself.
        await _db.RunAsync("ROLLBACK").ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>The writes that are done and not yet committed.</summary>
    private sealed class Group
    {
        public Stopwatch Age { get; } = Stopwatch.StartNew();

        public HashSet<Notice> Notices { get; } = [];

        public TaskCompletionSource Committed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
