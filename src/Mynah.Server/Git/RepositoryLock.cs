using System.Collections.Concurrent;

namespace Mynah.Server.Git;

using Directory = System.IO.Directory;

/// <summary>
/// A lock on one kind of work in a repository, across all servers. The lock is a file beside the repositories, so it
/// survives a restart of the database, and is released when its server is killed.
/// </summary>
internal sealed class RepositoryLock(DataFolder folder, string kind)
{
    private static readonly RetryPolicy Polling =
        new(TimeSpan.FromMilliseconds(2), TimeSpan.FromMilliseconds(200)) { Factor = 1.2 };

    private readonly ConcurrentDictionary<long, SemaphoreSlim> _semaphores = new();

    public async Task<IDisposable> TakeAsync(long repository, CancellationToken cancel)
    {
        var semaphore = _semaphores.GetOrAdd(repository, _ => new SemaphoreSlim(1));
        await semaphore.WaitAsync(cancel);
        try
        {
            return new Holder(semaphore, folder.IsShared ? await LockFileAsync(repository, cancel) : null);
        }
        catch
        {
            semaphore.Release();
            throw;
        }
    }

    private static async Task<IDisposable> AwaitLockAsync(string path, CancellationToken cancel)
    {
        for (var polls = 0L; ; polls++)
        {
            if (FileLock.TryTake(path, FileShare.None, asWriter: true) is { } held)
            {
                return held;
            }

            await Polling.WaitAsync(polls, TimeProvider.System, cancel);
        }
    }

    /// <summary>
    /// Waiters queue on a second lock file, so a busy server cannot starve them by retaking the lock.
    /// </summary>
    private async Task<IDisposable> LockFileAsync(long repository, CancellationToken cancel)
    {
        var path = Path.Combine(Directory.CreateDirectory(folder.Locks).FullName, $"{repository}.{kind}");
        using var gate = await AwaitLockAsync(path + "-door", cancel);
        return await AwaitLockAsync(path, cancel);
    }

    private sealed class Holder(SemaphoreSlim semaphore, IDisposable? file) : IDisposable
    {
        public void Dispose()
        {
            file?.Dispose();
            semaphore.Release();
        }
    }
}
