using System.Security.Cryptography;
using System.Text;
using Mynah.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>The agent's cache of bare repositories, so that a build fetches only new objects.</summary>
internal sealed class MirrorStore
{
    private static readonly TimeSpan MaxIdleTime = TimeSpan.FromDays(14);
    private static readonly TimeSpan EvictionInterval = TimeSpan.FromHours(1);

    private readonly string _root;
    private readonly TimeProvider _clock;
    private readonly Lock _lock = new();
    private readonly Dictionary<string, (Mirror Mirror, int Users)> _held = [];
    private DateTimeOffset _nextEviction;

    public MirrorStore(string root, TimeProvider clock)
    {
        (_root, _clock) = (root, clock);
        Evict();
    }

    /// <summary>Returns the mirror for a cache key. The mirror is not evicted until it is released.</summary>
    public Mirror Acquire(IEnumerable<string> identity)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', identity)));
        var path = Path.Combine(_root, $"{Convert.ToHexStringLower(hash, 0, 16)}.git");
        lock (_lock)
        {
            if (!_held.TryGetValue(path, out var held))
            {
                held.Mirror = new Mirror(new BareRepository(path));
                held.Mirror.Repository.LargeFiles.ClearLeftovers();
            }

            _held[path] = (held.Mirror, held.Users + 1);
            return held.Mirror;
        }
    }

    public void Release(Mirror mirror)
    {
        var path = mirror.Repository.Path;
        lock (_lock)
        {
            if (_held.Remove(path, out var held) && held.Users > 1)
            {
                _held[path] = (mirror, held.Users - 1);
                return;
            }

            mirror.Dispose();
            if (mirror.Repository.Exists)
            {
                Directory.SetLastWriteTimeUtc(path, _clock.GetUtcNow().UtcDateTime);
            }
        }

        Evict();
    }

    /// <summary>Deletes long-unused mirrors and LFS files, and temporary folders left by killed processes.</summary>
    private void Evict()
    {
        lock (_lock)
        {
            var now = _clock.GetUtcNow();
            if (now < _nextEviction)
            {
                return;
            }

            _nextEviction = now + EvictionInterval;
            foreach (var folder in new DirectoryInfo(_root).GetDirectories())
            {
                // Match by prefix: while a mirror is being created or deleted, its folder name has a suffix.
                if (!_held.Keys.Any(path => folder.FullName.StartsWith(path, StringComparison.Ordinal)))
                {
                    Evict(folder, (now - MaxIdleTime).UtcDateTime);
                }
            }
        }
    }

    private static void Evict(DirectoryInfo folder, DateTime cutoff)
    {
        var repository = new BareRepository(folder.FullName);
        try
        {
            if (folder.Extension != ".git")
            {
                repository.Delete();
            }
            else if (folder.LastWriteTimeUtc < cutoff)
            {
                Mirror.Discard(repository);
            }
            else if (new DirectoryInfo(repository.LargeFiles.Folder) is { Exists: true } objects)
            {
                foreach (var file in objects.GetFiles("*", SearchOption.AllDirectories))
                {
                    if (file.LastWriteTimeUtc < cutoff)
                    {
                        file.Delete();
                    }
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The folder only wastes space, and the next eviction retries.
        }
    }
}
