using System.Collections.Concurrent;
using Mynah.Runner.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>The agent's bare copies of repositories, so that a build fetches only what is new.</summary>
internal sealed class MirrorStore(string root)
{
    private readonly ConcurrentDictionary<string, SemaphoreSlim> _turns = new();

    /// <summary>Gives one caller at a time the mirror of a name, which is made if need be.</summary>
    public async Task<T> UseAsync<T>(string name, Func<string, Task<T>> use, CancellationToken cancel)
    {
        var turn = _turns.GetOrAdd(name, _ => new SemaphoreSlim(1));
        await turn.WaitAsync(cancel);
        try
        {
            var path = Directory.CreateDirectory(Path.Combine(root, $"{Path.GetFileName(name)}.git")).FullName;
            if (!Directory.Exists(Path.Combine(path, "objects")))
            {
                await GitCommand.Isolated(path).RunAsync(["init", "--quiet", "--bare", "--template="], cancel);
            }

            return await use(path);
        }
        finally
        {
            turn.Release();
        }
    }
}
