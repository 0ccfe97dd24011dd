using System.Security.Cryptography;
using System.Text;
using Mynah.Cli.Projects;
using Mynah.Cli.Settings;
using Mynah.Pipelines.Triggers;
using Mynah.Runner.Archives;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Caches;
using Mynah.Runner.Host;
using Mynah.Storage;

namespace Mynah.Cli.Commands;

/// <summary>
/// The state of local runs under <c>$XDG_CACHE_HOME/mynah</c>: caches, and a scratch folder for each run.
/// </summary>
internal sealed class LocalState : IDisposable
{
    private static readonly string Root = UserFolders.Cache;

    private readonly TimeProvider _clock;

    public LocalState(TimeProvider clock)
    {
        _clock = clock;
        try
        {
            Directory.CreateDirectory(Root, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            Scratch = ScratchFolder.Claim(Path.Combine(Root, "runs"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"cannot write to {Root}; set XDG_CACHE_HOME to another folder ({error.Message})");
        }

        Artifacts = new ArtifactStore(ArchivesIn(Scratch.Path), "run");
    }

    public ScratchFolder Scratch { get; }

    /// <summary>The run's artifacts, which are deleted when the run ends.</summary>
    public ArtifactStore Artifacts { get; }

    /// <summary>
    /// Caches are keyed by the checkout's path too, because any other checkout could use the same name.
    /// </summary>
    public CacheStore CachesOf(Project project, Repository repository, Retention retention)
    {
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes($"{project.Root}\0{repository.FullName}"));
        return new CacheStore(ArchivesIn(Root), Convert.ToHexStringLower(digest, 0, 12), retention);
    }

    public void Dispose() => Scratch.Dispose();

    private ArchiveStore ArchivesIn(string folder) =>
        new(new FolderBlobStore(folder, _clock), ArchiveLimits.Default, _clock);
}
