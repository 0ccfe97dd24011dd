using System.Collections.Concurrent;
using Mynah.Server.Backups;
using Mynah.Server.Hosting;

namespace Mynah.Server.Git;

/// <summary>
/// Lets one at a time do a kind of work on a repository, on all servers. The lock lies beside the files that it guards,
/// so it holds through a restart of the database, and goes with a server that is killed.
/// </summary>
internal sealed class Turns(DataFolder folder, string kind)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<long, SemaphoreSlim> _lines = new();

    public async Task<IDisposable> TakeAsync(long repository, CancellationToken cancel)
    {
        var line = _lines.GetOrAdd(repository, _ => new SemaphoreSlim(1));
        await line.WaitAsync(cancel);
        try
        {
            return new Turn(line, folder.IsShared ? await LockAsync(repository, cancel) : null);
        }
        catch
        {
            line.Release();
            throw;
        }
    }

    private static async Task<IDisposable> AwaitLockAsync(string path, CancellationToken cancel)
    {
        for (var pause = TimeSpan.FromMilliseconds(2); ; pause = pause < LongestPause ? pause * 1.2 : pause)
        {
            if (FileLock.TryTake(path, FileShare.None, asWriter: true) is { } held)
            {
                return held;
            }

            await Task.Delay(pause, cancel);
        }
    }

    /// <summary>Whoever waits holds the door, so a busy server cannot take turn after turn past it.</summary>
    private async Task<IDisposable> LockAsync(long repository, CancellationToken cancel)
    {
        var path = Path.Combine(Directory.CreateDirectory(folder.Locks).FullName, $"{repository}.{kind}");
        using var door = await AwaitLockAsync(path + "-door", cancel);
        return await AwaitLockAsync(path, cancel);
    }

    private sealed class Turn(SemaphoreSlim line, IDisposable? file) : IDisposable
    {
        public void Dispose()
        {
            file?.Dispose();
            line.Release();
        }
    }
}
