using System.IO.Pipelines;
using System.Net;
using System.Runtime.CompilerServices;
using Docker.DotNet.Models;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// Accesses a container's files through the engine's archive API, so the image needs no tools. The engine resolves
/// links inside the container, so they cannot reach the host.
/// </summary>
internal sealed record ContainerFiles(WorkflowResources Resources, DockerContainer Container) : IFileTree
{
    // The bits of Go's FileMode.
    private const uint DirectoryBit = 1u << 31;
    private const uint LinkBit = 1u << 27;

    public bool IsShared { get; init; }

    public string Start { get; init; } = "/";

    public string Home { get; init; } = "/";

    /// <summary>The owner of all written files. Null keeps each entry's owner.</summary>
    public FileOwner? Owner { get; init; }

    public string Locate(string directory) => UnixPath.Resolve(Start, directory, Home);

    public async Task<FileKind?> KindAsync(string path, CancellationToken cancel) =>
        (await GetAsync(path, statOnly: true, cancel))?.Stat.Mode switch
        {
            null => null,
            var mode when (mode & LinkBit) != 0 => FileKind.SymbolicLink,
            var mode when (mode & DirectoryBit) != 0 => FileKind.Directory,
            _ => FileKind.File,
        };

    public async IAsyncEnumerable<FileEntry> ReadAsync(string path, [EnumeratorCancellation] CancellationToken cancel)
    {
        await using var tar = (await GetAsync(path, statOnly: false, cancel))?.Stream;
        if (tar is null)
        {
            yield break;
        }

        // Names in the archive start with the path's last segment, which may be a dot.
        var root = path[(path.LastIndexOf('/') + 1)..];

        // Not a BufferedStream: the client's stream sets CanRead to false at its end, and BufferedStream would too.
        await using var buffered = PipeReader.Create(tar, new StreamPipeReaderOptions(bufferSize: 1 << 16)).AsStream();
        await foreach (var entry in TarEntries.ReadAsync(buffered, cancel))
        {
            yield return entry.Move(name => UnixPath.Below(root, name.TrimStart('/')) ?? name.TrimStart('/'));
        }
    }

    public async Task WriteAsync(string directory, IAsyncEnumerable<FileEntry> entries, CancellationToken cancel)
    {
        var missing = new Stack<string>();
        var existing = directory;
        while (existing.Length > 1 && await KindAsync(existing, cancel) is null)
        {
            missing.Push(existing);
            existing = UnixPath.Parent(existing);
        }

        // Docker rejects a relative link that points outside the copy's start folder, so copy from the root. Podman has
        // no such rule, and writes to a volume only if the copy starts inside the volume.
        var start = Resources.Engine.IsPodman && existing.Length > 0 ? existing : "/";
        var place = UnixPath.Below(start, directory)!;
        var all = missing
            .Select(folder => new FileEntry(UnixPath.Below(start, folder)!, FileKind.Directory, this.FolderMode()))
            .ToAsyncEnumerable()
            .Concat(entries.Select(entry => entry.Move(path => UnixPath.Join(place, path))));
        await PutAsync(start, Owner is { } owner ? all.Select(entry => entry with { Owner = owner }) : all, cancel);
    }

    /// <summary>Unpacks entries in a folder that exists.</summary>
    public async Task PutAsync(string directory, IAsyncEnumerable<FileEntry> entries, CancellationToken cancel)
    {
        var pipe = new Pipe(new PipeOptions(
            pauseWriterThreshold: 1 << 20, resumeWriterThreshold: 1 << 19, minimumSegmentSize: 1 << 16));
        using var uploading = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var packing = PackAsync(pipe.Writer, entries, uploading.Token);
        try
        {
            var target = new CopyToContainerParameters
            {
                Path = directory,

                // Despite the name, the library sends this as noOverwriteDirNonDir, so true forbids overwriting.
                AllowOverwriteDirWithFile = true,

                // Unless told otherwise, Podman gives every file to the container's user.
                CopyUIDGID = false,
            };
            await Resources.Engine.CallAsync(
                "copy files into the container",
                docker => docker.Containers.ExtractArchiveToContainerAsync(
                    Container.Name,
                    target,
                    pipe.Reader.AsStream(leaveOpen: true),
                    cancel),
                cancel);
        }
        finally
        {
            await uploading.CancelAsync();
            await packing.IgnoreErrorsAsync();
            await pipe.Reader.CompleteAsync();

            // A failure to read the source is the root cause, so report that instead.
            if (packing.IsFaulted)
            {
                await packing;
            }
        }
    }

    private async Task PackAsync(PipeWriter pipe, IAsyncEnumerable<FileEntry> entries, CancellationToken cancel)
    {
        await Task.Yield();
        try
        {
            var tar = new BufferedStream(pipe.AsStream(leaveOpen: true), 1 << 16);
            await TarEntries.WriteAsync(tar, entries, Resources.Clock.GetUtcNow(), cancel);
            await tar.FlushAsync(cancel);
            await pipe.CompleteAsync();
        }
        catch (Exception error)
        {
            await pipe.CompleteAsync(new IOException("the files could not be read", error));
            throw;
        }
    }

    private async Task<ContainerArchiveResponse?> GetAsync(string path, bool statOnly, CancellationToken cancel)
    {
        try
        {
            return await Resources.Engine.CallAsync(
                $"read {path}",
                docker => docker.Containers.GetArchiveFromContainerAsync(
                    Container.Name,
                    new() { Path = path },
                    statOnly,
                    cancel),
                cancel);
        }
        catch (StepException error) when (Engine.StatusOf(error) is { } status
            && (status == HttpStatusCode.NotFound || (statOnly && path.EndsWith("/.", StringComparison.Ordinal))))
        {
            // The engine returns a server error for "file/." if the path is not a folder.
            return null;
        }
    }
}
