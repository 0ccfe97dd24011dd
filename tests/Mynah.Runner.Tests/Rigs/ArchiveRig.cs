using Microsoft.Extensions.Time.Testing;
using Mynah.Runner.Archives;
using Mynah.Runner.Files;
using Mynah.Storage;

namespace Mynah.Runner.Tests.Rigs;

/// <summary>An archive store in a folder, with a folder "in" to save from and a folder "out" to restore to.</summary>
internal sealed class ArchiveRig : IDisposable
{
    public ArchiveRig()
    {
        Blobs = new FolderBlobStore(Folder["blobs"], Clock);
        Directory.CreateDirectory(Folder["in"]);
    }

    public TemporaryFolder Folder { get; } = new();

    public FakeTimeProvider Clock { get; } = new();

    public FolderBlobStore Blobs { get; }

    public ArchiveLimits Limits { get; set; } = ArchiveLimits.Default;

    public ArchiveStore Archives => new(Blobs, Limits, Clock);

    public HostFileTree Source => new(Folder["in"]);

    public UnpackOptions Target => new(new HostFileTree(Folder["out"]), [new(".")]);

    public string Shell(string script) => Tool.Run(Folder.Path, "sh", "-ec", script);

    /// <summary>The paths in "out", in order, with spaces between them.</summary>
    public string Restored() =>
        Shell("mkdir -p out; cd out; find . -mindepth 1 | cut -c3- | LC_ALL=C sort").Replace('\n', ' ');

    public void Dispose() => Folder.Dispose();
}
